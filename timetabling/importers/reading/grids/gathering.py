"""Which cells of a grid are one class, and which of its slots are one meeting."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from difflib import SequenceMatcher
from itertools import pairwise
from typing import NamedTuple

from solver.model.times import Period
from timetabling.importers.reading.grids.contents import Content, squeezed

# A class that goes on after a break as short as this keeps its room meanwhile.
LONGEST_BREAK = 30
_MOST_SPELLINGS = 20


class Sighting(NamedTuple):
    """A class in one slot. Its room is in `content`."""

    content: Content
    cohort: str
    period: Period


class Held(NamedTuple):
    day: int
    start: int
    end: int
    room: str


@dataclass
class Drawn:
    """A class of the grid."""

    content: Content
    cohorts: list[str]
    meetings: list[Held] = field(default_factory=list)


def gather(sightings: Iterable[Sighting]) -> tuple[list[Drawn], list[str]]:
    """The classes, and the names that stood in two rooms at once and became a class in each."""
    classes = []
    doubled = []
    for seen in _alike(sightings):
        content = _fullest([one.content for one in seen])
        meetings = _joined(
            Held(p.day, p.start, p.end, content.room) for content, _cohort, p in seen
        )
        drawn = Drawn(content, [seen[0].cohort] if seen[0].cohort else [], meetings)
        if any(a.day == b.day and b.start < a.end for a, b in pairwise(meetings)):
            doubled.append(content.code or content.name)
            classes += _by_room(drawn)
        else:
            classes.append(drawn)
    return _shared(classes), doubled


def _alike(sightings: Iterable[Sighting]) -> list[list[Sighting]]:
    """With no section to go by, another teacher means another class."""
    names: dict[str, list[str]] = defaultdict(list)
    courses: dict[tuple[str, ...], list[Sighting]] = defaultdict(list)
    for one in sightings:
        code = squeezed(one.content.code)
        name = squeezed(one.content.name)
        name = _spelling(name, names[code]) if code else name
        courses[code, name, one.content.section, one.cohort].append(one)
    groups: list[list[Sighting]] = []
    for seen in courses.values():
        teams = defaultdict(list)
        for one in seen:
            teams[frozenset(map(squeezed, one.content.teachers))].append(one)
        named = [team for team in teams if team]
        whole = len(named) < 2 or seen[0].content.section or seen[0].cohort
        groups += [seen] if whole else teams.values()
    return groups


def _spelling(name: str, known: list[str]) -> str:
    """Beside one code, a name that is cut short, left out or mistyped is the same name."""
    for other in known[:_MOST_SPELLINGS]:
        if name.startswith(other) or other.startswith(name):
            return other
        if SequenceMatcher(None, name, other).ratio() > 0.8:
            return other
    known.append(name)
    return name


def _fullest(contents: Sequence[Content]) -> Content:
    teachers = {squeezed(name): name for one in reversed(contents) for name in one.teachers}
    sizes = [one.students for one in contents if one.students is not None]
    return contents[0]._replace(
        name=max((one.name for one in contents), key=len),
        teachers=tuple(sorted(teachers.values())),
        students=max(sizes, default=None),
    )


def _joined(slots: Iterable[Held]) -> list[Held]:
    meetings: list[Held] = []
    for slot in sorted(set(slots), key=lambda one: (one.day, one.room, one.start)):
        last = meetings[-1] if meetings else None
        # A gap as long as the slot is an empty slot, not a break.
        gap = min(LONGEST_BREAK, slot.end - slot.start - 1)
        if last and (last.day, last.room) == (slot.day, slot.room) and slot.start <= last.end + gap:
            meetings[-1] = last._replace(end=max(last.end, slot.end))
        else:
            meetings.append(slot)
    return _with_rooms(sorted(meetings))


def _with_rooms(meetings: list[Held]) -> list[Held]:
    """A room that is written in one slot of a meeting holds for the others."""
    found: list[Held] = []
    for one in meetings:
        last = found[-1] if found else None
        if last and last.day == one.day and one.start <= last.end and not (one.room and last.room):
            found[-1] = last._replace(end=max(last.end, one.end), room=last.room or one.room)
        else:
            found.append(one)
    return found


def _by_room(drawn: Drawn) -> list[Drawn]:
    rooms = defaultdict(list)
    for meeting in drawn.meetings:
        rooms[meeting.room].append(meeting)
    return [replace(drawn, meetings=meetings) for meetings in rooms.values()]


def _shared(classes: list[Drawn]) -> list[Drawn]:
    """One class that is drawn in the week of each of its cohorts is still one."""
    found: dict[object, Drawn] = {}
    for number, drawn in enumerate(classes):
        content = drawn.content
        known = content.teachers or all(meeting.room for meeting in drawn.meetings)
        about = squeezed(content.code or content.name), content.section, content.teachers
        first = found.setdefault((about, *drawn.meetings) if known else number, drawn)
        first.cohorts = list(dict.fromkeys(first.cohorts + drawn.cohorts))
    return list(found.values())

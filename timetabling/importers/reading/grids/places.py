"""Which of a cell's headings is its room, its cohort and its teacher."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _

from timetabling.importers.job import Job
from timetabling.importers.reading.grids.cells import Cell
from timetabling.importers.reading.grids.contents import read_contents, squeezed
from timetabling.importers.reading.grids.headings import Heading, Kind, Label, is_place
from timetabling.importers.report import quoted
from timetabling.notation.cells import fold

Headings = tuple[Heading, ...]


class Place(NamedTuple):
    room: str = ""
    building: str = ""
    seats: int | None = None
    cohort: str = ""
    teacher: str = ""


def _first(headings: Sequence[Heading], kind: Kind) -> Heading | None:
    return next((heading for heading in headings if heading.kind is kind), None)


def find_places(
    labels: Collection[Label], cells: Sequence[Cell], job: Job
) -> dict[Headings, Place]:
    telling = _telling([label.headings for label in labels])
    bare = _bare_kind(telling, cells, job)
    return _told_apart({key: _place(headings, bare) for key, headings in telling.items()})


def _telling(every: Sequence[Headings]) -> dict[Headings, list[Heading]]:
    """A title over the whole file, such as the faculty's name, tells no cell from another."""
    counts = Counter(heading for headings in every for heading in set(headings))
    common = {one for one, count in counts.items() if count == len(every) and one.is_title}

    def tells(heading: Heading) -> bool:
        if heading.kind is not Kind.BARE or not heading.is_title:
            return True
        code = len(heading.name) <= 10 and re.search("[0-9]", heading.name)
        return bool(code) or (heading not in common and len(heading.name) <= 40)

    return {key: sorted(filter(tells, key), key=common.__contains__) for key in every}


def _bare_kind(telling: dict[Headings, list[Heading]], cells: Sequence[Cell], job: Job) -> Kind:
    doubtful = {
        key: bare.name
        for key, headings in telling.items()
        if (bare := _first(headings, Kind.BARE)) and not _outranked(bare, headings)
    }
    under = [cell for cell in cells if cell.label.headings in doubtful]
    if not under:
        return Kind.ROOM
    roomed = sum(any(one.room for one in read_contents(c.text, with_room=True)) for c in under)
    question = _("What do these headings of the grid name: %(headings)s?")
    answer = job.ask(
        "grid-headings",
        question % {"headings": quoted(dict.fromkeys(doubtful.values()), 4)},
        {"rooms": _("rooms"), "cohorts": _("groups of students"), "teachers": _("teachers")},
        "cohorts" if roomed * 2 > len(under) else "rooms",
    )
    return {"rooms": Kind.ROOM, "cohorts": Kind.COHORT, "teachers": Kind.TEACHER}[answer]


def _outranked(bare: Heading, headings: Sequence[Heading]) -> bool:
    """Whether another heading already says what the block is of. `B204` beside rows always does."""
    kinds = (Kind.ROOM, Kind.COHORT, Kind.TEACHER)
    named = [heading for heading in headings if heading.kind in kinds]
    if bare.is_title:
        return any(not one.is_title or one.kind is not Kind.COHORT for one in named) or (
            bool(named) and not is_place(bare.name)
        )
    return any(one.kind is Kind.ROOM and not one.is_title for one in named)


def _place(headings: list[Heading], bare_kind: Kind) -> Place:
    bare = _first(headings, Kind.BARE)
    if bare and not _outranked(bare, headings):
        headings = [bare._replace(kind=bare_kind), *(one for one in headings if one != bare)]
    room, building, teacher = (
        _first(headings, k) for k in (Kind.ROOM, Kind.BUILDING, Kind.TEACHER)
    )
    # Over a grid of rooms, “1º semestre” is the term.
    cohorts = [h for h in headings if h.kind is Kind.COHORT and not (room and h.is_title)]
    if cohorts and not room:
        cohorts += [heading for heading in headings if heading.kind is Kind.BARE]
    return Place(
        room=room.name if room else "",
        building=building.name if building else "",
        seats=room.seats if room else None,
        cohort=" ".join(dict.fromkeys(heading.name for heading in reversed(cohorts))),
        teacher=teacher.name if teacher else "",
    )


def _told_apart(places: dict[Headings, Place]) -> dict[Headings, Place]:
    """One spelling for each room, with its building in front if another building has its name."""
    spellings: dict[str, str] = {}
    buildings: dict[str, set[str]] = defaultdict(set)
    for place in places.values():
        spellings.setdefault(_room_key(place.room), place.room)
        buildings[_room_key(place.room)] |= {squeezed(place.building)} - {""}
    named = {}
    for key, place in places.items():
        room = spellings[_room_key(place.room)]
        repeated = room and len(buildings[_room_key(room)]) > 1
        named[key] = place._replace(room=f"{place.building} {room}".strip() if repeated else room)
    return named


def _room_key(name: str) -> str:
    """`1.11` and `11.1` stay apart."""
    return " ".join(re.findall(r"[0-9]+|[^\W\d]+", fold(name)))

"""What differs between two timetables of one term. Things are told apart by key, not by id."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from itertools import zip_longest

from solver.explain.changes import period_of
from solver.model.problem import Class, Term
from solver.model.times import Period
from timetabling.notation.cells import by_id
from timetabling.notation.weeks import dates_in
from timetabling.services.timetable import shown
from timetabling.services.timetable.shown import ShownLesson
from timetabling.services.timetable.timetables import Timetable


class Kind(StrEnum):
    """In the order in which changes are listed."""

    LOST = "lost"
    GAINED = "gained"
    MOVED = "moved"
    NEW = "new"
    DROPPED = "dropped"
    # It has no room on either side, and only its place on the planners' grid differs.
    WAITING = "waiting"


KINDS = tuple(kind.value for kind in Kind)


@dataclass(frozen=True, slots=True)
class LessonChange:
    """A side is None where the lesson is off the grid, or does not exist.

    `before` has the old ids, but the class and room keys by which the new timetable knows them.
    """

    kind: Kind
    klass: Class
    class_key: int
    before: ShownLesson | None
    after: ShownLesson | None

    def concerns_room(self, key: int) -> bool:
        sides = filter(None, (self.before, self.after))
        return any(side.holds_room and side.room_key == key for side in sides)


@dataclass
class _Side:
    """One class in one timetable."""

    lessons: list[ShownLesson] = field(default_factory=list)
    off_grid: int = 0


def between(old: Timetable | None, new: Timetable) -> list[LessonChange]:
    """By kind, then by class. With no `old`, every lesson is new."""
    keys = new.snapshot.keys
    come = _sides(new, new, old)
    gone = _sides(old, new, new) if old else {}
    today = {
        keys.classes[x.id]: x for klass in new.problem.classes for x in (klass, *klass.members)
    }
    time = _time_mark(old.problem.term if old else None, new.problem.term)
    found = []
    for key in come.keys() | gone.keys():
        for kind, before, after in _changes(gone.get(key, _Side()), come.get(key, _Side()), time):
            klass = today[key] if key in today else gone[key].lessons[0].klass
            found.append(LessonChange(kind, klass, key, before, after))
    return sorted(found, key=lambda x: (KINDS.index(x.kind), by_id(x.klass), x.class_key))


def for_readers(old: Timetable | None, new: Timetable) -> list[LessonChange]:
    """The changes that someone who sees only the published timetable can notice."""
    return [change for change in between(old, new) if change.kind != Kind.WAITING]


def tally(changes: list[LessonChange]) -> dict[str, int]:
    return Counter(change.kind for change in changes)


def successors(then: Mapping[str, int], now: Mapping[str, int]) -> dict[str, str]:
    """Today's id for each former one, given the keys by id.

    A row is followed through any renaming. One that is gone is succeeded by a row made since
    under the same id, as when a class is deleted and imported again.
    """
    id_now, known = {key: name for name, key in now.items()}, set(then.values())
    found = {}
    for name, key in then.items():
        if key in id_now:
            found[name] = id_now[key]
        elif name in now and now[name] not in known:
            found[name] = name
    return found


def _keys_now(then: Mapping[str, int], now: Mapping[str, int]) -> dict[str, int]:
    return {**then} | {name: now[heir] for name, heir in successors(then, now).items()}


def _sides(timetable: Timetable, new: Timetable, other: Timetable | None) -> dict[int, _Side]:
    """The timetable's classes, under the keys that they and their rooms have in `new`.

    A joint class that `other` lacks counts as its members, who may not have moved at all.
    """
    then, now = timetable.snapshot.keys, new.snapshot.keys
    classes, rooms = _keys_now(then.classes, now.classes), _keys_now(then.rooms, now.rooms)
    sides: dict[int, _Side] = defaultdict(_Side)
    for lesson in shown.lessons(timetable):
        class_key, room_key = classes[lesson.klass.id], rooms[lesson.grid_room]
        if (class_key, room_key) != (lesson.class_key, lesson.room_key):
            lesson = replace(lesson, class_key=class_key, room_key=room_key)
        sides[class_key].lessons.append(lesson)
    for short in timetable.shortfalls:
        sides[classes[short.klass.id]].off_grid = short.waiting
    if other is not None:
        known = set(_keys_now(other.snapshot.keys.classes, now.classes).values())
        for joint in timetable.problem.classes:
            if joint.members and classes[joint.id] not in known:
                side = sides.pop(classes[joint.id], _Side())
                for member in joint.members:
                    key = classes[member.id]
                    lessons = [shown.of_member(x, member, key) for x in side.lessons]
                    sides[key] = _Side(lessons, side.off_grid)
    return sides


_Pair = tuple[ShownLesson | None, ShownLesson | None]
_Mark = Callable[[ShownLesson], Hashable]


def _time_mark(old: Term | None, new: Term | None) -> _Mark:
    """Equal for lessons held at the same times. Under another first day, weeks mean other dates."""
    if old is None or new is None or new.week_of(old.start) == 1:
        return lambda lesson: period_of(lesson.period)
    first, last = max(old.start, new.start), min(old.end, new.end)

    def in_dates(lesson: ShownLesson) -> Hashable:
        meeting = lesson.period
        hours = Period(meeting.day, meeting.start, meeting.end)
        if meeting.weeks is None or lesson.dates is None:
            return hours
        dates = dates_in(lesson.dates, meeting.day, meeting.weeks)
        # Every lesson gains or loses the dates that only one of the two terms has.
        return hours, tuple([day for day in dates if first <= day <= last] or dates)

    return in_dates


def _changes(old: _Side, new: _Side, time: _Mark) -> Iterator[tuple[Kind, *_Pair]]:
    # A lesson with no counterpart came from those off the grid, or joined them, if any did.
    entered = old.off_grid - new.off_grid
    for before, after in _pairs(list(old.lessons), list(new.lessons), time):
        if before and after:
            kind = _kind(before, after, time)
        elif after and entered > 0:
            entered -= 1
            kind = Kind.GAINED if after.holds_room else Kind.WAITING
        elif before and entered < 0:
            entered += 1
            kind = Kind.LOST if before.holds_room else Kind.WAITING
        else:
            kind = Kind.NEW if after else Kind.DROPPED
        yield kind, before, after


def _kind(before: ShownLesson, after: ShownLesson, time: _Mark) -> Kind:
    if before.holds_room != after.holds_room:
        return Kind.GAINED if after.holds_room else Kind.LOST
    retimed = before.key == after.key and time(before) != time(after)
    return Kind.MOVED if after.holds_room or retimed else Kind.WAITING


def _pairs(gone: list[ShownLesson], come: list[ShownLesson], time: _Mark) -> Iterator[_Pair]:
    """Takes out those that stayed, then pairs the most alike first."""

    def take(mark: _Mark) -> list[_Pair]:
        pairs: list[_Pair] = []
        for before in list(gone):
            if after := next((lesson for lesson in come if mark(lesson) == mark(before)), None):
                gone.remove(before)
                come.remove(after)
                pairs.append((before, after))
        return pairs

    take(lambda lesson: (time(lesson), lesson.room_key, lesson.holds_room))
    yield from take(lambda lesson: lesson.key)
    yield from take(time)
    yield from take(lambda lesson: lesson.holds_room)
    yield from zip_longest(gone, come)

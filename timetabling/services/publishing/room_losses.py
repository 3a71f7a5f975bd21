"""What each term loses when rooms change, found by looking at the terms before and after.

Nothing here knows what the change is, so every rule and every way of editing is covered.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from solver import InputError
from solver.io.formats import Json
from solver.model.problem import Class, Problem
from solver.model.times import Period
from timetabling.models import DateChange, Room, Term, TermRoom, Unit
from timetabling.notation import date_words
from timetabling.services.availability import term_calendar
from timetabling.services.availability.room_rights import When
from timetabling.services.catalog import moved_lessons
from timetabling.services.history import edits
from timetabling.services.publishing.outage_harm import OutageWatch
from timetabling.services.timetable import diff, snapshots, timetables
from timetabling.services.timetable.shown import ShownLesson, in_the_week


class Hour(NamedTuple):
    room: str
    period: Period
    published: bool


class LostDate(NamedTuple):
    when: When
    room: str
    # Empty for a borrower's.
    klass: str = ""


@dataclass(frozen=True, kw_only=True)
class Loss:
    unit: Unit
    # The unit is a borrower. The lender is shown its `hours`, and no name of a term or class.
    borrowed: bool
    # None for what an outage takes, since bookings belong to no term.
    term: Term | None = None
    # As they were before the change, and the keys of those that the latest release has there.
    lessons: list[ShownLesson] = field(default_factory=list)
    published: set[int] = field(default_factory=set)
    # By key, the ids of the classes that no room can take any longer.
    stranded: dict[int, str] = field(default_factory=dict)
    # For each of those, the keys of the changed rooms that it had.
    fitted: dict[int, list[int]] = field(default_factory=dict)
    # By their marks, hours that the borrower has published and its draft does not show.
    released: dict[str, Hour] = field(default_factory=dict)
    # By their marks, single dates: an own term's changed ones, or those that an outage takes.
    dates: dict[str, LostDate] = field(default_factory=dict)

    @property
    def hours(self) -> list[Hour]:
        drafted = (
            Hour(x.room or "", Period(*_clock(x.meeting)), x.key in self.published)
            for x in self.lessons
        )
        return sorted([*drafted, *self.released.values()], key=lambda hour: _clock(hour.period))

    def __bool__(self) -> bool:
        return bool(self.lessons or self.stranded or self.released or self.dates)


def _clock(period: Period) -> tuple[int, int, int]:
    return period.day, period.start, period.end


def worded(losses: Iterable[Loss]) -> list[Json]:
    """For pages, and for a preview to store."""
    return [(_of_borrower if loss.borrowed else _of_own)(loss) | _dated(loss) for loss in losses]


def shown(losses: Collection[Loss]) -> Json:
    """What a page that asks first needs."""
    return {"losses": worded(losses), "seen": " ".join(marks(losses))}


def _dated(loss: Loss) -> Json:
    dates = [
        {"when": date_words.span(day, day, start, end), "room": room, "klass": klass}
        for (day, start, end), room, klass in sorted(loss.dates.values())
    ]
    return {"dates": dates} if dates else {}


def _of_own(loss: Loss) -> Json:
    lessons = [
        {
            "klass": lesson.klass.id,
            "room": lesson.room,
            "period": str(lesson.meeting),
            "weeks": lesson.weeks,
            "published": lesson.key in loss.published,
        }
        for lesson in loss.lessons
    ]
    assert loss.term
    return {"term": loss.term.name, "lessons": lessons, "stranded": list(loss.stranded.values())}


def _of_borrower(loss: Loss) -> Json:
    lessons = [hour._asdict() | {"period": str(hour.period)} for hour in loss.hours]
    return {"borrower": loss.unit.name, "lessons": lessons, "unnamed": len(loss.stranded)}


def marks(losses: Iterable[Loss]) -> list[str]:
    """A name for each thing lost. A page hands them back to say what its reader saw."""
    found: list[str] = []
    for loss in losses:
        found += map(_lesson_mark, loss.lessons)
        found += map(_class_mark, loss.stranded)
        found += [*loss.released, *loss.dates]
    return found


def beyond(losses: Iterable[Loss], seen: Iterable[str]) -> list[Loss]:
    """What is left of the losses without the things that these marks name."""
    known = set(seen)
    found = []
    for loss in losses:
        lessons = [lesson for lesson in loss.lessons if _lesson_mark(lesson) not in known]
        stranded = {key: id for key, id in loss.stranded.items() if _class_mark(key) not in known}
        released = {mark: x for mark, x in loss.released.items() if mark not in known}
        dates = {mark: x for mark, x in loss.dates.items() if mark not in known}
        if rest := replace(
            loss, lessons=lessons, stranded=stranded, released=released, dates=dates
        ):
            found.append(rest)
    return found


def _lesson_mark(lesson: ShownLesson) -> str:
    return f"m{lesson.key}"


def _class_mark(key: int) -> str:
    return f"c{key}"


def room_keys(unit: Unit, ids: Iterable[str]) -> set[int]:
    """The keys of the unit's own rooms among these."""
    keys = dict(unit.rooms.values_list("code", "pk"))
    return {keys[name] for name in ids if name in keys}


class UnseenLossError(InputError):
    def __init__(self, losses: list[Loss]) -> None:
        super().__init__("", _("Nothing was saved yet. Look first at what this change takes away."))
        self.losses = losses


class Watch:
    """Make it before the change, with the unit locked, and ask it for the `losses` afterwards.

    `rooms` are the keys of those that may change. Borrowers' terms come after the unit's `own`.
    The outages of every lent room are watched too.
    """

    def __init__(self, unit: Unit, rooms: Collection[int], *, own: bool = True) -> None:
        terms = [*(_using(rooms).filter(unit=unit) if own else ()), *borrowing_terms(unit, rooms)]
        self._before = [_Before(term, rooms, borrowed=term.unit != unit) for term in terms]
        self._outages = OutageWatch(unit)

    def losses(self) -> list[Loss]:
        return [*filter(None, (before.loss() for before in self._before)), *self._shut_out()]

    def _shut_out(self) -> list[Loss]:
        dates: dict[int, dict[str, LostDate]] = defaultdict(dict)
        for room, each in self._outages.turns():
            if each.outage:
                mark = f"o{room.pk}.{each.unit_key}.{each.date}.{each.start}.{each.end}"
                dates[each.unit_key][mark] = LostDate(each.when, room.code)
        borrowers = Unit.objects.filter(pk__in=dates)
        return [Loss(unit=unit, borrowed=True, dates=dates[unit.pk]) for unit in borrowers]


@contextmanager
def asking(unit: Unit, rooms: Collection[int], seen: Iterable[str]) -> Iterator[None]:
    """Takes the block's change back, and raises, if it loses anything beyond the `seen` marks."""
    with transaction.atomic():
        edits.lock(unit)
        watch = Watch(unit, rooms)
        yield
        losses = watch.losses()
        if beyond(losses, seen):
            raise UnseenLossError(losses)


@contextmanager
def rehearsing(unit: Unit, rooms: Collection[int]) -> Iterator[Watch]:
    """Whatever the block changes is taken back at its end."""
    with transaction.atomic():
        edits.lock(unit)
        yield Watch(unit, rooms)
        transaction.set_rollback(True)


def borrowing_terms(lender: Unit, rooms: Collection[int]) -> list[Term]:
    """Other units' terms that use these rooms of the lender, and are not over."""
    lent = lender.rooms.filter(pk__in=list(rooms), loans__isnull=False)
    terms = _using(lent.values_list("pk", flat=True)).exclude(unit=lender)
    return [term for term in terms if not term_calendar.is_over(term)]


def _using(rooms: Iterable[int]) -> QuerySet[Term]:
    listing = TermRoom.unscoped.filter(room__in=rooms).values("term")
    # A date keeps its room when the room leaves the term.
    moved_in = DateChange.unscoped.filter(room__in=rooms).values("term")
    terms = Term.unscoped.filter(Q(pk__in=listing) | Q(pk__in=moved_in), deleted=False)
    return terms.select_related("unit").order_by("pk")


class _Before:
    def __init__(self, term: Term, rooms: Collection[int], *, borrowed: bool) -> None:
        self._term = term
        self._rooms = rooms
        self._borrowed = borrowed
        self._draft = timetables.draft(term)
        self._claims = set(term.room_claims.values_list("room", "day", "start", "end"))
        self._to_come = self._claims_to_come()
        self._moved_in = self._own_dates()

    def loss(self) -> Loss:
        self._term.refresh_from_db()
        now = timetables.draft(self._term)
        changes = diff.between(self._draft, now)
        lost = (change.before for change in changes if change.kind == diff.Kind.LOST)
        lessons = [lesson for lesson in lost if lesson and lesson.room_key in self._rooms]
        stranded = self._stranded(now)
        kept = self._own_dates()
        return Loss(
            unit=self._term.unit,
            term=self._term,
            lessons=sorted(lessons, key=in_the_week),
            published={lesson.key for lesson in lessons if _hours(lesson) in self._claims},
            stranded={key: name for key, (name, _rooms) in stranded.items()},
            fitted={key: rooms for key, (_name, rooms) in stranded.items()},
            borrowed=self._borrowed,
            released=self._released(set(map(_hours, lessons))),
            dates={mark: each for mark, each in self._moved_in.items() if mark not in kept},
        )

    def _own_dates(self) -> dict[str, LostDate]:
        moved = [] if self._borrowed else moved_lessons.to_come(self._term, self._rooms)
        rooms = list(Room.unscoped.filter(pk__in={each.room for each in moved}))
        ids = snapshots.room_ids(self._term, rooms)
        return {
            f"d{each.key}.{when.date}": LostDate(when, ids[each.room], each.klass)
            for each in moved
            for when in each.times
        }

    def _claims_to_come(self) -> set[tuple[Any, ...]]:
        if not self._borrowed:
            return set()
        claims = self._term.room_claims.exclude(last__lt=term_calendar.today(self._term))
        rows = claims.values_list("pk", "room", "day", "start", "end")
        moved = moved_lessons.to_come(self._term, self._rooms)
        return {(f"p{key}", *hours) for key, *hours in rows} | {
            (f"d{each.key}", each.room, *_clock(each.period)) for each in moved
        }

    def _released(self, told: Collection[tuple[object, ...]]) -> dict[str, Hour]:
        ids = {key: id for id, key in self._draft.snapshot.keys.rooms.items()}
        return {
            mark: Hour(ids[room], Period(*clock), published=True)
            for mark, room, *clock in self._to_come - self._claims_to_come()
            if room in self._rooms and room in ids and (room, *clock) not in told
        }

    def _stranded(self, now: timetables.Timetable) -> dict[int, tuple[str, list[int]]]:
        then = self._draft.problem
        keys = self._draft.snapshot.keys
        bits = then.suitability.bit
        watched = {id: keys.rooms[id] for id in bits if keys.rooms[id] in self._rooms}
        before = {keys.classes[klass.id]: klass for klass in then.classes}
        found = {}
        # Only a class that is short of rooms, since a pin holds whether or not the room fits.
        for klass in (each.klass for each in now.shortfalls):
            key = now.snapshot.keys.classes[klass.id]
            if (old := before.get(key)) and not _usable(now.problem, klass):
                usable = _usable(then, old)
                # A room that was taken back is of no use already, but could be lent again.
                listed = (old.rooms or ()) if self._borrowed and not klass.rooms else ()
                had = [room for id, room in watched.items() if bits[id] & usable or id in listed]
                if had:
                    found[key] = klass.id, had
        return found


def _hours(lesson: ShownLesson) -> tuple[object, ...]:
    return lesson.room_key, *_clock(lesson.meeting)


def _usable(problem: Problem, klass: Class) -> int:
    """A bit for each room that could take some meeting of the class."""
    rooms = 0
    for of_meeting in problem.suitability.usable(klass):
        rooms |= of_meeting
    return rooms

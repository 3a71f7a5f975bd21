"""What each term loses when rooms change, found by looking at the terms before and after.

Nothing here knows what the change is, so every rule and every way of editing is covered.
"""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from solver import InputError
from solver.io.formats import Json
from solver.model.problem import Class, Problem
from timetabling.models import Term, Unit
from timetabling.services.history import edits
from timetabling.services.timetable import diff, timetables
from timetabling.services.timetable.shown import ShownLesson, in_the_week


@dataclass(frozen=True)
class Loss:
    term: Term
    # As they were before the change, and the keys of those that the latest release has there.
    lessons: list[ShownLesson]
    published: set[int]
    # By key, the ids of the classes that no room can take any longer.
    stranded: dict[int, str]


def worded(losses: Iterable[Loss]) -> list[Json]:
    """For pages, and for a preview to store."""
    return [
        {
            "term": loss.term.name,
            "lessons": [
                {
                    "klass": lesson.klass.id,
                    "room": lesson.room,
                    "period": str(lesson.meeting),
                    "published": lesson.key in loss.published,
                }
                for lesson in loss.lessons
            ],
            "stranded": list(loss.stranded.values()),
        }
        for loss in losses
    ]


def marks(losses: Iterable[Loss]) -> list[str]:
    """A name for each thing lost. A page hands them back to say what its reader saw."""
    found: list[str] = []
    for loss in losses:
        found += map(_lesson_mark, loss.lessons)
        found += map(_class_mark, loss.stranded)
    return found


def beyond(losses: Iterable[Loss], seen: Iterable[str]) -> list[Loss]:
    """What is left of the losses without the things that these marks name."""
    known = set(seen)
    found = []
    for loss in losses:
        lessons = [lesson for lesson in loss.lessons if _lesson_mark(lesson) not in known]
        stranded = {key: id for key, id in loss.stranded.items() if _class_mark(key) not in known}
        if lessons or stranded:
            found.append(replace(loss, lessons=lessons, stranded=stranded))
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

    `rooms` are the keys of those that may change.
    """

    def __init__(self, unit: Unit, rooms: Collection[int]) -> None:
        self._before = [_Before(term, rooms) for term in _terms(unit, rooms)]

    def losses(self) -> list[Loss]:
        found = (before.loss() for before in self._before)
        return [loss for loss in found if loss.lessons or loss.stranded]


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


def _terms(unit: Unit, rooms: Collection[int]) -> QuerySet[Term]:
    """The terms whose losses the unit is shown."""
    terms = Term.objects.of(unit).filter(deleted=False, term_rooms__room__in=rooms)
    return terms.select_related("unit").distinct().order_by("pk")


class _Before:
    def __init__(self, term: Term, rooms: Collection[int]) -> None:
        self._term = term
        self._rooms = rooms
        self._draft = timetables.draft(term)
        self._claims = set(term.room_claims.values_list("room", "day", "start", "end"))

    def loss(self) -> Loss:
        self._term.refresh_from_db()
        now = timetables.draft(self._term)
        changes = diff.between(self._draft, now)
        lost = (change.before for change in changes if change.kind == diff.Kind.LOST)
        lessons = [lesson for lesson in lost if lesson and lesson.room_key in self._rooms]
        return Loss(
            term=self._term,
            lessons=sorted(lessons, key=in_the_week),
            published={lesson.key for lesson in lessons if self._is_claimed(lesson)},
            stranded=self._stranded(now),
        )

    def _is_claimed(self, lesson: ShownLesson) -> bool:
        meeting = lesson.meeting
        return (lesson.room_key, meeting.day, meeting.start, meeting.end) in self._claims

    def _stranded(self, now: timetables.Timetable) -> dict[int, str]:
        then = self._draft.problem
        keys = self._draft.snapshot.keys
        watched = sum(
            bit for id, bit in then.suitability.bit.items() if keys.rooms[id] in self._rooms
        )
        fitted = {keys.classes[k.id] for k in then.classes if _usable(then, k) & watched}
        # Only a class that is short of rooms, since a pin holds whether or not the room fits.
        wanting = {now.snapshot.keys.classes[each.klass.id]: each.klass for each in now.shortfalls}
        return {
            key: klass.id
            for key, klass in wanting.items()
            if key in fitted and not _usable(now.problem, klass)
        }


def _usable(problem: Problem, klass: Class) -> int:
    """A bit for each room that could take some meeting of the class."""
    rooms = 0
    for of_meeting in problem.suitability.usable(klass):
        rooms |= of_meeting
    return rooms

"""Publishing claims the rooms that lessons hold, so two units never publish one room and hour."""

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import replace
from typing import NamedTuple

from django.utils.translation import gettext as _

from solver import InputError
from solver.model.problem import Term as Dates
from solver.model.solution import Lesson
from solver.model.times import Period
from timetabling.models import Room, RoomClaim, Term
from timetabling.services.availability import room_rights, sharing
from timetabling.services.catalog import loans
from timetabling.services.timetable.timetables import Timetable

NAMED = 5


def book(term: Term, timetable: Timetable) -> None:
    """Call it inside the transaction that publishes. It raises if any hour is not the unit's."""
    keys, dates = timetable.snapshot.keys.rooms, timetable.problem.term
    room_rights.lock(term.unit)
    taken = sharing.taken(term, dates, list(Room.unscoped.filter(pk__in=keys.values())))
    refused = [
        f"{lesson.klass} ({lesson.room}, {timetable.meeting(lesson)})"
        for lesson in timetable.lessons
        if _counts_on_room(timetable, lesson)
        and any(map(timetable.meeting(lesson).overlaps, taken.get(keys[lesson.room], ())))
    ]
    if refused:
        cause = _(
            "Nothing was published, because another unit has taken the room of: %(lessons)s. "
            "Move these lessons or solve again."
        )
        named = "; ".join(refused[:NAMED] + ["…"] * (len(refused) > NAMED))
        raise InputError("", cause % {"lessons": named})
    term.room_claims.all().delete()
    _displace(term, timetable)
    RoomClaim.unscoped.bulk_create(
        _claim(term, keys[lesson.room], timetable.meeting(lesson), dates)
        for lesson in timetable.assignments
    )


class SharedHours(NamedTuple):
    """The rooms of a term's unit that were ever lent, by it or to it, and its claims on them."""

    rooms: frozenset[int]
    claims: frozenset[Hashable]


def shared_hours(term: Term) -> SharedHours:
    rooms = frozenset(
        loans.of_unit(term.unit).prefetch_related(None).values_list("room", flat=True)
    )
    return SharedHours(rooms, frozenset(map(_hours, term.room_claims.filter(room__in=rooms))))


def in_force(term: Term, published: Timetable, shared: SharedHours) -> Timetable:
    """The term's latest release, less the hours that it has lost since it was published."""
    keys = published.snapshot.keys.rooms

    def lost(lesson: Lesson) -> bool:
        claim = _claim(term, keys[lesson.room], published.meeting(lesson), published.problem.term)
        return _hours(claim) not in shared.claims

    at_stake = (lesson for lesson in published.lessons if keys[lesson.room] in shared.rooms)
    return replace(published, evicted=frozenset(filter(lost, at_stake)))


def _hours(claim: RoomClaim) -> Hashable:
    return claim.room_id, claim.day, claim.start, claim.end, tuple(claim.dates or ())


def _counts_on_room(timetable: Timetable, lesson: Lesson) -> bool:
    """It holds the room, or did until another unit took it. One that was waiting loses nothing."""
    return lesson in timetable.holders or lesson.sitting not in timetable.snapshot.overflow


def _displace(term: Term, timetable: Timetable) -> None:
    """A deleted term keeps its hours for when it is restored, but only until they are taken."""
    ours = defaultdict(list)
    for lesson in timetable.assignments:
        ours[timetable.snapshot.keys.rooms[lesson.room]].append(timetable.meeting(lesson))
    # Not only of terms that are deleted now: one may have been restored since the check.
    for claim in sharing.others_claims(term):
        theirs = sharing.claimed(claim, timetable.problem.term)
        if any(one.overlaps(other) for one in theirs for other in ours[claim.room_id]):
            claim.delete()


def _claim(term: Term, room: int, period: Period, dates: Dates | None) -> RoomClaim:
    claim = RoomClaim(term=term, room_id=room, day=period.day, start=period.start, end=period.end)
    if dates is not None:
        claim.dates = [day.isoformat() for day in sharing.dates_of(dates, period.day, period.weeks)]
    return claim

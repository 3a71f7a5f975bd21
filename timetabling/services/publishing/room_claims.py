"""Publishing claims the rooms that lessons hold, so two terms never publish one room and hour."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from django.utils.translation import gettext as _

from solver import InputError
from solver.explain.changes import period_of
from solver.model.solution import Lesson
from solver.model.times import Period
from timetabling.models import Room, RoomClaim, Term
from timetabling.services.availability import room_rights, sharing, term_calendar
from timetabling.services.timetable.timetables import Timetable

NAMED = 5


def book(term: Term, timetable: Timetable, effective: date | None = None) -> None:
    """Call it inside the transaction that publishes. It raises if any hour is not the term's."""
    room_rights.lock(term.unit)
    _check(term, timetable)
    _displace(term, timetable, effective)
    old = list(term.room_claims.all())
    past = [claim for claim in old if sharing.cut_short(claim, effective)]
    ending = defaultdict(list)
    for claim in past:
        if effective and claim.last == effective - date.resolution:
            ending[_hours(claim)].append(claim)
    new = []
    for claim in _claims(term, timetable, effective):
        # A lesson that stays keeps one claim, so that other terms' drafts see no difference.
        if same := ending[_hours(claim)]:
            _prolong(same.pop(0), claim)
        else:
            new.append(claim)
    sharing.replace_claims(old, past + new)


def _check(term: Term, timetable: Timetable) -> None:
    keys = timetable.snapshot.keys.rooms
    rooms = list(Room.unscoped.filter(pk__in=keys.values()))
    taken = sharing.taken(term, timetable.problem.term, rooms)
    refused = [
        f"{lesson.klass} ({lesson.room}, {timetable.meeting(lesson)})"
        for lesson in timetable.lessons
        if _counts_on_room(timetable, lesson)
        and any(map(timetable.period(lesson).overlaps, taken.get(keys[lesson.room], ())))
    ]
    if refused:
        cause = _(
            "Nothing was published, because another term or another unit has taken the room of: "
            "%(lessons)s. Move these lessons or solve again."
        )
        raise InputError("", cause % {"lessons": some(refused)})


def some(names: list[str]) -> str:
    """As many as a message has room for."""
    return "; ".join(names[:NAMED] + ["…"] * (len(names) > NAMED))


def _hours(claim: RoomClaim) -> tuple[int, int, int, int]:
    return claim.room_id, claim.day, claim.start, claim.end


def _prolong(claim: RoomClaim, sequel: RoomClaim) -> None:
    claim.dates = [*(claim.dates or ()), *(sequel.dates or ())]
    claim.last = sequel.last
    claim.cut_short = False


def lost(term: Term, published: Timetable, until: date = date.max) -> frozenset[Lesson]:
    """The lessons of a release that no longer have their rooms on the last date that it holds."""
    dates = published.problem.term
    last = min(until, dates.end) if dates else until
    claims = term.room_claims.filter(RoomClaim.spanning(last, last))
    claimed = set(claims.values_list("room", "day", "start", "end"))
    keys = published.snapshot.keys.rooms

    def hours(lesson: Lesson) -> tuple[int, int, int, int]:
        meeting = published.meeting(lesson)
        return keys[lesson.room], meeting.day, meeting.start, meeting.end

    return frozenset(lesson for lesson in published.assignments if hours(lesson) not in claimed)


def _counts_on_room(timetable: Timetable, lesson: Lesson) -> bool:
    """It holds the room, or did until another term took it. One that was waiting loses nothing."""
    return lesson in timetable.holders or lesson.sitting not in timetable.snapshot.overflow


def _displace(term: Term, timetable: Timetable, effective: date | None) -> None:
    """A deleted term keeps its hours for when it is restored, but only until they are taken."""
    ours = defaultdict(list)
    for lesson in timetable.assignments:
        ours[timetable.snapshot.keys.rooms[lesson.room]].append(timetable.period(lesson))
    taken = []
    # Not only of terms that are deleted now: one may have been restored since the check.
    for claim in sharing.others_claims(term, timetable.problem.term):
        theirs = sharing.claimed(claim, timetable.problem.term)
        if any(one.overlaps(other) for one in theirs for other in ours[claim.room_id]):
            taken.append(claim)
    sharing.end_claims(taken, effective)


def _claims(term: Term, timetable: Timetable, effective: date | None) -> Iterator[RoomClaim]:
    dates = timetable.problem.term
    calendar = dates and term_calendar.of(term, dates)
    held: dict[Period, list[str]] = {}
    for lesson in timetable.assignments:
        meeting = timetable.period(lesson)
        room = timetable.snapshot.keys.rooms[lesson.room]
        claim = RoomClaim(
            term=term, room_id=room, day=meeting.day, start=meeting.start, end=meeting.end
        )
        if calendar:
            claim.first = first = max(calendar.dates.start, effective or date.min)
            claim.last = calendar.dates.end
            if first > calendar.dates.end:
                return
            period = period_of(meeting)
            if period not in held:
                every = calendar.dates_held(period)
                held[period] = [day.isoformat() for day in every if day >= first]
            claim.dates = held[period]
        yield claim

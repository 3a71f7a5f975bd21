"""The best places for the lessons that an outage leaves without a room, on those dates alone."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import partial

from django.core import signing
from django.db.models import Count, Max
from django.utils.translation import gettext as _

from solver import InputError
from solver.model.problem import Problem
from solver.model.solution import Sitting
from solver.relocate import relocate
from timetabling.models import Action, Change, DateChange, Outage, Term
from timetabling.services.availability import room_rights
from timetabling.services.availability.room_rights import When
from timetabling.services.base.access import Access
from timetabling.services.dates import date_changes, outages
from timetabling.services.dates.change_checks import identity
from timetabling.services.dates.real_week import (
    DatedMeeting,
    RealWeek,
    change_for,
    dated,
    monday_of,
)
from timetabling.services.history import edits
from timetabling.services.publishing.occurrences import Occurrence
from timetabling.services.timetable.snapshots import Snapshot

# The solver's seconds for one week, and for all of a long outage. It seldom needs them.
SECONDS_A_WEEK = 1.0
SECONDS_IN_ALL = 8.0


@dataclass(frozen=True, kw_only=True)
class Move:
    lesson: Occurrence
    when: When
    room: str
    change: DateChange

    @property
    def makes_way(self) -> bool:
        """The outage did not touch it: it leaves its room to a lesson that it did."""
        return self.lesson.room_key is not None


@dataclass(frozen=True)
class Proposal:
    moves: list[Move]
    roomless: list[Occurrence]

    @property
    def disturbed(self) -> int:
        return sum(move.makes_way for move in self.moves)

    @property
    def seated(self) -> int:
        return len(self.moves) - self.disturbed


def propose(term: Term, outage: Outage) -> Proposal:
    now = outages.horizon(term, outage)
    hit = [x for x in outages.hits(term, outage) if x.term_key == term.pk and not is_over(x, now)]
    mondays = sorted({monday_of(each.date) for each in hit})
    seconds = min(SECONDS_A_WEEK, SECONDS_IN_ALL / max(len(mondays), 1))
    moves: list[Move] = []
    for monday in mondays:
        week = RealWeek(term, monday)
        snapshot = week.snapshot(partial(_as_posed, week, outage, now))
        moves += moves_in(snapshot, seconds, earlier=tuple(moves))
    moves.sort(key=lambda move: (move.makes_way, move.lesson.when, move.change.meeting))
    seated = {(move.change.meeting, move.change.first) for move in moves}
    return Proposal(moves, [each for each in hit if identity(each) not in seated])


def _used_to(problem: Problem, earlier: Sequence[Move]) -> Problem:
    """A class prefers the rooms that it was sent to before, so its students learn one door."""
    sent = defaultdict(set)
    for move in earlier:
        if (planned := move.lesson.lesson) and move.room in problem.room_by_id:
            sent[planned.klass.id].add(move.room)
    classes = (
        replace(klass, preferred_rooms=frozenset(sent[klass.id])) if klass.id in sent else klass
        for klass in problem.classes
    )
    return replace(problem, classes=tuple(classes)) if sent else problem


def moves_in(snapshot: Snapshot, seconds: float, earlier: Sequence[Move] = ()) -> Iterator[Move]:
    """What seats the most of a real week's lessons that have no room."""
    problem = _used_to(snapshot.problem, earlier)
    stranded = [
        Sitting(klass.id, index)
        for klass in problem.classes
        for index, meeting in enumerate(map(dated, klass.meetings))
        if meeting.occurrence and meeting.was is None
    ]
    for old, new in relocate(problem, stranded, seconds).items():
        source = dated(problem.meeting_of(old))
        target = dated(problem.meeting_of(new))
        assert source.occurrence
        change = change_for(source, target, snapshot.keys.rooms[new.room])
        yield Move(lesson=source.occurrence, when=target.when, room=new.room, change=change)


def _as_posed(
    week: RealWeek, outage: Outage, now: When, meeting: DatedMeeting
) -> DatedMeeting | None:
    """The solver sees lessons with rooms, those that the outage hits, and times still to come."""
    lesson = meeting.occurrence
    begun = (meeting.when.date, meeting.start) < (now.date, now.start)
    if lesson is None:
        return None if begun else meeting
    if lesson.room_key is None:
        hit = lesson.outage is not None and outages.covers(outage, lesson)
        return replace(meeting, was=None) if hit and not is_over(lesson, now) else None
    stays = begun or (lesson.change is None and meeting.planned.meeting.pin is not None)
    if stays and week.rooms[lesson.room_key].is_open(meeting):
        return replace(meeting, pin=meeting.was)
    return meeting


def is_over(lesson: Occurrence, now: When) -> bool:
    return (lesson.date, lesson.end) <= (now.date, now.start)


def sealed(term: Term, outage: Outage, proposal: Proposal) -> str:
    """The proposal as text, so that what is applied later is what a person saw."""
    changes = [
        [
            move.change.first.isoformat(),
            {name: getattr(move.change, name) for name in date_changes.EFFECT},
        ]
        for move in proposal.moves
    ]
    return signing.dumps(changes, salt=_basis(term, outage), compress=True)


def _basis(term: Term, outage: Outage) -> str:
    """Changes with whatever could make a proposal needless, or undo a colleague's decision."""
    changes = term.date_changes.aggregate(Count("pk"), Max("pk"))
    release = term.releases.values_list("pk", flat=True).first()
    place = outage.pk, outage.room_id, outage.first, outage.last, outage.start, outage.end
    return repr(("relocation", term.pk, place, changes, release))


def _unsealed(term: Term, outage: Outage, seal: str) -> list[DateChange]:
    try:
        said = signing.loads(seal, salt=_basis(term, outage))
    except (signing.BadSignature, ValueError):
        cause = _("The dates have changed since this relocation was proposed. Look at it again.")
        raise InputError("", cause) from None
    return [
        DateChange(first=date.fromisoformat(day), last=date.fromisoformat(day), **fields)
        for day, fields in said
    ]


def apply(access: Access, term: Term, outage: Outage, seal: str = "") -> Change | None:
    """Make the moves of a `sealed` proposal or, without one, the best there are now."""
    with edits.edit(access, term, Action.OUTAGE_RELOCATED, outages.subject(outage)) as edit:
        room_rights.lock(access.unit)
        stored = outages.visible(term).filter(pk=outage.pk).first()
        if stored is None:
            raise InputError("", _("Someone has deleted this outage."))
        if seal:
            changes = _unsealed(term, stored, seal)
        else:
            changes = [move.change for move in propose(term, stored).moves]
        # The lender could not undo what it cannot see, so a borrower's changes stand alone.
        if stored.room.unit_id == term.unit_id:
            for change in changes:
                change.outage = stored
        if changes:
            date_changes.make_together(edit, term, changes)
    return edit.change

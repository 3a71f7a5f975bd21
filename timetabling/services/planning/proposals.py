"""A solve's result is a proposal: changes to the draft that someone accepts or discards."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from django.utils.translation import gettext as _

import solver
from solver.io.formats import read_solution
from solver.model import rules
from solver.model.holders import revised
from solver.model.problem import Class, Problem
from solver.model.solution import Lesson, Solution
from timetabling.models import Action, Change, Membership, Placement, Role, Run, Term
from timetabling.services.base.access import Access
from timetabling.services.history import edits
from timetabling.services.planning import drop_targets
from timetabling.services.timetable import holding, proofs, renaming, scores, snapshots, timetables


@dataclass(frozen=True)
class Proposal:
    snapshot: snapshots.Snapshot
    lessons: dict[str, list[Lesson]]
    overflow: frozenset[Lesson]
    # Classes that someone edited or moved since the run began. They are left as they are.
    skipped: list[Class]

    def outcome(self) -> timetables.Timetable:
        """The draft as it would be once this is accepted."""
        now = self.snapshot
        kept = [lesson for lesson in now.lessons if lesson.klass not in self.lessons]
        proposed = [lesson for of_class in self.lessons.values() for lesson in of_class]
        after = timetables.of_lessons(now.problem, now.keys, kept + proposed, ())
        put = {after.key(lesson): lesson in self.overflow for lesson in proposed}
        return holding.settled(after, holding.holdings(timetables.Timetable(now)), put)


def is_open(run: Run) -> bool:
    """Whether the run has a timetable that waits for a decision."""
    return not run.active and not run.decision and "placed" in run.progress


def with_turns(lessons: Iterable[Lesson]) -> set[tuple[Lesson, str | None]]:
    """For comparing, since lessons are equal whatever their turns."""
    return {(lesson, lesson.turn) for lesson in lessons}


def gains_nothing(run: Run, draft: timetables.Timetable, outcome: timetables.Timetable) -> bool:
    """Whether accepting would move lessons and end no better, as after an early Stop."""
    if draft.misfits or with_turns(draft.lessons) == with_turns(outcome.lessons):
        return False
    objective = run.options["objective"]
    return scores.ranking(draft, objective) <= scores.ranking(outcome, objective)


def of_run(run: Run) -> Proposal:
    then = solver.read_instance(run.instance)
    solution = for_the_grid(run, then, read_solution(run.result))
    now = snapshots.snapshot(run.term)
    renamed = renaming.since(run, now.keys)
    old = {renamed.classes[klass.id]: klass for klass in then.classes}
    proposed = defaultdict(list)
    for lesson in sorted(renamed.lessons(solution.assignments + solution.overflow)):
        proposed[lesson.klass].append(lesson)
    lessons = {}
    skipped = []
    for klass in now.problem.classes:
        untouched = klass.id in old and _untouched(old[klass.id], klass, renamed.rooms)
        if untouched and _fits(now.problem, klass, proposed[klass.id]):
            lessons[klass.id] = proposed[klass.id]
        else:
            skipped.append(klass)
    return Proposal(now, lessons, frozenset(renamed.lessons(solution.overflow)), skipped)


def verdict(run: Run) -> proofs.Verdict | None:
    """What accepting an open run gives. Its own figures are of the term as it then was."""
    own = proofs.of_run(run)
    if own is None or not is_open(run):
        return own
    changes = Change.objects.of(run.term.unit).filter(created__gt=run.created)
    if not changes.exists() and proofs.same_term(run, snapshots.snapshot(run.term)):
        return own
    proposal = of_run(run)
    outcome = proposal.outcome()
    holds = not proposal.skipped and proofs.same_term(run, proposal.snapshot)
    if holds:
        return replace(own, demand=outcome.problem.demand, placed=outcome.placed)
    return proofs.Verdict(
        objective=own.objective,
        demand=outcome.problem.demand,
        placed=outcome.placed,
        conflicts=outcome.conflicts,
        bound=None,
        fortnightly=len(outcome.fortnightly),
    )


def _untouched(old: Class, klass: Class, rooms: Mapping[str, str]) -> bool:
    # The meetings carry the draft's rooms and pins, so a move by hand shows here too.
    meetings = tuple(
        replace(
            m,
            was=m.was and rooms[m.was],
            pin=m.pin and rooms[m.pin],
            trusted=m.trusted and rooms[m.trusted],
            was_overflow=False,
        )
        for m in old.meetings
    )
    return old.lessons == klass.lessons and meetings == klass.meetings


def keeps_off_the_grid(term: Term) -> bool:
    """Whether anyone has shown that they would rather not see lessons that have no room."""
    return term.changes.filter(action__in=(Action.OVERFLOW_CLEARED, Action.LESSON_LIFTED)).exists()


def for_the_grid(run: Run, problem: Problem, solution: Solution) -> Solution:
    """Its lessons, less the overflow that stands for lessons that are kept off the grid."""
    if solution.objective == "conflicts" or not run.options.get("keep_off_grid"):
        return solution
    off = Counter({klass.id: drop_targets.off_grid(klass) for klass in problem.classes})
    if run.options.get("afresh") and off.total():
        # Other classes may be the ones left out, and their overflow is no more wanted.
        off = Counter({klass.id: klass.lessons for klass in problem.classes})
    overflow = []
    for lesson in sorted(solution.overflow, key=lambda x: problem.meeting_of(x).was is not None):
        if off[lesson.klass] and problem.meeting_of(lesson).pin is None:
            off[lesson.klass] -= 1
        else:
            overflow.append(lesson)
    return replace(solution, overflow=tuple(overflow))


def changes_nothing(run: Run, problem: Problem, solution: Solution) -> bool:
    """Whether the solution is the draft that the run began with."""
    shown = for_the_grid(run, problem, solution)
    return revised(problem, shown.assignments, shown.overflow) == problem


def _fits(problem: Problem, klass: Class, lessons: list[Lesson]) -> bool:
    for lesson in lessons:
        room, meeting = problem.room_by_id.get(lesson.room), klass.meetings[lesson.meeting]
        if room is None:
            return False
        if meeting.pin is None and rules.objections(problem, klass, room, meeting):
            return False
    return True


def accept(access: Access, run: Run) -> Proposal:
    with edits.edit(access, run.term, Action.RUN_ACCEPTED, run.number) as edit:
        _decide(access, run, Run.Decision.ACCEPTED)
        proposal = of_run(run)
        place(edit, proposal.snapshot, proposal.lessons, proposal.overflow)
    return proposal


def place(
    edit: edits.Edit,
    snapshot: snapshots.Snapshot,
    lessons: dict[str, list[Lesson]],
    overflow: frozenset[Lesson] = frozenset(),
) -> None:
    """Make these the only lessons of their classes. A pin stays where its lesson stays.

    Those in `overflow` give way to the others. Who has each room is settled when the edit ends.
    """
    keys, pins = snapshot.keys, set(snapshot.pins)
    rows = [
        Placement(
            meeting_id=keys.meetings[name][lesson.meeting],
            room_id=keys.rooms[lesson.room],
            pinned=lesson in pins,
            overflow=lesson in overflow,
            turn=lesson.turn or "",
        )
        for name, of_class in lessons.items()
        for lesson in of_class
    ]
    vacated = {key for name in lessons for key in keys.meetings[name]} - {row.pk for row in rows}
    edit.delete(Placement(meeting_id=key) for key in vacated)
    edit.save(rows)


def discard(access: Access, run: Run) -> None:
    access.require(Role.COORDINATOR)
    _decide(access, run, Run.Decision.DISCARDED)


def _decide(access: Access, run: Run, decision: str) -> None:
    undecided = Run.objects.of(access.unit).filter(pk=run.pk, decision="")
    if not is_open(run) or not undecided.update(decision=decision):
        raise solver.InputError("", _("This run has no timetable waiting for a decision."))
    run.decision = decision


def adopt_unreviewed(run: Run, problem: Problem) -> None:
    """A first timetable, when there is nothing to lose, and one that a person took as offered."""
    members = Membership.objects.of(run.term.unit).exclude(role=Role.VIEWER)
    member = members.filter(user=run.user).first()
    is_first = all(m.was == m.pin for klass in problem.classes for m in klass.meetings)
    if member and (is_first or (run.options.get("take") and _places_more(run))):
        accept(Access(member.user, run.term.unit, Role(member.role)), run)


def _places_more(run: Run) -> bool:
    """And passes over nobody's edit. A run that was stopped may fall short of its offer."""
    proposal = of_run(run)
    whole = run.status == Run.Status.DONE and not proposal.skipped
    return whole and proposal.outcome().placed > timetables.Timetable(proposal.snapshot).placed

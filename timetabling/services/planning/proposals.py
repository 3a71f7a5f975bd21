"""A solve's result is a proposal: changes to the draft that someone accepts or discards."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

import solver
from solver.io.formats import read_solution
from solver.model import evaluate
from solver.model.problem import Class, Problem
from solver.model.solution import Lesson
from timetabling.models import Action, Membership, Placement, Role, Run
from timetabling.services.base.access import Access
from timetabling.services.history import edits
from timetabling.services.timetable import snapshots, timetables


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
        overflow = [lesson for lesson in kept if lesson[:2] in now.overflow]
        overflow += self.overflow.intersection(proposed)
        return timetables.of_lessons(now.problem, now.keys, kept + proposed, overflow)


def is_open(run: Run) -> bool:
    """Whether the run has a timetable that waits for a decision."""
    return not run.active and not run.decision and "placed" in run.progress


def of_run(run: Run) -> Proposal:
    then, solution = solver.read_instance(run.instance), read_solution(run.result)
    now = snapshots.snapshot(run.term)
    proposed: dict[str, list[Lesson]] = {klass.id: [] for klass in then.classes}
    for lesson in sorted(solution.assignments + solution.overflow):
        proposed[lesson.klass].append(lesson)
    lessons, skipped = {}, []
    for klass in now.problem.classes:
        old = then.class_by_id.get(klass.id)
        if old and _demand(old) == _demand(klass) and _fits(now.problem, klass, proposed[klass.id]):
            lessons[klass.id] = proposed[klass.id]
        else:
            skipped.append(klass)
    return Proposal(now, lessons, frozenset(solution.overflow), skipped)


def _demand(klass: Class) -> object:
    # The meetings carry the draft's rooms and pins, so a move by hand shows here too.
    return klass.lessons, klass.meetings


def _fits(problem: Problem, klass: Class, lessons: list[Lesson]) -> bool:
    for lesson in lessons:
        room, meeting = problem.room_by_id.get(lesson.room), klass.meetings[lesson.meeting]
        if room is None:
            return False
        if meeting.pin is None and evaluate.objections(problem, klass, room, meeting):
            return False
    return True


def accept(access: Access, run: Run) -> Proposal:
    with edits.edit(access, run.term, Action.RUN_ACCEPTED, run.pk) as edit:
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
    """Make these the only lessons of their classes. A pin stays where its lesson stays."""
    keys, pins = snapshot.keys, set(snapshot.pins)
    rows = [
        Placement(
            meeting_id=keys.meetings[name][lesson.meeting],
            room_id=keys.rooms[lesson.room],
            pinned=lesson in pins,
            overflow=lesson in overflow,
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


def adopt_if_first(run: Run, problem: Problem) -> None:
    """With nothing on the grid there is nothing to lose, so the first timetable needs no review."""
    members = Membership.objects.of(run.term.unit).exclude(role=Role.VIEWER)
    member = members.filter(user=run.user).first()
    if member and all(m.was == m.pin for klass in problem.classes for m in klass.meetings):
        accept(Access(member.user, run.term.unit, Role(member.role)), run)

"""A scenario is the term with some fixes made, solved apart, then adopted or dropped."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import partial
from itertools import count

from django.db import transaction
from django.utils.translation import gettext as _

import solver
from solver.explain.changes import changed, period_of, read_change, write_change
from solver.explain.editing import Change
from solver.io.formats import read_solution
from solver.model.problem import Problem
from solver.model.times import Taken
from timetabling.models import Action, Class, Role, Room, Run, Term
from timetabling.services.base.access import Access
from timetabling.services.catalog import classes, rooms
from timetabling.services.history import edits
from timetabling.services.jobs import runs
from timetabling.services.planning import fixes, proposals, solves
from timetabling.services.timetable import proofs, renaming, snapshots, timetables

KIND = "scenario"


@transaction.atomic
def start(access: Access, search: Run, numbers: Collection[int]) -> Run:
    """Try the search's fixes with those numbers, from 0, on the term as it is now."""
    access.require(Role.COORDINATOR)
    edits.lock(access.unit)
    if search.active:
        raise solver.InputError("", _("The search for fixes is still going. Stop it, or wait."))
    found, numbers = fixes.of_run(search), sorted(set(numbers))
    if not numbers:
        raise solver.InputError("", _("Choose at least one fix to try."))
    if unknown := [number for number in numbers if not 0 <= number < len(found)]:
        cause = _("This search has no fix number %(number)d.") % {"number": unknown[0]}
        raise solver.InputError("", cause)
    changes = list(dict.fromkeys(change for n in numbers for change in found[n].changes))
    # Refused here rather than in the worker, if one no longer applies.
    changed(snapshots.snapshot(search.term).problem, changes)
    options = {
        "objective": search.options["objective"],
        "time_limit": search.options["time_limit"],
        "search": search.pk,
        "fixes": numbers,
        "changes": [write_change(change) for change in changes],
    }
    return solves.start_on_term(access, search.term, KIND, options)


def changes_of(run: Run, now: renaming.Ids | snapshots.Keys | None = None) -> list[Change]:
    """Under today's ids. Give those, for several runs, to save reading them again."""
    renamed = renaming.since(run, now or renaming.of_term(run.term))
    return [renamed.change(read_change(data)) for data in run.options["changes"]]


def _problem(run: Run) -> Problem:
    """What the run solves, under the ids of its time."""
    return changed(solver.read_instance(run.instance), map(read_change, run.options["changes"]))


def solve(job: runs.Job) -> None:
    options = job.run.options
    problem = _problem(job.run)

    def report(solution: solver.Solution) -> None:
        # Nested, so that nothing takes it for a timetable of the unchanged term.
        progress = {"scenario": solves.figures(problem, solution)}
        job.report(progress, partial(solver.write_solution, solution))

    report(
        solver.solve(
            problem,
            objective=options["objective"],
            time_limit=options["time_limit"],
            on_progress=report,
            stop=job.stopped,
        )
    )


def is_open(run: Run) -> bool:
    """Whether it has a timetable that waits for a decision."""
    return not run.active and not run.decision and "scenario" in run.progress


def outdated(run: Run, now: snapshots.Snapshot) -> str | None:
    """Why the scenario cannot be adopted over the term as it is now, if it cannot."""
    if not proofs.same_term(run, now):
        return _("Classes, rooms or pins have changed since this scenario was made. Try it again.")
    then = snapshots.Snapshot(solver.read_instance(run.instance), snapshots.Keys(**run.keys))
    lessons = renaming.since(run, now.keys).lessons(then.lessons)
    if proposals.with_turns(lessons) != proposals.with_turns(now.lessons):
        return _(
            "Lessons have been moved since this scenario was made, and adopting it would undo "
            "that. Try it again."
        )
    return None


def check(run: Run, now: snapshots.Snapshot) -> None:
    if not is_open(run):
        raise solver.InputError("", _("This scenario has no timetable waiting for a decision."))
    if cause := outdated(run, now):
        raise solver.InputError("", cause)


def timetable(run: Run, now: snapshots.Snapshot) -> timetables.Timetable:
    """For a scenario that passes `check`."""
    then = _problem(run)
    solution = proposals.for_the_grid(run, then, read_solution(run.result))
    problem = changed(now.problem, changes_of(run, now.keys))
    # A room that the scenario opens has no row yet, so it gets a key that no row has.
    keys = now.keys._replace(
        rooms=_with_opened(now.keys.rooms, problem), meetings=_with_groups(now, problem)
    )
    old = renaming.of_run(run)
    renamed = renaming.Renaming(old._replace(rooms=_with_opened(old.rooms, then)), keys)
    overflow = renamed.lessons(solution.overflow)
    lessons = renamed.lessons(solution.assignments) | overflow
    return timetables.of_lessons(problem, keys, lessons, overflow)


def _with_opened(rooms: Mapping[str, int], problem: Problem) -> dict[str, int]:
    opened = (room.id for room in problem.rooms if room.id not in rooms)
    return {**rooms, **{name: -number for number, name in enumerate(opened, 1)}}


def _with_groups(now: snapshots.Snapshot, problem: Problem) -> dict[str, list[int]]:
    """Nor has a second group's meeting in another room."""
    keys = dict(now.keys.meetings)
    unused = count(-1, -1)
    for old, new in zip(now.problem.classes, problem.classes, strict=True):
        if old.split != new.split and old.meetings != new.meetings:
            known = dict(zip(map(period_of, old.meetings), keys[old.id], strict=True))
            keys[old.id] = [known.pop(period_of(m), 0) or next(unused) for m in new.meetings]
    return keys


def adopt(access: Access, run: Run) -> None:
    """Make the scenario's changes and its timetable, as one edit."""
    term = run.term
    with edits.edit(access, term, Action.SCENARIO_ADOPTED, run.number) as edit:
        run.refresh_from_db()
        before = snapshots.snapshot(term)
        changes = changes_of(run, before.keys)
        edit.require(fixes.role_for(changes))
        check(run, before)
        if not all(map(fixes.ours_to_make(term), changes)):
            raise solver.InputError("", _("This scenario changes what belongs to another unit."))
        wanted = changed(before.problem, changes)
        _store_rooms(edit, term, before, wanted)
        _store_classes(edit, term, before, wanted)
        tried = timetable(run, before)
        lessons: dict[str, list[solver.Lesson]] = {klass.id: [] for klass in wanted.classes}
        for lesson in tried.lessons:
            lessons[lesson.klass].append(lesson)
        after = snapshots.snapshot(term)
        proposals.place(edit, after, lessons, frozenset(tried.overflow))

        # From here on it is the draft's run, whose bound holds for the term as it has become.
        run.decision, run.progress = Run.Decision.ACCEPTED, run.progress["scenario"]
        run.fingerprint = after.fingerprint
        back = renaming.Renaming(before.keys, renaming.of_run(run))
        run.pins = sorted(back.lessons(tried.snapshot.pins))
        if run.options["objective"] == "conflicts" and after.problem.grid != wanted.grid:
            run.progress |= {"bound": 0, "optimal": False}
        run.save(update_fields=["decision", "progress", "fingerprint", "pins"])


def _store_rooms(edit: edits.Edit, term: Term, before: snapshots.Snapshot, wanted: Problem) -> None:
    old = before.problem.room_by_id
    altered = [room for room in wanted.rooms if room != old.get(room.id)]
    new = [room.id for room in altered if room.id not in old]
    if twin := Room.objects.of(term.unit).filter(code__in=new).first():
        cause = _("This unit already has a room “%(id)s”. Rename it, or look for fixes again.")
        raise solver.InputError("", cause % {"id": twin.code})
    rooms.store(edit, term, [replace(room, closed=()) for room in altered])
    closures = {
        before.keys.rooms[room.id]: [c for c in room.closed if not isinstance(c, Taken)]
        for room in altered
        if room.id in old and room.closed != old[room.id].closed
    }
    rooms.store_closures(edit, term, closures)


def _store_classes(
    edit: edits.Edit, term: Term, before: snapshots.Snapshot, wanted: Problem
) -> None:
    altered = [k for k in wanted.classes if k is not before.problem.class_by_id[k.id]]
    rows = Class.objects.of(term.unit).in_bulk([before.keys.classes[k.id] for k in altered])
    classes.store(edit, term, [(rows[before.keys.classes[k.id]], k) for k in altered])


@transaction.atomic
def drop(access: Access, run: Run) -> None:
    """Also stops it, if it is still being solved."""
    access.require(Role.COORDINATOR)
    edits.lock(access.unit)
    undecided = Run.objects.of(access.unit).filter(pk=run.pk, decision="")
    if not undecided.update(decision=Run.Decision.DISCARDED):
        raise solver.InputError("", _("This scenario has already been adopted or dropped."))
    runs.stop(access, run)

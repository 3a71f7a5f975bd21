"""A timetable's criteria, and which of them a run has proven to be as low as they can be."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import solver
from solver.io.formats import read_solution
from solver.model import criteria, fingerprint
from solver.model.criteria import Criterion
from solver.model.problem import Problem
from timetabling.models import Run, Term
from timetabling.services.timetable import proofs, renaming
from timetabling.services.timetable.timetables import Timetable

RUNS_TRIED = 3


class Score(NamedTuple):
    name: str
    label: str
    value: int
    # No timetable has less, unless it is worse in something that comes earlier.
    proven: bool


def _weighed(problem: Problem) -> list[Criterion]:
    """Not `moved`, which says nothing of one timetable, nor `fortnightly`: the verdict has that."""
    apart = criteria.Moved | criteria.Fortnightly
    return [each for each in criteria.in_order(problem) if not isinstance(each, apart)]


def count(timetable: Timetable) -> dict[str, int]:
    problem = timetable.problem
    lessons = timetable.assignments, timetable.overflow
    return {each.name: each.count(problem, *lessons) for each in _weighed(problem)}


def ranking(timetable: Timetable, objective: str) -> tuple[int, ...]:
    """Of two timetables of one term, the better has the lower."""
    tiers = [-placed for placed in proofs.by_tier(timetable.problem, timetable.assignments)]
    if objective == "conflicts":
        main, other = [timetable.conflicts, *tiers], timetable.unplaced
    else:
        main, other = [*tiers, timetable.unplaced, len(timetable.fortnightly)], timetable.conflicts
    unserved, priority, *others = count(timetable).values()
    # Lessons that are off the grid count in no criterion, and must not make a timetable look good.
    return *main, unserved, priority, -len(timetable.lessons), other, *others


def of(term: Term, timetable: Timetable) -> list[Score]:
    """In the term's order. The timetable may be the draft, or what a proposal would make of it."""
    values = count(timetable)
    proven = {name for name, value in values.items() if not value and timetable.lessons}
    # What a run proves while it keeps lessons in place holds only for as long as they stay there.
    runs = term.runs.filter(fingerprint=timetable.snapshot.fingerprint, progress__unbiased=True)
    for run in runs[:RUNS_TRIED]:
        proven.update(_proven_by(run, timetable, values))
    return [
        Score(each.name, each.label(), values[each.name], each.name in proven)
        for each in _weighed(timetable.problem)
    ]


def _proven_by(run: Run, timetable: Timetable, values: Mapping[str, int]) -> Iterator[str]:
    """A bound speaks of the timetables that are as good as the run's in all that comes earlier."""
    solution = read_solution(run.result)
    if not (
        proofs.still_bounds(run, timetable)
        and not timetable.misfits
        and len(timetable.lessons) == run.progress["listed"]
        and timetable.placed >= solution.placed
        and len(timetable.fortnightly) <= run.progress.get("fortnightly", 0)
        and timetable.conflicts <= solution.conflicts
    ):
        return
    then, now = solver.read_instance(run.instance), timetable.problem
    keys = timetable.snapshot.keys
    # One that neither term uses is always 0, so its place in the order is of no account.
    used = {
        each.name for problem in (then, now) for each in _weighed(problem) if each.applies(problem)
    }
    orders = ([each for each in _weighed(problem) if each.name in used] for problem in (then, now))
    for old, new in zip(*orders, strict=True):
        before = fingerprint.values(then, *renaming.of_run(run), old.reads)
        after = fingerprint.values(now, keys.rooms, keys.classes, new.reads)
        if (
            old.name != new.name
            or before != after
            or values[new.name] > solution.criteria[new.name]
        ):
            return
        if values[new.name] == solution.criteria_bounds.get(new.name):
            yield new.name


def matters(problem: Problem, name: str, *values: int) -> bool:
    """Whether a page should list the criterion, given the values that it would show."""
    if any(values):
        return True
    if name == criteria.OverCapacity.name:
        return problem.overfill_percent > 0
    movable = (each for each in criteria.movable() if each.name == name)
    return any(each.applies(problem) for each in movable)

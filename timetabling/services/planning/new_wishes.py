"""Which classes a solve may move for free, because what is wished for them has changed.

Moving few lessons outranks every wish, so a new wish would otherwise never come true.
"""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace

import solver
from solver.model import criteria, fingerprint
from solver.model.fields import CLASS_OPTIONS, INSTANCE_FIELDS, ROOM_OPTIONS
from solver.model.holders import revised
from solver.model.problem import Problem
from solver.model.solution import Solution
from timetabling.models import Run
from timetabling.services.timetable import renaming


def _wishes() -> set[str]:
    read = {name for criterion in criteria.movable() for name in criterion.reads}
    options = (*CLASS_OPTIONS, *ROOM_OPTIONS, *INSTANCE_FIELDS)
    return {
        "criteria_order",
        *(field.name for field in options if field.soft and field.name in read),
    }


def concerned(run: Run, problem: Problem) -> set[str]:
    """Since the last proposal that someone accepted or discarded, which answered the older ones."""
    earlier = run.term.runs.filter(kind=run.kind, pk__lt=run.pk)
    # Until one is decided, every change since the first is unanswered.
    last = earlier.exclude(decision="").first() or earlier.last()
    if last is None:
        return set()
    old, new = renaming.of_run(last), renaming.of_run(run)
    before = fingerprint.values(solver.read_instance(last.instance), *old, _wishes())
    after = fingerprint.values(problem, *new, _wishes())
    rooms = set(old.rooms.values()).intersection(new.rooms.values())
    repriced = any(before.rooms.get(key) != after.rooms.get(key) for key in rooms)
    if repriced or before.instance != after.instance:
        return set(new.classes)
    changed = (
        key for key in old.classes.values() if before.classes.get(key) != after.classes.get(key)
    )
    keys = set(changed)
    return {name for name, key in new.classes.items() if key in keys}


def freeing(problem: Problem, names: Collection[str]) -> Problem:
    """The problem as if these classes had no rooms yet, pins aside."""
    if not names:
        return problem
    bare = revised(problem, (), ()).class_by_id
    classes = tuple(bare[klass.id] if klass.id in names else klass for klass in problem.classes)
    return replace(problem, classes=classes)


def backfired(problem: Problem, names: Collection[str], solution: Solution) -> bool:
    """Whether a class lost a room to another because it alone was free to move."""
    if len(names) == len(problem.classes):
        return False
    placed = Counter(lesson.klass for lesson in solution.assignments)
    return any(
        placed[name] < sum(bool(m.was and not m.was_overflow) for m in klass.meetings)
        for name, klass in problem.class_by_id.items()
        if name in names
    )

"""Tiers: no number of a later tier's lessons outweighs one of an earlier tier."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from solver.model.fields import LARGEST
from solver.model.problem import Class, Problem
from solver.model.solution import Lesson

# Stands for a class with no tier.
LAST = LARGEST + 1


def tier_of(klass: Class) -> int:
    return klass.tier or LAST


def tiers_of(problem: Problem) -> list[int]:
    """Those that ask for lessons, earliest first."""
    return sorted({tier_of(klass) for klass in problem.classes if klass.lessons})


def has_tiers(problem: Problem) -> bool:
    """Whether any class is served before another."""
    return len(tiers_of(problem)) > 1


def placed_by_tier(problem: Problem, assignments: Iterable[Lesson]) -> tuple[int, ...]:
    """Of two timetables, the one that serves the tiers better has the higher."""
    placed = Counter(tier_of(problem.class_by_id[lesson.klass]) for lesson in assignments)
    return tuple(placed[tier] for tier in tiers_of(problem))


def without_tiers(problem: Problem) -> Problem:
    return replace(problem, classes=tuple(replace(klass, tier=None) for klass in problem.classes))

"""What the problem allows as it stands, part by part: the figure that a gain has to beat."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from solver.model.holders import Revision
from solver.model.occupancy import Occupancy
from solver.model.problem import Class, Problem
from solver.model.solution import Lesson, Solution
from solver.model.tiers import placed_by_tier
from solver.runtime.budget import Budget
from solver.solving import solve


@dataclass(eq=False)
class Part:
    """Classes that meet at no time of any other part. No timetable scores above `ceiling`."""

    classes: list[str]
    assignments: list[Lesson]
    overflow: list[Lesson]
    ceiling: int = 0
    short: bool = True


@dataclass(frozen=True)
class Judge:
    """Scores timetables for one objective, higher being better, and solves for it."""

    objective: str
    seed: int

    @property
    def places(self) -> bool:
        """Whether it counts lessons placed, with or without turns, rather than conflicts."""
        return self.objective != "conflicts"

    def counted(self, of: Part | Solution) -> list[Lesson]:
        """The lessons that the objective looks at."""
        return [*of.assignments, *(() if self.places else of.overflow)]

    def score(self, problem: Problem, lessons: Sequence[Lesson]) -> int:
        return len(lessons) if self.places else -Occupancy(problem, lessons).conflicts

    def rank(self, problem: Problem, of: Part | Solution) -> tuple[int, ...]:
        """The score, after whatever the tiers put before it."""
        tiers = placed_by_tier(problem, of.assignments) if self.places else ()
        return *tiers, self.score(problem, self.counted(of))

    def ceiling(self, solution: Solution) -> int:
        return solution.bound if self.places else -solution.bound

    def solve(self, problem: Problem, classes: Iterable[Class], budget: Budget) -> Solution:
        # The whole problem's grid, because conflicts are counted in its slots.
        return solve(
            replace(problem, classes=tuple(classes), slots=problem.grid),
            objective=self.objective,
            time_limit=budget.remaining,
            seed=self.seed,
            polish=False,
            stop=budget.spent,
        )


def baseline(problem: Problem, judge: Judge, known: Solution | None, budget: Budget) -> list[Part]:
    """Solves again only the parts for which `known` is not proven best."""
    parts = [Part(classes, [], []) for classes in _apart_in_time(problem)]
    home = {name: part for part in parts for name in part.classes}
    for lesson in known.assignments if known else ():
        home[lesson.klass].assignments.append(lesson)
    for lesson in known.overflow if known else ():
        home[lesson.klass].overflow.append(lesson)
    ahead = len(home)
    for part in sorted(parts, key=lambda part: len(part.classes)):
        classes = [problem.class_by_id[name] for name in part.classes]
        demand = sum(klass.lessons for klass in classes)
        part.ceiling = judge.score(problem, judge.counted(part))
        if not known or not (known.optimal or len(part.assignments) == demand):
            if known:
                classes = list(map(Revision(part.assignments, part.overflow).of, classes))
            found = judge.solve(problem, classes, budget.share(max(len(classes) / ahead, 0.2)))
            if not known or judge.rank(problem, found) >= judge.rank(problem, part):
                part.assignments, part.overflow = list(found.assignments), list(found.overflow)
            part.ceiling = judge.ceiling(found)
        part.short = len(part.assignments) < demand
        ahead -= len(classes)
    return parts


def _apart_in_time(problem: Problem) -> list[list[str]]:
    """Rooms play no part in this split, so it survives any change to them."""
    meeting_in: dict[tuple[int, int], list[str]] = defaultdict(list)
    cells: dict[str, list[tuple[int, int]]] = {}
    for klass in problem.classes:
        if klass.lessons:
            cells[klass.id] = [(m.day, s) for m in klass.meetings for s in problem.slots_of(m)]
            for cell in cells[klass.id]:
                meeting_in[cell].append(klass.id)
    parts = []
    while cells:
        name, frontier = cells.popitem()
        parts.append([name])
        for cell in frontier:
            for other in meeting_in.pop(cell, ()):
                if other in cells:
                    parts[-1].append(other)
                    frontier += cells.pop(other)
    return parts

"""The criteria as an analyst would first optimise them: one model in HiGHS, for each in turn.

`python -m benchmarks.lexicographic INSTANCE SECONDS` prints `criteria` and `criteria_bounds`. It
is for terms in which every lesson fits. It has one variable for each class and room where that is
exact, which is when no class need be split and no earlier criterion could gain by it.
"""

import json
import math
import sys
from collections import Counter, defaultdict
from itertools import takewhile
from pathlib import Path
from time import monotonic

from benchmarks.plain import Model, by_highs
from solver import read_instance
from solver.model import criteria
from solver.model.problem import Problem
from solver.model.solution import Sitting
from solver.state.demands import Candidate, candidates_of, demands_of, members, telling_weeks

Sum = Counter[int]


class Lexicographic:
    def __init__(self, problem: Problem, *, whole_classes: bool) -> None:
        self.problem = problem
        self.model = Model()
        self.one = self.model.variable(0)
        self.model.rows.append((1, 1, {self.one: 1}))
        self.demands = demands_of(problem)
        # For each meeting, its variable for each room.
        self.rooms: dict[Candidate, dict[int, int]] = {}
        for demand in self.demands:
            shared: dict[int, int] = defaultdict(lambda: self.model.variable(0))
            alike = whole_classes and demand.lessons == len(demand.candidates)
            for candidate in demand.candidates:
                own = {
                    room: shared[room] if alike else self.model.variable(0)
                    for room in members(candidate.clear_rooms)
                }
                self.rooms[candidate] = own
                self.model.rows.append((int(alike), 1, dict.fromkeys(own.values(), 1)))
            if not alike:
                every = {v: 1 for c in demand.candidates for v in self.rooms[c].values()}
                self.model.rows.append((demand.lessons, demand.lessons, every))
        self._forbid_clashes()

    def _forbid_clashes(self) -> None:
        cells = defaultdict(list)
        for candidate, own in self.rooms.items():
            day, start, end, weeks = candidate.when
            for room, variable in own.items():
                for slot in range(start, end):
                    cells[room, day, slot].append((variable, weeks))
        for cell in dict.fromkeys(tuple(cell) for cell in cells.values() if len(cell) > 1):
            for week in telling_weeks({weeks for _variable, weeks in cell}):
                self.model.rows.append((0, 1, Counter(v for v, weeks in cell if weeks & week)))

    def sum_of(self, criterion: criteria.Criterion) -> Sum:
        problem, rooms = self.problem, self.problem.suitability.rooms
        total: Sum = Counter()
        if isinstance(criterion, criteria.LessonCost):
            for candidate, own in self.rooms.items():
                klass = problem.class_by_id[candidate.demand.klass]
                wanted = criterion.wanted(problem, klass, klass.meetings[candidate.meeting])
                for room, variable in own.items():
                    total[variable] += criterion.cost(wanted, rooms[room])
        elif isinstance(criterion, criteria.Moved):
            total[self.one] = criterion.count(problem, [], [])
            total.subtract(own[c.was] for c, own in self.rooms.items() if c.was in own)
        elif isinstance(criterion, criteria.BuildingChanges):
            total.update(self._changes())
        elif isinstance(criterion, criteria.ExtraRooms | criteria.CohortRooms):
            total = self._rooms_beyond_one(by_cohort=isinstance(criterion, criteria.CohortRooms))
        else:
            rooms_of = ((c, rooms[min(self.rooms[c])]) for c in self._some_lessons())
            total[self.one] = criterion.count(problem, [c.lesson_in(r) for c, r in rooms_of], [])
        return total

    def _some_lessons(self) -> list[Candidate]:
        """When all are placed, who is served does not depend on which."""
        usable = ([c for c in d.candidates if self.rooms[c]][: d.lessons] for d in self.demands)
        return [candidate for some in usable for candidate in some]

    def _rooms_beyond_one(self, *, by_cohort: bool) -> Sum:
        groups = defaultdict(list)
        for candidate in candidates_of(self.demands):
            klass = self.problem.class_by_id[candidate.demand.klass]
            for name in klass.cohorts if by_cohort else [klass.id]:
                groups[name].append(candidate)
        total: Sum = Counter()
        for group in groups.values():
            users = defaultdict(set)
            for candidate in group:
                for room, variable in self.rooms[candidate].items():
                    users[room].add(variable)
            if len(group) > 1:
                total[self.one] -= 1
                total.update(self._any_of(variables) for variables in users.values())
        return total

    def _any_of(self, variables: set[int]) -> int:
        if len(variables) == 1:
            return min(variables)
        used = self.model.variable(0)
        self.model.rows += [(0, 0, {variable: 1, used: -1}) for variable in sorted(variables)]
        return used

    def _changes(self) -> list[int]:
        rooms = self.problem.suitability.rooms
        by_sitting: dict[Sitting, dict[int, int]] = {c.sitting: v for c, v in self.rooms.items()}
        changes = []
        for first, second in self.problem.back_to_back:
            ours, theirs = by_sitting.get(first, {}), by_sitting.get(second, {})
            changes.append(changed := self.model.variable(0))
            for building in sorted({rooms[room].building for room in ours} - {""}):
                here = [v for room, v in ours.items() if rooms[room].building == building]
                away = [v for r, v in theirs.items() if rooms[r].building not in (building, "")]
                self.model.rows.append((0, 1, dict.fromkeys(here + away, 1) | {changed: -1}))
        return changes


def optimise(problem: Problem, seconds: float, *, whole_classes: bool) -> dict[str, dict[str, int]]:
    """The criteria that it reached in the time, each with its bound."""
    deadline = monotonic() + seconds
    plain = Lexicographic(problem, whole_classes=whole_classes)
    model = plain.model
    values, bounds = {}, {}
    for criterion in criteria.in_order(problem):
        counts = criterion.applies(problem) and not isinstance(criterion, criteria.Fortnightly)
        total = plain.sum_of(criterion) if counts else Counter()
        factors = {variable: factor for variable, factor in total.items() if factor}
        if set(factors) <= {plain.one}:
            value = bound = total[plain.one]
        elif whole_classes and isinstance(criterion, criteria.ExtraRooms):
            value = bound = 0
        else:
            model.costs = [total[variable] for variable in range(len(model.costs))]
            found = by_highs(model, max(deadline - monotonic(), 0))
            if not all(map(math.isfinite, found)):
                break
            value, bound = (math.ceil(each - 1e-4) for each in found)
        values[criterion.name], bounds[criterion.name] = value, bound
        model.rows.append((0, value, factors))
    return {"criteria": values, "criteria_bounds": bounds}


def solve(problem: Problem, seconds: float) -> dict[str, dict[str, int]]:
    deadline = monotonic() + seconds
    order = criteria.in_order(problem)
    earlier = {each.name for each in takewhile(lambda c: c.name != "extra_rooms", order)}
    earlier -= {"fortnightly"}
    if not any(meeting.was for klass in problem.classes for meeting in klass.meetings):
        earlier -= {"moved", "unserved", "priority"}
    if not problem.overfill_percent:
        earlier -= {"over_capacity"}
    if not earlier:
        found = optimise(problem, seconds, whole_classes=True)
        if len(found["criteria"]) == len(order) or monotonic() > deadline:
            return found
    return optimise(problem, deadline - monotonic(), whole_classes=False)


if __name__ == "__main__":
    print(json.dumps(solve(read_instance(Path(sys.argv[1]).read_bytes()), float(sys.argv[2]))))

"""The paper's two integer programs in PuLP, with its numbers beside the constraints.

Constraint (10) is an equality here. As printed, with "at most", the empty timetable is optimal.
"""

import logging
from collections.abc import Callable, Sequence
from itertools import combinations
from typing import Any

import pulp

from solver.exact.cells import contended_cells, groups_of, positions_of, size_of, week_splitter
from solver.exact.driver import Task, solve_parts
from solver.exact.highs import Search
from solver.i18n import gettext as _
from solver.runtime.jobs import Emit
from solver.state.demands import Position
from solver.state.run import Run

# Past this many variables the model takes gigabytes, and HiGHS would not finish it anyway.
MOST_VARIABLES = 1_000_000
# PuLP takes this much longer over a variable than the compact model over a matrix entry.
_SLOWNESS = 4


def stage(run: Run) -> None:
    pairs = run.objective == "conflicts"
    sizes = {part: size_of(part.demands, pairs=pairs) for part in run.unproven()}
    within = {part: size * _SLOWNESS for part, size in sizes.items() if size <= MOST_VARIABLES}
    if len(within) < len(sizes):
        logging.getLogger("solver").warning(
            _("Part of this term is too large for the paper's model and keeps Const1's timetable.")
        )
    solve_parts(run, program, within)


def program(task: Task, emit: Emit, cancelled: Callable[[], bool]) -> None:
    positions = positions_of(task.demands, task.objective)
    model, chosen = _build(positions, task.objective)
    search = Search(task, positions, emit, cancelled)

    class WatchedHighs(pulp.HiGHS):  # type: ignore[misc]
        def callSolver(self, lp: Any, **_changes: object) -> None:
            column = {variable.name: number for number, variable in enumerate(lp.variables())}
            search.run(lp.solverModel, [column[variable.name] for variable in chosen])

    model.solve(WatchedHighs(msg=False))


def _build(positions: Sequence[Position], objective: str) -> tuple[Any, list[Any]]:
    """The model, and each position's variable for its first slot."""
    model = pulp.LpProblem(objective, pulp.LpMinimize)
    y = {}
    chosen = []
    for number, (candidate, _room) in enumerate(positions):
        _day, start, end, _weeks = candidate.when
        for slot in range(start, end):
            y[number, slot] = model.add_variable(f"y_{number}_{slot}", cat="Binary")  # (6), (13)
            if slot > start:
                # A difference, because PuLP 4 takes `a == b` of two variables for a comparison.
                model += y[number, start] - y[number, slot] == 0  # (2), (8)
        chosen.append(y[number, start])

    by_meeting, by_demand = groups_of(positions)
    for numbers in by_meeting.values():
        model += pulp.lpSum(chosen[n] for n in numbers) <= 1  # (3), (9)
    held = {demand: pulp.lpSum(chosen[n] for n in numbers) for demand, numbers in by_demand.items()}
    cells = contended_cells(positions)

    if objective == "lessons":
        for demand, lessons in held.items():
            model += lessons <= demand.lessons  # (4)
        by_week = week_splitter(positions)
        for (_room, _day, slot), cell in cells.items():
            for group in by_week(cell):
                model += pulp.lpSum(y[n, slot] for n in group) <= 1  # (5)
        model += -pulp.lpSum(chosen)  # (1)
        return model, chosen

    for demand, lessons in held.items():
        model += lessons == demand.lessons  # (10)
    z: list[Any] = []
    for (_room, _day, slot), cell in cells.items():
        for a, b in combinations(cell, 2):
            if positions[a][0].when.weeks & positions[b][0].when.weeks:
                z.append(model.add_variable(f"z_{len(z)}", cat="Binary"))  # (12)
                model += z[-1] >= y[a, slot] + y[b, slot] - 1  # (11)
    model += pulp.lpSum(z)  # (7)
    return model, chosen

"""The compact model as an analyst would first write it, for HiGHS and for CP-SAT.

It has one variable for each meeting and room, and no decomposition or starting timetable. With
turns it has three: weekly, odd and even.
"""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from itertools import combinations

from solver.errors import InputError
from solver.model.problem import Problem
from solver.model.tiers import has_tiers
from solver.state.demands import demands_of, members, telling_weeks

# A cell's k-th extra lesson costs k up to here. Beyond it the cost is too low, and still a bound.
_DEPTH = 8


@dataclass
class Model:
    """To minimise in whole numbers. A row is its least sum (0: none), its most, and factors."""

    costs: list[int] = field(default_factory=list)
    uppers: list[int] = field(default_factory=list)
    rows: list[tuple[int, int, dict[int, int]]] = field(default_factory=list)

    def variable(self, cost: int, upper: int = 1) -> int:
        self.costs.append(cost)
        self.uppers.append(upper)
        return len(self.costs) - 1


def _worth(problem: Problem, objective: str) -> int:
    """Of a lesson placed. A turn costs 1, so with turns it is more than all of them could cost."""
    return {"conflicts": 0, "lessons": 1, "turns": problem.demand + 1}[objective]


def build(problem: Problem, objective: str) -> Model:
    model, placing = Model(), objective != "conflicts"
    worth = _worth(problem, objective)
    cells: dict[tuple[int, int, int], list[int]] = defaultdict(list)
    weeks: dict[int, int] = {}
    for demand in demands_of(problem, turns=objective == "turns"):
        by_meeting: dict[int, dict[int, int]] = defaultdict(dict)
        for candidate in demand.candidates:
            day, start, end, pattern = candidate.when
            ones = by_meeting[candidate.meeting]
            for room in members(candidate.clear_rooms if placing else candidate.rooms):
                variable = model.variable((candidate.turn is not None) - worth)
                ones[variable], weeks[variable] = 1, pattern
                for slot in range(start, end):
                    cells[room, day, slot].append(variable)
        model.rows += [(0, 1, ones) for ones in by_meeting.values()]
        every = {variable: 1 for ones in by_meeting.values() for variable in ones}
        model.rows.append((0 if placing else demand.lessons, demand.lessons, every))

    for cell, slots in Counter(tuple(cell) for cell in cells.values() if len(cell) > 1).items():
        kinds = telling_weeks({weeks[variable] for variable in cell})
        if placing:
            model.rows += [(0, 1, {v: 1 for v in cell if weeks[v] & week}) for week in kinds]
        elif len(kinds) == 1:
            depth = min(len(cell) - 1, _DEPTH)
            extras = [
                model.variable(slots * k, len(cell) if k == depth else 1)
                for k in range(1, depth + 1)
            ]
            model.rows.append((0, 1, dict.fromkeys(cell, 1) | dict.fromkeys(extras, -1)))
        else:
            pairs = [(a, b) for a, b in combinations(cell, 2) if weeks[a] & weeks[b]]
            model.rows += [(0, 1, {a: 1, b: 1, model.variable(slots): -1}) for a, b in pairs]
    return model


def by_highs(model: Model, seconds: float) -> tuple[float, float]:
    """The best value and bound. The two libraries are imported late: they clash in one process."""
    import highspy  # noqa: PLC0415

    lp = highspy.HighsLp()
    lp.num_col_, lp.num_row_ = len(model.costs), len(model.rows)
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = model.costs, [0] * lp.num_col_, model.uppers
    lp.integrality_ = [highspy.HighsVarType.kInteger] * lp.num_col_
    lp.row_lower_ = [least or -math.inf for least, _most, _factors in model.rows]
    lp.row_upper_ = [most for _least, most, _factors in model.rows]
    starts, columns, values = [0], [], []
    for _least, _most, factors in model.rows:
        columns += factors.keys()
        values += factors.values()
        starts.append(len(columns))
    lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = starts, columns, values
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("time_limit", float(seconds))
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("mip_abs_gap", 0.99)
    highs.passModel(lp)
    highs.run()
    return highs.getInfo().objective_function_value, highs.getInfo().mip_dual_bound


def by_cp_sat(model: Model, seconds: float) -> tuple[float, float]:
    from ortools.sat.python import cp_model  # noqa: PLC0415

    program = cp_model.CpModel()
    variables = [program.new_int_var(0, upper, "") for upper in model.uppers]
    for least, most, factors in model.rows:
        total = cp_model.LinearExpr.weighted_sum(
            [variables[v] for v in factors], [*factors.values()]
        )
        program.add_linear_constraint(total, least or cp_model.INT_MIN, most)
    program.minimize(cp_model.LinearExpr.weighted_sum(variables, model.costs))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    if solver.solve(program) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return solver.objective_value, solver.best_objective_bound
    return math.inf, -math.inf


def solve(problem: Problem, objective: str, engine: str, seconds: float) -> dict[str, int | None]:
    """The objective's figure and its bound, or None where there is none; and the same for turns."""
    if has_tiers(problem):
        raise InputError(engine, "the plain model knows no tiers")
    run = by_highs if engine == "highs" else by_cp_sat
    found = run(build(problem, objective), seconds)
    worth = _worth(problem, objective)
    figures: dict[str, int | None] = {"value": None, "bound": None}
    names = ("value", "fortnightly"), ("bound", "least_fortnightly")
    for (main, turns), cost in zip(names, found, strict=True):
        if math.isfinite(cost):
            whole = math.ceil(cost - 1e-4)
            figures[main] = -(whole // worth) if worth else whole
            figures[turns] = whole % worth if worth else 0
    if figures["value"] != figures["bound"]:
        # It was the least for as many lessons as the bound allows.
        figures["least_fortnightly"] = 0
    return figures

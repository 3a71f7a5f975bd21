"""Duals for the model's cells, from its linear relaxation, and the Lagrangian bound they prove.

The relaxation is solved by the primal-dual hybrid gradient method with reflected Halpern steps.
That only suggests duals. `bound` holds for any duals at all, and is worked out in whole
numbers, so neither slow convergence nor rounding can make it wrong.
"""

from typing import NamedTuple

from solver.kernels import HUGE, Floats, Ints
from solver.kernels.relaxation import Model

# Whole duals are in these parts of one lesson or conflict.
UNIT = 1 << 20
_LARGEST_DUAL = 1 << 16


class Iterate(NamedTuple):
    model: Model
    # By option: the latest share, the point that steps start from, and the anchor of that point.
    share: Floats
    share_point: Floats
    share_anchor: Floats
    # By cell, likewise.
    dual: Floats
    dual_point: Floats
    dual_anchor: Floats
    load: Floats
    dual_step: Floats
    whole_dual: Ints
    # By lesson.
    share_step: Floats
    water_line: Floats
    # Single numbers.
    age: Ints
    balance: Floats


def _project(r: Iterate, lesson: int, first: int, last: int, top: float) -> float:
    """The line above which the lesson's shares add up to 1, by Newton's method from the last."""
    line = max(min(r.water_line[lesson], top - 1e-9), top - 1.0)
    known = 0
    for _pass in range(first, last + 1):
        total = 0.0
        count = 0
        for option in range(first, last):
            above = r.share[option] > line
            total += r.share[option] if above else 0.0
            count += above
        if count == known:
            break
        line = (total - 1.0) / count
        known = count
    r.water_line[lesson] = line
    return line


def _move_shares(r: Iterate, keep: float) -> None:
    m = r.model
    for lesson in range(m.lessons[0]):
        first = m.options_from[lesson]
        last = m.options_from[lesson + 1]
        step = r.share_step[lesson] / r.balance[0]
        top = -1e300
        for option in range(first, last):
            cost = float(m.cost[option])
            for entry in range(m.loads_from[option], m.loads_from[option + 1]):
                cost += r.dual_point[m.loads[entry]]
            r.share[option] = r.share_point[option] - step * cost
            top = max(top, r.share[option])
        line = _project(r, lesson, first, last, top)
        for option in range(first, last):
            share = max(r.share[option] - line, 0.0)
            ahead = 2.0 * share - r.share_point[option]
            r.share[option] = share
            r.share_point[option] = keep * ahead + (1.0 - keep) * r.share_anchor[option]
            if ahead != 0.0:
                for entry in range(m.loads_from[option], m.loads_from[option + 1]):
                    r.load[m.loads[entry]] += ahead


def _above(r: Iterate, first: int, last: int, line: float) -> tuple[float, int]:
    total = 0.0
    count = 0
    for cell in range(first, last):
        if r.dual[cell] > line:
            total += r.dual[cell] - line
            count += 1
    return total, count


def _shrinkage(r: Iterate, first: int, last: int, step: float) -> float:
    """What to take off a group's wanted duals: `step` times the load that their sum stands for.

    A sum between k - 1 and k times the weight stands for k lessons.
    """
    weight = r.model.weight[first]
    load = 1
    total, count = _above(r, first, last, step)
    while total > load * weight:
        load += 1
        total, count = _above(r, first, last, load * step)
    if total >= (load - 1) * weight:
        return load * step
    line = (load - 1) * step
    for _pass in range(first, last):
        total, count = _above(r, first, last, line)
        line += (total - (load - 1) * weight) / max(count, 1)
    return line


def _move_duals(r: Iterate, keep: float) -> None:
    m = r.model
    first = 0
    while first < m.cells[0]:
        last = first + m.width[first]
        step = r.dual_step[first] * r.balance[0]
        for cell in range(first, last):
            r.dual[cell] = r.dual_point[cell] + step * r.load[cell]
        shrinkage = _shrinkage(r, first, last, step)
        for cell in range(first, last):
            r.load[cell] = 0.0
            r.dual[cell] = max(r.dual[cell] - shrinkage, 0.0)
            ahead = 2.0 * r.dual[cell] - r.dual_point[cell]
            r.dual_point[cell] = keep * ahead + (1.0 - keep) * r.dual_anchor[cell]
        first = last


def iterate(r: Iterate, steps: int) -> int:
    for _step in range(steps):
        r.age[0] += 1
        keep = r.age[0] / (r.age[0] + 1.0)
        _move_shares(r, keep)
        _move_duals(r, keep)
    return steps


def restart(r: Iterate, _unused: int) -> int:
    """Anchor at the latest shares and duals."""
    m = r.model
    r.age[0] = 0
    for lesson in range(m.lessons[0]):
        widest = 1
        for option in range(m.options_from[lesson], m.options_from[lesson + 1]):
            r.share_point[option] = r.share_anchor[option] = r.share[option]
            widest = max(widest, m.loads_from[option + 1] - m.loads_from[option])
        r.share_step[lesson] = 1.0 / widest
    first = 0
    while first < m.cells[0]:
        last = first + m.width[first]
        busiest = 1
        for cell in range(first, last):
            r.dual_point[cell] = r.dual_anchor[cell] = r.dual[cell]
            busiest = max(busiest, m.users_from[cell + 1] - m.users_from[cell])
        r.dual_step[first] = 1.0 / busiest
        first = last
    return 0


def lagrangian_cost(m: Model, whole_dual: Ints, option: int) -> int:
    total = m.cost[option] * UNIT
    for entry in range(m.loads_from[option], m.loads_from[option + 1]):
        total += whole_dual[m.loads[entry]]
    return total


def surplus(weight: int, dual: int, load: int) -> int:
    return dual * load - weight * UNIT * (load * (load - 1) // 2)


def largest_surplus(weight: int, dual: int) -> int:
    return surplus(weight, dual, dual // (weight * UNIT) + 1)


def bound(r: Iterate, _unused: int) -> int:
    """In UNITs: each lesson's least Lagrangian cost, less each group's largest surplus."""
    m = r.model
    total = 0
    first = 0
    while first < m.cells[0]:
        last = first + m.width[first]
        dual = 0
        for cell in range(first, last):
            r.whole_dual[cell] = int(min(r.dual[cell], _LARGEST_DUAL) * UNIT)
            dual += r.whole_dual[cell]
        total -= largest_surplus(m.weight[first], dual)
        first = last
    for lesson in range(m.lessons[0]):
        cheapest = HUGE
        for option in range(m.options_from[lesson], m.options_from[lesson + 1]):
            cheapest = min(cheapest, lagrangian_cost(m, r.whole_dual, option))
        total += cheapest
    return total


def value(r: Iterate, _unused: int) -> int:
    """In UNITs, what the latest shares cost. No duals will ever prove more."""
    m = r.model
    total = 0.0
    for option in range(m.options_from[m.lessons[0]]):
        total += m.cost[option] * r.share[option]
    first = 0
    while first < m.cells[0]:
        last = first + m.width[first]
        fullest = 0.0
        for cell in range(first, last):
            load = 0.0
            for entry in range(m.users_from[cell], m.users_from[cell + 1]):
                load += r.share[m.users[entry]]
            fullest = max(fullest, load)
        whole = float(int(fullest))
        total += m.weight[first] * whole * (fullest - (whole + 1.0) / 2.0)
        first = last
    return int(total * UNIT)

"""The linear relaxation of a core, by PDHG with reflected Halpern steps. It only suggests duals."""

from typing import NamedTuple

from solver.kernels import Floats, Ints
from solver.kernels.pricing import Prices


class Descent(NamedTuple):
    prices: Prices
    # By option of the core: the latest share, the point that steps start from, and its anchor.
    share: Floats
    share_point: Floats
    share_anchor: Floats
    # By row of the core, likewise.
    dual: Floats
    dual_point: Floats
    dual_anchor: Floats
    load: Floats
    dual_step: Floats
    # By item.
    share_step: Floats
    # Single numbers.
    age: Ints
    balance: Floats
    # Since the anchor, squared and in steps: how far the shares went, and how far the duals.
    travel: Floats
    # What the shares cost, with a charge for the rows that they break. Few duals prove more.
    ceiling: Floats


def anchor(d: Descent, _unused: int) -> int:
    """Start on a new core from the latest shares and duals. Each row is scaled to factors of 1."""
    s, core = d.prices, d.prices.core
    d.age[0] = 0
    for row in range(core.rows[0]):
        d.dual[row] = d.dual_point[row] = d.dual_anchor[row] = s.dual[s.row_origin[row]]
        d.load[row], d.dual_step[row] = 1.0, 0.0
    for entry in range(core.entries_from[core.options_from[core.items[0]]]):
        row, size = core.row[entry], float(abs(core.factor[entry]))
        d.load[row] = max(d.load[row], size)
        d.dual_step[row] += size
    for item in range(core.items[0]):
        widest = 1.0
        for option in range(core.options_from[item], core.options_from[item + 1]):
            share = s.share[s.option_origin[option]]
            d.share[option] = d.share_point[option] = d.share_anchor[option] = share
            width = 0.0
            for entry in range(core.entries_from[option], core.entries_from[option + 1]):
                width += abs(core.factor[entry]) / d.load[core.row[entry]]
            widest = max(widest, width)
        d.share_step[item] = 1.0 / widest
    for row in range(core.rows[0]):
        d.dual_step[row] = 1.0 / (max(d.dual_step[row], 1.0) * d.load[row])
        d.load[row] = 0.0
    return 0


def _water_line(share: Floats, first: int, last: int, line: float) -> float:
    """The line above which the shares add up to 1, by Newton's method from one below it."""
    known = 0
    for _pass in range(first, last + 1):
        total = 0.0
        count = 0
        for option in range(first, last):
            above = share[option] > line
            total += share[option] if above else 0.0
            count += above
        if count == known:
            break
        line = (total - 1.0) / count
        known = count
    return line


def _move_shares(d: Descent, keep: float) -> None:
    core = d.prices.core
    for item in range(core.items[0]):
        first, last = core.options_from[item], core.options_from[item + 1]
        step = d.share_step[item] / d.balance[0]
        top = -1e300
        for option in range(first, last):
            cost = float(core.cost[option])
            for entry in range(core.entries_from[option], core.entries_from[option + 1]):
                cost += d.dual_point[core.row[entry]] * core.factor[entry]
            d.share[option] = d.share_point[option] - step * cost
            top = max(top, d.share[option])
        line = _water_line(d.share, first, last, top - 1.0)
        for option in range(first, last):
            share = max(d.share[option] - line, 0.0)
            ahead = 2.0 * share - d.share_point[option]
            d.share[option] = share
            d.share_point[option] = keep * ahead + (1.0 - keep) * d.share_anchor[option]
            if ahead != 0.0:
                for entry in range(core.entries_from[option], core.entries_from[option + 1]):
                    d.load[core.row[entry]] += ahead * core.factor[entry]


def _move_duals(d: Descent, keep: float) -> None:
    core = d.prices.core
    for row in range(core.rows[0]):
        excess = d.load[row] - core.limit[row]
        dual = d.dual_point[row] + d.dual_step[row] * d.balance[0] * excess
        d.dual[row] = dual if core.exact[row] else max(dual, 0.0)
        ahead = 2.0 * d.dual[row] - d.dual_point[row]
        d.dual_point[row] = keep * ahead + (1.0 - keep) * d.dual_anchor[row]
        d.load[row] = 0.0


def descend(d: Descent, steps: int) -> int:
    for _step in range(steps):
        d.age[0] += 1
        keep = d.age[0] / (d.age[0] + 1.0)
        _move_shares(d, keep)
        _move_duals(d, keep)
    return steps


def hand_back(d: Descent, _unused: int) -> int:
    """Give the program the core's shares and duals."""
    s, core = d.prices, d.prices.core
    d.travel[0] = d.travel[1] = d.ceiling[0] = 0.0
    for item in range(core.items[0]):
        for option in range(core.options_from[item], core.options_from[item + 1]):
            s.share[s.option_origin[option]] = d.share[option]
            way = d.share[option] - d.share_anchor[option]
            d.travel[0] += way * way / d.share_step[item]
            d.ceiling[0] += core.cost[option] * d.share[option]
            for entry in range(core.entries_from[option], core.entries_from[option + 1]):
                d.load[core.row[entry]] += core.factor[entry] * d.share[option]
    for row in range(core.rows[0]):
        s.dual[s.row_origin[row]] = d.dual[row]
        way = d.dual[row] - d.dual_anchor[row]
        d.travel[1] += way * way / d.dual_step[row]
        excess = d.load[row] - core.limit[row]
        d.ceiling[0] += abs(d.dual[row]) * (abs(excess) if core.exact[row] else max(excess, 0.0))
    return 0

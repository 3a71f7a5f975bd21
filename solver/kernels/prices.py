"""Prices for the market's cells, from its linear relaxation, and the bound that they prove.

The relaxation is solved by the primal-dual hybrid gradient method with reflected Halpern steps.
That only suggests prices. `bound` holds for any prices at all, and is worked out in whole
numbers, so neither slow convergence nor rounding can make it wrong.
"""

from typing import NamedTuple

from solver.kernels import HUGE, Floats, Ints
from solver.kernels.market import Market

# Whole prices are in these parts of one lesson or conflict.
UNIT = 1 << 20
_DEAREST = 1 << 16


class Relaxation(NamedTuple):
    market: Market
    # By option: the latest share, the point that steps start from, and the anchor of that point.
    share: Floats
    share_point: Floats
    share_anchor: Floats
    # By cell, likewise.
    price: Floats
    price_point: Floats
    price_anchor: Floats
    load: Floats
    price_step: Floats
    whole_price: Ints
    # By lesson.
    share_step: Floats
    water_line: Floats
    # Single numbers.
    age: Ints
    balance: Floats


def _project(r: Relaxation, lesson: int, first: int, last: int, top: float) -> float:
    """The line above which the lesson's shares add up to 1, by Newton's method from the last."""
    line, known = max(min(r.water_line[lesson], top - 1e-9), top - 1.0), 0
    for _pass in range(first, last + 1):
        total, count = 0.0, 0
        for option in range(first, last):
            above = r.share[option] > line
            total += r.share[option] if above else 0.0
            count += above
        if count == known:
            break
        line, known = (total - 1.0) / count, count
    r.water_line[lesson] = line
    return line


def _move_shares(r: Relaxation, keep: float) -> None:
    m = r.market
    for lesson in range(m.lessons[0]):
        first, last = m.options_from[lesson], m.options_from[lesson + 1]
        step, top = r.share_step[lesson] / r.balance[0], -1e300
        for option in range(first, last):
            cost = float(m.cost[option])
            for entry in range(m.loads_from[option], m.loads_from[option + 1]):
                cost += r.price_point[m.loads[entry]]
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


def _move_prices(r: Relaxation, keep: float) -> None:
    m = r.market
    for cell in range(m.cells[0]):
        step, weight = r.price_step[cell] * r.balance[0], float(m.weight[cell])
        wanted = r.price_point[cell] + step * r.load[cell]
        # Between k - 1 and k times its weight, the price is that of a cell with k lessons.
        price = 0.0
        if wanted > step:
            full = float(int(wanted / (weight + step)))
            price = max(wanted - (full + 1.0) * step, full * weight)
        r.load[cell], r.price[cell] = 0.0, price
        ahead = 2.0 * price - r.price_point[cell]
        r.price_point[cell] = keep * ahead + (1.0 - keep) * r.price_anchor[cell]


def iterate(r: Relaxation, steps: int) -> int:
    for _step in range(steps):
        r.age[0] += 1
        keep = r.age[0] / (r.age[0] + 1.0)
        _move_shares(r, keep)
        _move_prices(r, keep)
    return steps


def restart(r: Relaxation, _unused: int) -> int:
    """Anchor at the latest shares and prices."""
    m = r.market
    r.age[0] = 0
    for lesson in range(m.lessons[0]):
        widest = 1
        for option in range(m.options_from[lesson], m.options_from[lesson + 1]):
            r.share_point[option] = r.share_anchor[option] = r.share[option]
            widest = max(widest, m.loads_from[option + 1] - m.loads_from[option])
        r.share_step[lesson] = 1.0 / widest
    for cell in range(m.cells[0]):
        r.price_point[cell] = r.price_anchor[cell] = r.price[cell]
        r.price_step[cell] = 1.0 / max(m.buyers_from[cell + 1] - m.buyers_from[cell], 1)
    return 0


def outlay(m: Market, whole_price: Ints, option: int) -> int:
    total = m.cost[option] * UNIT
    for entry in range(m.loads_from[option], m.loads_from[option + 1]):
        total += whole_price[m.loads[entry]]
    return total


def profit(weight: int, price: int, load: int) -> int:
    return price * load - weight * UNIT * (load * (load - 1) // 2)


def best_profit(weight: int, price: int) -> int:
    return profit(weight, price, price // (weight * UNIT) + 1)


def bound(r: Relaxation, _unused: int) -> int:
    """In UNITs: each lesson pays at least its cheapest option, and no cell makes more profit."""
    m, total = r.market, 0
    for cell in range(m.cells[0]):
        r.whole_price[cell] = int(min(r.price[cell], _DEAREST) * UNIT)
        total -= best_profit(m.weight[cell], r.whole_price[cell])
    for lesson in range(m.lessons[0]):
        cheapest = HUGE
        for option in range(m.options_from[lesson], m.options_from[lesson + 1]):
            cheapest = min(cheapest, outlay(m, r.whole_price, option))
        total += cheapest
    return total


def value(r: Relaxation, _unused: int) -> int:
    """In UNITs, what the latest shares cost. No prices will ever prove more."""
    m, total = r.market, 0.0
    for option in range(m.options_from[m.lessons[0]]):
        total += m.cost[option] * r.share[option]
    for cell in range(m.cells[0]):
        load = 0.0
        for entry in range(m.buyers_from[cell], m.buyers_from[cell + 1]):
            load += r.share[m.buyers[entry]]
        full = float(int(load))
        total += m.weight[cell] * full * (load - (full + 1.0) / 2.0)
    return int(total * UNIT)

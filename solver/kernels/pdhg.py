"""Prices for the market's cells, from its linear relaxation, and the bound that they prove.

The relaxation is solved by the primal-dual hybrid gradient method with reflected Halpern steps.
That only suggests prices. `bound` holds for any prices at all, and is worked out in whole
numbers, so neither slow convergence nor rounding can make it wrong.
"""

from typing import NamedTuple

from solver.kernels import HUGE, Floats, Ints
from solver.kernels.relaxation import Market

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


def _above(r: Relaxation, first: int, last: int, line: float) -> tuple[float, int]:
    total, count = 0.0, 0
    for cell in range(first, last):
        if r.price[cell] > line:
            total += r.price[cell] - line
            count += 1
    return total, count


def _discount(r: Relaxation, first: int, last: int, step: float) -> float:
    """What to take off a group's wanted prices: `step` times the load that their sum stands for.

    A sum between k - 1 and k times the weight stands for k lessons.
    """
    weight, load = r.market.weight[first], 1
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


def _move_prices(r: Relaxation, keep: float) -> None:
    m, first = r.market, 0
    while first < m.cells[0]:
        last, step = first + m.width[first], r.price_step[first] * r.balance[0]
        for cell in range(first, last):
            r.price[cell] = r.price_point[cell] + step * r.load[cell]
        discount = _discount(r, first, last, step)
        for cell in range(first, last):
            r.load[cell], r.price[cell] = 0.0, max(r.price[cell] - discount, 0.0)
            ahead = 2.0 * r.price[cell] - r.price_point[cell]
            r.price_point[cell] = keep * ahead + (1.0 - keep) * r.price_anchor[cell]
        first = last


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
    first = 0
    while first < m.cells[0]:
        last, busiest = first + m.width[first], 1
        for cell in range(first, last):
            r.price_point[cell] = r.price_anchor[cell] = r.price[cell]
            busiest = max(busiest, m.buyers_from[cell + 1] - m.buyers_from[cell])
        r.price_step[first], first = 1.0 / busiest, last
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
    """In UNITs: each lesson pays at least its cheapest option, and no group makes more profit."""
    m, total, first = r.market, 0, 0
    while first < m.cells[0]:
        last, price = first + m.width[first], 0
        for cell in range(first, last):
            r.whole_price[cell] = int(min(r.price[cell], _DEAREST) * UNIT)
            price += r.whole_price[cell]
        total -= best_profit(m.weight[first], price)
        first = last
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
    first = 0
    while first < m.cells[0]:
        last, fullest = first + m.width[first], 0.0
        for cell in range(first, last):
            load = 0.0
            for entry in range(m.buyers_from[cell], m.buyers_from[cell + 1]):
                load += r.share[m.buyers[entry]]
            fullest = max(fullest, load)
        whole = float(int(fullest))
        total += m.weight[first] * whole * (fullest - (whole + 1.0) / 2.0)
        first = last
    return int(total * UNIT)

"""From the relaxation's duals to a whole timetable, by a search with growing penalties.

A choice costs the bound, plus its options' reduced costs, plus what its cells lack of their largest
surplus. So the duals show where a timetable breaks complementary slackness. The search picks one
such fault and makes the best move that touches it. If none gains, the fault's penalty grows until
one does. Where there is no fault nothing moves, however large the term.

Every group of the model has to be a single cell.
"""

from typing import NamedTuple

from solver.kernels import HUGE, NONE, Floats, Ints, roll
from solver.kernels.pdhg import UNIT, lagrangian_cost, largest_surplus, surplus
from solver.kernels.relaxation import Model

# From a low start, trading an old fault for several new ones would pay, and faults would spread.
LEAST_PENALTY = 20 * UNIT
_PENALTY = 2 * UNIT
_NOISE = UNIT // 4
# In steps: how long a lesson rests after a move, and how soon penalties fade by a quarter.
_REST = 3
_MEMORY = 20_000


class Repair(NamedTuple):
    model: Model
    whole_dual: Ints
    share: Floats
    # By option.
    reduced_cost: Ints
    # By lesson: its option, the same in the cheapest choice so far, and when it may move again.
    chosen: Ints
    best: Ints
    free_at: Ints
    # By cell: its load, the loads that are no fault, and the score of one lesson more or less.
    load: Ints
    fewest: Ints
    most: Ints
    one_more: Ints
    one_less: Ints
    # By item: the cells, and after them the lessons.
    penalty: Ints
    place_in_faults: Ints
    faults: Ints
    # Single numbers.
    fault_count: Ints
    tolerance: Ints  # A reduced cost up to this is no fault.
    reach: Ints  # Options with this much are not tried.
    cost: Ints
    best_cost: Ints
    target: Ints
    clock: Ints
    dice: Ints


def _mark(r: Repair, item: int, faulty: bool) -> None:
    place = r.place_in_faults[item]
    if faulty and place == NONE:
        r.faults[r.fault_count[0]] = item
        r.place_in_faults[item] = r.fault_count[0]
        r.fault_count[0] += 1
    elif not faulty and place != NONE:
        r.fault_count[0] -= 1
        last = r.faults[r.fault_count[0]]
        r.faults[place] = last
        r.place_in_faults[last] = place
        r.place_in_faults[item] = NONE


def _step_up(r: Repair, cell: int, load: int) -> int:
    """What the score gains when the cell's load goes from `load` to one more."""
    change = r.model.weight[cell] * UNIT * load - r.whole_dual[cell]
    if load < r.fewest[cell]:
        return change - r.penalty[cell]
    return change + r.penalty[cell] if load >= r.most[cell] else change


def _refresh(r: Repair, cell: int) -> None:
    load = r.load[cell]
    r.one_more[cell] = _step_up(r, cell, load)
    r.one_less[cell] = -_step_up(r, cell, load - 1)
    _mark(r, cell, load < r.fewest[cell] or load > r.most[cell])


def _own_score(r: Repair, lesson: int, option: int) -> int:
    reduced_cost = r.reduced_cost[option]
    return (
        reduced_cost + r.penalty[r.model.cells[0] + lesson]
        if reduced_cost > r.tolerance[0]
        else reduced_cost
    )


def change_of(r: Repair, option: int) -> int:
    """What the score would gain if the option's lesson took it instead."""
    m = r.model
    lesson = m.lesson[option]
    old = r.chosen[lesson]
    change = _own_score(r, lesson, option) - _own_score(r, lesson, old)
    for entry in range(m.loads_from[old], m.loads_from[old + 1]):
        change += r.one_less[m.loads[entry]]
    related = m.room[old] == m.room[option] or m.meeting[old] == m.meeting[option]
    for entry in range(m.loads_from[option], m.loads_from[option + 1]):
        cell = m.loads[entry]
        change += r.one_more[cell]
        for other in range(m.loads_from[old], m.loads_from[old + 1] if related else 0):
            if m.loads[other] == cell:
                change -= r.one_more[cell] + r.one_less[cell]
    return change


def _shift(r: Repair, option: int, sign: int) -> None:
    m = r.model
    r.cost[0] += sign * m.cost[option]
    for entry in range(m.loads_from[option], m.loads_from[option + 1]):
        cell = m.loads[entry]
        r.cost[0] += sign * m.weight[cell] * min(r.load[cell], r.load[cell] + sign)
        r.load[cell] += sign
        _refresh(r, cell)


def choose(r: Repair, option: int) -> int:
    lesson = r.model.lesson[option]
    _shift(r, r.chosen[lesson], -1)
    _shift(r, option, 1)
    r.chosen[lesson] = option
    r.free_at[lesson] = r.clock[0] + _REST
    _mark(r, r.model.cells[0] + lesson, r.reduced_cost[option] > r.tolerance[0])
    return option


def _judge(r: Repair) -> None:
    """Decide afresh what counts as a fault."""
    m = r.model
    for cell in range(m.cells[0]):
        weight = m.weight[cell]
        dual = r.whole_dual[cell]
        enough = largest_surplus(weight, dual) - r.tolerance[0]
        fewest = most = dual // (weight * UNIT) + 1
        while fewest and surplus(weight, dual, fewest - 1) >= enough:
            fewest -= 1
        while surplus(weight, dual, most + 1) >= enough:
            most += 1
        r.fewest[cell] = fewest
        r.most[cell] = most
        _refresh(r, cell)
    for lesson in range(m.lessons[0]):
        _mark(r, m.cells[0] + lesson, r.reduced_cost[r.chosen[lesson]] > r.tolerance[0])


def _keep_if_best(r: Repair) -> None:
    if r.cost[0] < r.best_cost[0]:
        r.best_cost[0] = r.cost[0]
        for lesson in range(r.model.lessons[0]):
            r.best[lesson] = r.chosen[lesson]


def round_shares(r: Repair, _unused: int) -> int:
    """Start from the option of which each lesson has the largest share."""
    m = r.model
    for lesson in range(m.lessons[0]):
        cheapest = HUGE
        favourite = m.options_from[lesson]
        for option in range(m.options_from[lesson], m.options_from[lesson + 1]):
            r.reduced_cost[option] = lagrangian_cost(m, r.whole_dual, option)
            cheapest = min(cheapest, r.reduced_cost[option])
            if r.share[option] > r.share[favourite]:
                favourite = option
        for option in range(m.options_from[lesson], m.options_from[lesson + 1]):
            r.reduced_cost[option] -= cheapest
        r.chosen[lesson] = favourite
        _shift(r, favourite, 1)
    _judge(r)
    _keep_if_best(r)
    return r.best_cost[0]


def _consider(r: Repair, option: int, least: int, best: int) -> tuple[int, int]:
    lesson = r.model.lesson[option]
    if (
        r.reduced_cost[option] >= r.reach[0]
        or option == r.chosen[lesson]
        or r.clock[0] < r.free_at[lesson]
    ):
        return least, best
    change = change_of(r, option) + roll(r.dice, _NOISE)
    return (change, option) if change < least else (least, best)


def _best_move(r: Repair, item: int) -> int:
    m = r.model
    least = 0
    best = NONE
    if item >= m.cells[0]:
        lesson = item - m.cells[0]
        for option in range(m.options_from[lesson], m.options_from[lesson + 1]):
            least, best = _consider(r, option, least, best)
        return best
    for entry in range(m.users_from[item], m.users_from[item + 1]):
        user = m.users[entry]
        lesson = m.lesson[user]
        if r.load[item] < r.fewest[item]:
            least, best = _consider(r, user, least, best)
        elif r.chosen[lesson] == user:
            for option in range(m.options_from[lesson], m.options_from[lesson + 1]):
                least, best = _consider(r, option, least, best)
    return best


def _penalise(r: Repair, item: int, penalty: int) -> None:
    r.penalty[item] = penalty
    if item < r.model.cells[0]:
        _refresh(r, item)


def mend(r: Repair, steps: int) -> int:
    """Take that many steps, or fewer if the target is met. Returns the least cost so far."""
    items = r.model.cells[0] + r.model.lessons[0]
    for _step in range(steps):
        while r.best_cost[0] > r.target[0] and not r.fault_count[0] and r.tolerance[0]:
            r.tolerance[0] //= 2
            _judge(r)
        if r.best_cost[0] <= r.target[0] or not r.fault_count[0]:
            break
        r.clock[0] += 1
        if r.clock[0] % max(items, _MEMORY) == 0:
            for item in range(items):
                if r.penalty[item] > LEAST_PENALTY:
                    _penalise(r, item, (3 * r.penalty[item] + LEAST_PENALTY) // 4)
        item = r.faults[roll(r.dice, r.fault_count[0])]
        option = _best_move(r, item)
        if option != NONE:
            choose(r, option)
            _keep_if_best(r)
        else:
            _penalise(r, item, r.penalty[item] + _PENALTY)
    return r.best_cost[0]

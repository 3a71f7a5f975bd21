"""A search for a choice in a core that breaks no row, with weights that grow on stubborn rows.

Its caller makes the core so narrow, and so many rows exact, that any such choice is a good one.
"""

from typing import NamedTuple

from solver.kernels import HUGE, NONE, Ints, roll
from solver.kernels.pricing import Prices

# Of a long row, such as the limit on an earlier criterion, a step looks at only so many options.
_MOST_USERS = 200


class Mending(NamedTuple):
    prices: Prices
    # By option of the core.
    item: Ints
    free_at: Ints
    reluctance: Ints  # Its reduced cost, in grains.
    # By item.
    chosen: Ints
    # By row of the core: its options and their factors, and the state of the search.
    users_from: Ints
    users: Ints
    user_factor: Ints
    load: Ints
    weight: Ints
    place_in_broken: Ints
    broken: Ints
    # Single numbers.
    grain: Ints
    broken_count: Ints
    fewest_broken: Ints
    clock: Ints
    dice: Ints


def _breach(m: Mending, row: int, load: int) -> int:
    excess = load - m.prices.core.limit[row]
    return abs(excess) if m.prices.core.exact[row] else max(excess, 0)


def _note(m: Mending, row: int) -> None:
    at = m.place_in_broken[row]
    if _breach(m, row, m.load[row]):
        if at == NONE:
            m.place_in_broken[row], m.broken[m.broken_count[0]] = m.broken_count[0], row
            m.broken_count[0] += 1
    elif at != NONE:
        m.broken_count[0] -= 1
        last = m.broken[m.broken_count[0]]
        m.broken[at], m.place_in_broken[last] = last, at
        m.place_in_broken[row] = NONE


def _shift(m: Mending, option: int, sign: int) -> None:
    core = m.prices.core
    for entry in range(core.entries_from[option], core.entries_from[option + 1]):
        m.load[core.row[entry]] += sign * core.factor[entry]


def _harm(m: Mending, option: int) -> int:
    """What the option would add to the weighted breaches, while its item has none."""
    core = m.prices.core
    total = m.reluctance[option]
    for entry in range(core.entries_from[option], core.entries_from[option + 1]):
        row = core.row[entry]
        after = _breach(m, row, m.load[row] + core.factor[entry])
        total += m.weight[row] * (after - _breach(m, row, m.load[row]))
    return total


def _choose(m: Mending, option: int) -> None:
    core, old = m.prices.core, m.chosen[m.item[option]]
    _shift(m, old, -1)
    _shift(m, option, 1)
    m.chosen[m.item[option]] = option
    m.free_at[old] = m.clock[0] + 2 + roll(m.dice, 4)
    for entry in range(core.entries_from[old], core.entries_from[old + 1]):
        _note(m, core.row[entry])
    for entry in range(core.entries_from[option], core.entries_from[option + 1]):
        _note(m, core.row[entry])


def _index_rows(m: Mending) -> None:
    core = m.prices.core
    options = core.options_from[core.items[0]]
    for entry in range(core.entries_from[options]):
        m.users_from[core.row[entry]] += 1
    for row in range(core.rows[0]):
        m.users_from[row + 1] += m.users_from[row]
    for option in range(options):
        for entry in range(core.entries_from[option], core.entries_from[option + 1]):
            m.users_from[core.row[entry]] -= 1
            at = m.users_from[core.row[entry]]
            m.users[at], m.user_factor[at] = option, core.factor[entry]


def start(m: Mending, _unused: int) -> int:
    """Each item takes its option of the largest share. Returns the number of broken rows."""
    s, core = m.prices, m.prices.core
    _index_rows(m)
    for item in range(core.items[0]):
        best = core.options_from[item]
        for option in range(core.options_from[item], core.options_from[item + 1]):
            m.item[option] = item
            m.reluctance[option] = s.reduced_cost[s.option_origin[option]] // m.grain[0]
            if s.share[s.option_origin[option]] > s.share[s.option_origin[best]]:
                best = option
        m.chosen[item] = best
        _shift(m, best, 1)
    for row in range(core.rows[0]):
        _note(m, row)
    m.fewest_broken[0] = m.broken_count[0]
    return m.broken_count[0]


def _best_move(m: Mending, row: int) -> tuple[int, int]:
    """Of the moves that bring the row nearer its limit, the least harmful, and its harm."""
    core = m.prices.core
    too_high = m.load[row] > core.limit[row]
    least, best, ties = HUGE, NONE, 0
    count = m.users_from[row + 1] - m.users_from[row]
    offset = roll(m.dice, count)
    for step in range(min(count, _MOST_USERS)):
        at = m.users_from[row] + (offset + step) % count
        user = m.users[at]
        item = m.item[user]
        old = m.chosen[item]
        must_leave = (m.user_factor[at] > 0) == too_high
        if must_leave != (user == old):
            continue
        first = core.options_from[item] if must_leave else user
        last = core.options_from[item + 1] if must_leave else user + 1
        _shift(m, old, -1)
        present = _harm(m, old)
        for option in range(first, last):
            if option != old and m.free_at[option] <= m.clock[0]:
                harm = _harm(m, option) - present
                ties = 1 if harm < least else ties + (harm == least)
                if harm < least or (harm == least and not roll(m.dice, ties)):
                    least, best = harm, option
        _shift(m, old, 1)
    return best, least


def mend(m: Mending, steps: int) -> int:
    """Returns the number of rows that are still broken."""
    for _step in range(steps):
        if not m.broken_count[0]:
            break
        m.clock[0] += 1
        row = m.broken[roll(m.dice, m.broken_count[0])]
        option, harm = _best_move(m, row)
        if harm >= 0:
            m.weight[row] += 1
        if harm <= 0:
            _choose(m, option)
            m.fewest_broken[0] = min(m.fewest_broken[0], m.broken_count[0])
    return m.broken_count[0]

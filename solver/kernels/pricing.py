"""What any duals prove about a program, in whole numbers, and the core of options that they leave.

A choice costs the bound, plus its options' reduced costs, plus each row's dual times its slack.
"""

from typing import NamedTuple

from solver.kernels import HUGE, NONE, Floats, Ints
from solver.kernels.program import Program

UNIT = 1 << 20
# No sum may come near the end of 64 bits.
_LARGEST_SUM = float(1 << 40)


class Prices(NamedTuple):
    program: Program
    # The program less some options, and less the rows that the rest cannot break.
    core: Program
    # By option of the program.
    alive: Ints
    reduced_cost: Ints
    share: Floats
    # By row of the program.
    dual: Floats
    whole_dual: Ints
    reach: Ints
    reached_by: Ints
    item_reach: Ints
    core_row: Ints
    # For each option and each row of the core, its number in the program.
    option_origin: Ints
    row_origin: Ints


def _round_duals(s: Prices) -> None:
    p = s.program
    size = 0.0
    for row in range(p.rows[0]):
        size += abs(s.dual[row]) * (abs(p.limit[row]) + 1)
    for entry in range(p.entries_from[p.options_from[p.items[0]]]):
        size += abs(s.dual[p.row[entry]] * p.factor[entry])
    for row in range(p.rows[0]):
        usable = size < _LARGEST_SUM and (p.exact[row] or s.dual[row] > 0.0)
        s.whole_dual[row] = int(s.dual[row] * UNIT) if usable else 0


def price(s: Prices, _unused: int) -> int:
    """In UNITs, a bound on every choice of living options. It sets their reduced costs."""
    p = s.program
    _round_duals(s)
    total = 0
    for row in range(p.rows[0]):
        total -= s.whole_dual[row] * p.limit[row]
    for item in range(p.items[0]):
        least = HUGE
        for option in range(p.options_from[item], p.options_from[item + 1]):
            if s.alive[option]:
                cost = p.cost[option] * UNIT
                for entry in range(p.entries_from[option], p.entries_from[option + 1]):
                    cost += s.whole_dual[p.row[entry]] * p.factor[entry]
                s.reduced_cost[option] = cost
                least = min(least, cost)
        if least == HUGE:
            return HUGE
        for option in range(p.options_from[item], p.options_from[item + 1]):
            s.reduced_cost[option] = s.reduced_cost[option] - least if s.alive[option] else HUGE
        total += least
    return total


def rule_out(s: Prices, slack: int) -> int:
    """Drop the options that no choice within `slack` of the bound has. Returns how many live."""
    count = 0
    for option in range(s.program.options_from[s.program.items[0]]):
        s.alive[option] = s.reduced_cost[option] <= slack
        count += s.alive[option]
    return count


def _pick_options(s: Prices, most: int) -> int:
    """Also finds each row's `reach`: the largest sum that the picked options could give it."""
    p = s.program
    count = 0
    for item in range(p.items[0]):
        for option in range(p.options_from[item], p.options_from[item + 1]):
            if s.alive[option] and (s.reduced_cost[option] <= most or s.share[option] > 0.0):
                s.option_origin[count] = option
                count += 1
                for entry in range(p.entries_from[option], p.entries_from[option + 1]):
                    row = p.row[entry]
                    if s.reached_by[row] != item:
                        s.reached_by[row], s.item_reach[row] = item, 0
                    gain = max(p.factor[entry] - s.item_reach[row], 0)
                    s.item_reach[row] += gain
                    s.reach[row] += gain
        s.core.options_from[item + 1] = count
    return count


def select(s: Prices, most: int) -> int:
    """Make a core of the options that have a share, or a reduced cost of at most `most`."""
    p, core = s.program, s.core
    for row in range(p.rows[0]):
        s.reach[row], s.reached_by[row], s.core_row[row] = 0, NONE, NONE
    options = _pick_options(s, most)
    rows = 0
    for row in range(p.rows[0]):
        if p.exact[row] or s.reach[row] > p.limit[row] or s.dual[row] != 0.0:
            s.core_row[row], s.row_origin[rows] = rows, row
            core.limit[rows], core.exact[rows] = p.limit[row], p.exact[row]
            rows += 1
    core.rows[0] = rows
    at = 0
    for option in range(options):
        origin = s.option_origin[option]
        core.cost[option] = p.cost[origin]
        for entry in range(p.entries_from[origin], p.entries_from[origin + 1]):
            if s.core_row[p.row[entry]] != NONE:
                core.row[at], core.factor[at] = s.core_row[p.row[entry]], p.factor[entry]
                at += 1
        core.entries_from[option + 1] = at
    return options


def tighten(s: Prices, most: int) -> int:
    """Make exact the rows of the core in which any slack costs more than `most`."""
    for row in range(s.core.rows[0]):
        s.core.exact[row] |= s.whole_dual[s.row_origin[row]] > most
    return 0

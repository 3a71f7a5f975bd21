"""The schedule of one room on one day that is worth most, at given prices for the meetings.

A schedule is worth its meetings' prices less its conflicts. The search is a Russian doll search:
it solves the last meeting alone, then the last two, and so on, and each answer bounds the next.
"""

from typing import NamedTuple

from solver.kernels import Ints
from solver.kernels.pdhg import UNIT

# What a pair costs where no clash is allowed: more than any price.
_FORBIDDEN = 1 << 50


class Pricing(NamedTuple):
    # By group of interchangeable meetings. Prices are in UNITs.
    start: Ints
    end: Ints
    early_weeks: Ints
    late_weeks: Ints
    size: Ints
    price: Ints
    # By pool of interchangeable rooms: its groups, earliest first.
    groups_from: Ints
    groups: Ints
    # Single numbers.
    may_clash: Ints
    effort: Ints  # The nodes that the dolls of one cluster share.
    width: Ints  # How many items there is space for.
    # The answer: the groups in the best schedule found, and their number.
    schedule: Ints
    length: Ints
    # By item, which is a meeting worth a look: its group; and the same for one cluster of them.
    waiting: Ints
    item: Ints
    ceiling: Ints  # No schedule of this item and later ones is worth more.
    pair: Ints
    # By depth: the item taken, the worth so far, and the items that could still add to it.
    taken: Ints
    worth: Ints
    cursor: Ints
    listed: Ints
    rest: Ints
    candidate: Ints
    gain: Ints
    margin: Ints  # What the item taken there adds to all the others.
    best: Ints
    best_length: Ints


def _pair_cost(p: Pricing, one: int, other: int) -> int:
    slots = min(p.end[one], p.end[other]) - max(p.start[one], p.start[other])
    early = p.early_weeks[one] & p.early_weeks[other]
    if slots <= 0 or not early | p.late_weeks[one] & p.late_weeks[other]:
        return 0
    return slots * UNIT if p.may_clash[0] else _FORBIDDEN


def _outdoes(p: Pricing, one: int, other: int) -> bool:
    """Whether it pays as much for a part of the other's time."""
    return (
        p.price[one] >= p.price[other]
        and p.start[one] >= p.start[other]
        and p.end[one] <= p.end[other]
        and not p.early_weeks[one] & ~p.early_weeks[other]
        and not p.late_weeks[one] & ~p.late_weeks[other]
    )


def _gather(p: Pricing, pool: int) -> int:
    """List the meetings that a best schedule may need. Returns their number."""
    count = 0
    for entry in range(p.groups_from[pool], p.groups_from[pool + 1]):
        group = p.groups[entry]
        own = _pair_cost(p, group, group)
        copies = min(p.size[group], (p.price[group] + own - 1) // own)
        if copies and not p.may_clash[0]:
            kept = 0
            for at in range(count):
                if _outdoes(p, p.waiting[at], group):
                    copies = 0
                if not copies or not _outdoes(p, group, p.waiting[at]):
                    p.waiting[kept] = p.waiting[at]
                    kept += 1
            count = kept
        for _copy in range(copies):
            p.waiting[count] = group
            count += 1
    return count


def _split_off(p: Pricing, waiting: int) -> int:
    """Move to `item` the first that waits, with all that clashes link to it. Returns how many."""
    for at in range(waiting):
        p.margin[at] = at == 0
    p.taken[0] = 0
    reached = 1
    done = 0
    while done < reached:
        for at in range(waiting):
            if not p.margin[at] and _pair_cost(p, p.waiting[p.taken[done]], p.waiting[at]):
                p.margin[at] = 1
                p.taken[reached] = at
                reached += 1
        done += 1
    items = 0
    for at in range(waiting):
        if p.margin[at]:
            p.item[items] = p.waiting[at]
            items += 1
        else:
            p.waiting[at - items] = p.waiting[at]
    return items


def _take(p: Pricing, depth: int, at: int) -> bool:
    """Go one deeper with that candidate, unless an item taken before would then add nothing."""
    width = p.width[0]
    row = depth * width
    item = p.candidate[row + at]
    pairs = item * width
    for earlier in range(depth):
        margin = p.margin[row + earlier] - p.pair[pairs + p.taken[earlier]]
        if margin <= 0:
            return False
        p.margin[row + width + earlier] = margin
    p.margin[row + width + depth] = p.gain[row + at]
    p.taken[depth] = item
    count = rest = 0
    for later in range(row + at + 1, row + p.listed[depth]):
        gain = p.gain[later] - p.pair[pairs + p.candidate[later]]
        p.candidate[row + width + count] = p.candidate[later]
        p.gain[row + width + count] = gain
        count += gain > 0
        rest += max(gain, 0)
    p.worth[depth + 1] = p.worth[depth] + p.gain[row + at]
    p.cursor[depth + 1] = 0
    p.listed[depth + 1] = count
    p.rest[depth + 1] = rest
    return True


def _open_doll(p: Pricing, first: int, best: int) -> tuple[int, bool]:
    """The most that is found with `first` and later items, and whether that is the most."""
    _take(p, 0, first)
    depth = 1
    nodes = 0
    while depth and nodes * p.listed[0] < p.effort[0]:
        if p.worth[depth] > best:
            best = p.worth[depth]
            p.best_length[0] = depth
            for each in range(depth):
                p.best[each] = p.taken[each]
        at = p.cursor[depth]
        place = depth * p.width[0] + at
        needed = best - p.worth[depth]
        if at == p.listed[depth] or min(p.rest[depth], p.ceiling[p.candidate[place]]) <= needed:
            depth -= 1
            continue
        item = p.candidate[place]
        p.cursor[depth] += 1
        p.rest[depth] -= p.gain[place]
        lost = p.price[p.item[item]] - p.gain[place]
        is_copy = at > 0 and p.item[p.candidate[place - 1]] == p.item[item]
        if not is_copy and p.ceiling[item] - lost > needed and _take(p, depth, at):
            nodes += 1
            depth += 1
    return best, depth == 0


def _search(p: Pricing, items: int) -> int:
    """Add the cluster's best to the schedule. Returns a worth that none exceeds."""
    for one in range(items):
        p.candidate[one] = one
        p.gain[one] = p.price[p.item[one]]
        for other in range(items):
            p.pair[one * p.width[0] + other] = _pair_cost(p, p.item[one], p.item[other])
    p.listed[0] = items
    p.ceiling[items] = p.best_length[0] = best = 0
    for first in range(items - 1, -1, -1):
        best, finished = _open_doll(p, first, best)
        later = p.ceiling[first + 1]
        p.ceiling[first] = max(best, later) if finished else later + p.gain[first]
    for each in range(p.best_length[0]):
        p.schedule[p.length[0]] = p.item[p.best[each]]
        p.length[0] += 1
    return p.ceiling[0]


def best_schedule(p: Pricing, pool: int) -> int:
    """Fill `schedule`. Returns a worth that no schedule exceeds, however little the effort."""
    p.length[0] = ceiling = 0
    waiting = _gather(p, pool)
    while waiting:
        items = _split_off(p, waiting)
        waiting -= items
        for beyond in range(p.width[0], items):
            ceiling += p.price[p.item[beyond]]
        ceiling += _search(p, min(items, p.width[0]))
    return ceiling

"""Combinatorial lower bounds on the lessons left over, and on conflicts (section 5.2)."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import combinations

from solver.bounds.matching import Matching
from solver.bounds.regular import regular_subset
from solver.runtime.budget import Budget
from solver.state.decompose import components
from solver.state.demands import Candidate, Demand, When, candidates_of, members, telling_weeks


def least_loss(demands: Sequence[Demand], objective: str, budget: Budget) -> int:
    """No timetable has fewer lessons in overflow, or fewer conflicts, than this."""
    lessons = max(peak_bound(demands, budget), paper_bound(demands, budget))
    # Dropping one lesson of each clashing pair leaves no conflict, so there are at least as
    # many pairs as lessons that cannot be placed.
    return lessons * _cheapest_clash(demands) if lessons and objective == "conflicts" else lessons


def paper_bound(demands: Sequence[Demand], budget: Budget) -> int:
    """What the regular demands alone leave over, and one more for some irregular ones.

    An irregular demand adds one if every way to meet it costs the regular demands a lesson.
    Two such lessons might be the same one, unless they are lost in different components.
    """
    regular = regular_subset(demands)
    matching = Matching(regular, lambda candidate: candidate.when, budget)
    homes: dict[When, set[int]] = defaultdict(set)
    for number, component in enumerate(components(regular)):
        for candidate in candidates_of(component):
            homes[candidate.when].add(number)
    touched = {
        when: [block for block in homes if when.conflicts(block)]
        for when in {candidate.when for candidate in candidates_of(demands)}
        if not budget.spent()
    }

    def harms(candidate: Candidate) -> bool:
        blocks = touched[candidate.when]
        return not any(
            budget.spent() or matching.can_spare(room, blocks)
            for room in members(candidate.clear_rooms)
        )

    def reach(candidate: Candidate) -> set[int]:
        return {number for block in touched[candidate.when] for number in homes[block]}

    bound = matching.unmatched
    matched = set(regular)
    charged: set[int] = set()
    for demand in demands:
        if demand in matched or budget.spent():
            continue
        harmful = [c for c in demand.candidates if charged.isdisjoint(reach(c)) and harms(c)]
        if len(demand.candidates) - len(harmful) < demand.lessons:
            bound += 1
            charged.update(*map(reach, harmful))
    return bound


def peak_bound(demands: Sequence[Demand], budget: Budget) -> int:
    """The same flow over all demands, each meeting needing its room only at its busiest moment."""
    uses = Counter(candidate.when for candidate in candidates_of(demands))
    weeks = telling_weeks({when.weeks for when in uses})

    def moments(when: When) -> list[tuple[int, int, int]]:
        held = [week for week in weeks if week & when.weeks]
        return [(when.day, slot, week) for slot in range(when.start, when.end) for week in held]

    load: Counter[tuple[int, int, int]] = Counter()
    for when, count in uses.items():
        for moment in moments(when):
            load[moment] += count
    peak = {when: max(moments(when), key=load.__getitem__) for when in uses}
    return Matching(demands, lambda candidate: peak[candidate.when], budget).unmatched


def _cheapest_clash(demands: Sequence[Demand]) -> int:
    spans = {candidate.when._replace(weeks=1) for candidate in candidates_of(demands)}
    cheapest = min(when.duration for when in spans)
    for first, second in combinations(spans, 2):
        if cheapest == 1:
            break
        cheapest = min(cheapest, first.conflicts(second) or cheapest)
    return cheapest

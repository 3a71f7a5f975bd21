"""The figures that tiers and turns put in order, and what is proven of them."""

from collections import Counter
from collections.abc import Sequence
from itertools import accumulate
from operator import le, mul
from typing import NamedTuple

from solver.model.problem import Problem
from solver.model.tiers import has_tiers
from solver.state.demands import Demand, candidates_of
from solver.state.timetable import Timetable

Losses = tuple[int, ...]


def is_ranked(problem: Problem, objective: str) -> bool:
    """Whether the main figure is several, in order."""
    return objective == "turns" or (objective == "lessons" and has_tiers(problem))


class Inequality(NamedTuple):
    """The first figures, so weighted, add up to `least` or more. The last weight is 1.

    It holds for each timetable whose first figures are at most those `given`.
    """

    weights: tuple[int, ...]
    least: int
    given: Losses = ()


def alone(rung: int) -> tuple[int, ...]:
    """The weights that pick out one figure."""
    return (*[0] * rung, 1)


class Ladder:
    """A component's figures, most important first; less is better.

    Each tier has a rung: the lessons left out of it and of those before it. So rung `whole`
    is the overflow. With turns, one more rung counts the fortnightly lessons.
    """

    def __init__(self, demands: Sequence[Demand]) -> None:
        self.tiers = sorted({demand.tier for demand in demands})
        self.whole = len(self.tiers) - 1
        self.has_turns = any(candidate.turn for candidate in candidates_of(demands))
        self.rungs = range(len(self.tiers) + self.has_turns)
        self._known: list[Inequality] = []

    def losses(self, timetable: Timetable) -> Losses:
        left_out = Counter(candidate.demand.tier for candidate in timetable.overflow)
        losses = tuple(accumulate(left_out[tier] for tier in self.tiers))
        return (*losses, timetable.fortnightly) if self.has_turns else losses

    def learn(self, inequality: Inequality) -> None:
        self._known.append(inequality)

    def floor(self, rung: int, losses: Losses) -> int:
        """No timetable gets below it, among those that are no worse on any earlier rung."""
        earlier = losses[:rung]
        floors = [
            least - sum(map(mul, weights, earlier))
            for weights, least, given in self._known
            if len(weights) == rung + 1 and all(map(le, earlier, given))
        ]
        return max([0, *floors])

    def settled(self, losses: Losses) -> int:
        """How many rungs, from the first, are proven best."""
        unproven = (rung for rung in self.rungs if losses[rung] > self.floor(rung, losses))
        return next(unproven, len(self.rungs))

    def least_overflow(self, losses: Losses) -> int:
        """While the tiers keep their best. It meets the overflow only once that best is proven."""
        whole = self.whole
        if self.settled(losses) >= whole:
            return self.floor(whole, losses)
        return min(self.least(alone(whole)), losses[whole] - 1)

    def least(self, weights: tuple[int, ...]) -> int:
        """What is known of that weighted sum in every timetable."""
        return max([0, *(x.least for x in self._known if x.weights == weights and not x.given)])

    @property
    def in_halves(self) -> tuple[int, ...]:
        """The weights that count missed half terms: two for a lesson left out, one for a turn."""
        return (*[0] * self.whole, 2, 1)


def least_fortnightly(parts: Sequence[tuple[Ladder, Losses]]) -> int:
    """Among the timetables that serve the tiers, and place, as well as these parts do together."""
    halves = 0
    floors = 0
    for ladder, losses in parts:
        halves += ladder.least(ladder.in_halves) - 2 * losses[ladder.whole]
        halves += 0 if ladder.has_turns else 2 * ladder.least(alone(ladder.whole))
        floors += ladder.floor(ladder.whole + 1, losses) if ladder.has_turns else 0
    # A part that could place more would let another place fewer, and so take fewer turns.
    is_tight = all(ladder.settled(losses) > ladder.whole for ladder, losses in parts)
    return floors if is_tight else max(halves, 0)

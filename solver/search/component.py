"""The search on one component: chains, then prices and repairs in turn until the two meet."""

from collections.abc import Iterator

from solver.kernels import HUGE, Ints
from solver.kernels.board import MOVED
from solver.kernels.relaxation import Market
from solver.runtime.budget import Budget
from solver.search.chaining import Chains
from solver.search.encoding import Shop
from solver.search.relaxing import Pricing
from solver.state.demands import candidates_of
from solver.state.run import Part, Run
from solver.state.timetable import Timetable

# Chains for each lesson in overflow: before the prices, and when they have not settled it.
FIRST_CHAINS, LAST_CHAINS = 60, 1000
# Steps of the relaxation from one restart to the next.
ROUNDS = (20, 20, 30, 40, 60, 80, 100, 150, 200, 200, 300, 300, 400, 400, *[500] * 10)
# A repair takes one step for this many options that the round before it visited.
VISITS_PER_REPAIR_STEP = 30
# Rounds that may pass without any gain, once the relaxation can prove no more.
IDLE_ROUNDS = 6
# In a revision: the moves that one lesson or conflict is worth to the relaxation, its rounds, and
# how near to its bound is near enough.
MOVES_FOR_A_GAIN, ROUNDS_FOR_MOVES, FEW_MOVES = 64, (200, 200, 300, 400, 500, 500), 2


class Attack:
    """It changes nothing in the run, so that it can work in another thread."""

    def __init__(self, run: Run, part: Part, budget: Budget) -> None:
        self._run, self._budget, self._demands = run, budget, part.demands
        self._best, self._floor = part.best, part.floor

    def findings(self, *, with_prices: bool) -> Iterator[tuple[Timetable, int]]:
        """The best timetable and floor, whenever either has improved."""
        return ((self._best, self._floor) for gained in self._steps(with_prices) if gained)

    def _steps(self, with_prices: bool) -> Iterator[bool]:
        yield self._chain(self._best, FIRST_CHAINS)
        if with_prices and self._is_open():
            shop = Shop(self._demands, self._run.objective)
            before, pricing = self._best, self._pricing(shop.market, shop.purchase(self._best))
            yield from self._price(shop, pricing)
            if self._best is not before and self._is_polishing_a_revision():
                yield from self._move_less(shop, pricing, before)
            if not shop.repairable and self._is_open():
                yield self._guess()
        while self._is_open() and self._chain(self._best, LAST_CHAINS):
            yield True

    def _loss(self) -> int:
        return self._best.loss(self._run.objective)

    def _is_open(self) -> bool:
        return self._loss() > self._floor and not self._budget.spent()

    def _offer(self, timetable: Timetable) -> bool:
        better = timetable.loss(self._run.objective) < self._loss()
        if better:
            self._best = timetable
        return better

    def _chain(self, start: Timetable, each: int) -> bool:
        chains = Chains(self._run, [start])
        steps = min(self._run.steps(), each * len(start.overflow))
        chains.descend(MOVED, each, self._budget, steps, self._floor)
        return chains.loss < self._loss() and self._offer(chains.timetable(self._demands))

    def _pricing(self, market: Market, purchase: Ints) -> Pricing:
        return Pricing(market, purchase, self._budget, self._run.steps(), self._run.seed)

    def _price(self, shop: Shop, pricing: Pricing) -> Iterator[bool]:
        idle = 0
        for steps in ROUNDS:
            if idle > IDLE_ROUNDS * shop.repairable or not self._is_open():
                return
            pricing.advance(steps)
            if pricing.floor > self._floor:
                self._floor, idle = pricing.floor, 0
                yield True
            idle += pricing.proves_no_more_than(self._floor)
            if shop.repairable and pricing.is_nearly_solved() and self._is_open():
                effort = steps * shop.options // VISITS_PER_REPAIR_STEP
                cost, purchase = pricing.repair(self._floor, effort)
                if cost < self._loss() and self._offer(shop.timetable(purchase)):
                    idle = 0
                    yield True

    def _is_polishing_a_revision(self) -> bool:
        return self._run.polish and any(c.was is not None for c in candidates_of(self._demands))

    def _move_less(self, shop: Shop, solved: Pricing, before: Timetable) -> Iterator[bool]:
        """A repair moves lessons freely, so do it again with a price on each move."""
        pricing = self._pricing(shop.charging_for_moves(MOVES_FOR_A_GAIN), shop.purchase(before))
        pricing.take_over(solved, MOVES_FOR_A_GAIN)
        least = HUGE
        for steps in ROUNDS_FOR_MOVES:
            if least <= pricing.floor + FEW_MOVES or self._budget.spent():
                return
            pricing.advance(steps)
            effort = steps * shop.options // VISITS_PER_REPAIR_STEP
            cost, purchase = pricing.repair(pricing.floor + FEW_MOVES, effort)
            if cost >= least:
                return
            timetable = shop.timetable(purchase)
            if timetable.loss(self._run.objective) <= self._loss():
                self._best, least = timetable, cost
                yield True

    def _guess(self) -> bool:
        """Repair a market that overcharges, and so proves nothing; chains then put that right."""
        shop = Shop(self._demands, self._run.objective, charge_every_week=True)
        pricing, done = self._pricing(shop.market, shop.purchase(self._best)), 0
        for steps in ROUNDS:
            pricing.advance(steps)
            done += steps
            if pricing.is_nearly_solved() or self._budget.spent():
                break
        _cost, purchase = pricing.repair(
            pricing.floor, done * shop.options // VISITS_PER_REPAIR_STEP
        )
        return not self._budget.spent() and self._chain(shop.timetable(purchase), LAST_CHAINS)

"""The search on one component: chains, then prices and repairs in turn until the two meet."""

from collections.abc import Iterator

from solver.budget import Budget
from solver.kernels.board import MOVED
from solver.run import Part, Run
from solver.search.chaining import Chains
from solver.search.pricing import Pricing, repaired
from solver.search.shop import Shop
from solver.timetable import Timetable

# Chains for each lesson in overflow: before the prices, and when they have not settled it.
FIRST_PATIENCE, LAST_PATIENCE = 30, 1000
# Steps of the relaxation from one restart to the next.
ROUNDS = (20, 20, 30, 40, 60, 80, 100, 150, 200, 200, 300, 300, 400, 400, *[500] * 10)
# Repairs begin once the relaxation is solved to within this, for each thousand lessons.
NEAR = 0.5
# A repair takes one step for this many options that the round before it visited.
VISITS_PER_REPAIR_STEP = 30
REACHES = (0.1, 1.0)
# Rounds that may pass without any gain, once the relaxation can prove no more.
IDLE_ROUNDS = 6


class Attack:
    """It changes nothing in the run, so that it can work in another thread."""

    def __init__(self, run: Run, part: Part, budget: Budget) -> None:
        self._run, self._budget = run, budget
        self.part, self.best, self.floor = part, part.best, part.floor

    def findings(self, *, with_prices: bool) -> Iterator[tuple[Timetable, int]]:
        """The best timetable and floor, whenever either may have improved."""
        self._chain(FIRST_PATIENCE, rounds=2)
        yield self.best, self.floor
        if with_prices and self._is_open():
            for _round in self._price():
                yield self.best, self.floor
        while self._is_open() and self._chain(LAST_PATIENCE, rounds=1):
            yield self.best, self.floor

    def _loss(self) -> int:
        return self.best.score(self._run.objective)[0]

    def _is_open(self) -> bool:
        return self._loss() > self.floor and not self._budget.spent()

    def _offer(self, timetable: Timetable) -> bool:
        better = timetable.score(self._run.objective)[0] < self._loss()
        if better:
            self.best = timetable
        return better

    def _chain(self, patience: int, *, rounds: int) -> bool:
        run = self._run
        chains = Chains(run, [self.best])
        steps = min(run.steps(), rounds * patience * len(self.best.overflow))
        chains.descend(MOVED, patience, self._budget, steps, self.floor)
        return chains.loss < self._loss() and self._offer(chains.timetable(self.part.demands))

    def _price(self) -> Iterator[None]:
        run, budget = self._run, self._budget
        shop = Shop(self.part.demands, run.objective)
        pricing = Pricing(shop.market, shop.purchase(self.best))
        near = NEAR * max(1, shop.market.lessons[0] / 1000)
        price_steps = repair_steps = run.steps()
        idle = 0
        for number, steps in enumerate(ROUNDS):
            if not price_steps or idle > IDLE_ROUNDS or not self._is_open():
                return
            pricing.advance(min(steps, price_steps), budget)
            price_steps -= min(steps, price_steps)
            if pricing.floor > self.floor:
                self.floor, idle = pricing.floor, 0
                yield
            settled = pricing.ceiling < self.floor + 0.05
            idle += settled
            if not shop.exact:
                if settled:
                    return
            elif pricing.ceiling - pricing.bound < near and self._is_open():
                steps = min(repair_steps, steps * shop.options // VISITS_PER_REPAIR_STEP)
                repair_steps -= steps
                reach = REACHES[number % len(REACHES)]
                start = pricing.start_repair(target=self.floor, reach=reach, seed=run.seed + number)
                result = repaired(start, steps, budget)
                if result.best_cost[0] < self._loss() and self._offer(shop.timetable(result.best)):
                    idle = 0
                    yield

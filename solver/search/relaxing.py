"""The relaxation of a market, round by round, and the repairs that start from it."""

from itertools import count

from solver.kernels import HUGE, NONE, Ints, filled, floats, ints, new_dice, pdhg, repair
from solver.kernels.pdhg import UNIT, Relaxation
from solver.kernels.relaxation import Market
from solver.kernels.repair import Repair
from solver.native import Machine
from solver.runtime.budget import Budget

# How much faster prices move than shares: at least, and for each option of the average lesson.
# With many options a surplus spreads thin, and each cell's price feels little of it.
_LEAST_BALANCE, _BALANCE = 2.5, 0.2
# How far the ceiling may stand above the relaxation's optimum when it has all but reached it.
_BLUR = 0.05
# A gap in the relaxation, for each thousand lessons, at which its prices can guide a repair.
_NEAR = 0.5
_TOLERANCE, _REACHES = UNIT // 400, (UNIT // 10, UNIT)
# Between two looks at the clock: options visited by the relaxation, and steps of a repair.
_VISITS, _REPAIR_STEPS = 500_000, 10_000


class Pricing:
    def __init__(
        self, market: Market, purchase: Ints, budget: Budget, steps: int, seed: int
    ) -> None:
        """It starts from a purchase, so that its shares differ from it only where that pays.

        The relaxation may take `steps` in all, and so may the repairs.
        """
        self._budget, self._price_steps, self._repair_steps = budget, steps, steps
        self._seeds = count(seed)
        options, cells, lessons = len(market.cost), len(market.weight), len(purchase)
        self.state = state = Relaxation(
            market,
            *(floats(options), floats(options), floats(options)),
            *(floats(cells), floats(cells), floats(cells), floats(cells), floats(cells)),
            whole_price=filled(cells),
            share_step=floats(lessons),
            water_line=floats(lessons),
            age=filled(1),
            balance=floats(1),
        )
        state.balance[0] = max(_LEAST_BALANCE, _BALANCE * options / max(lessons, 1))
        for option in purchase:
            state.share[option] = 1.0
        self._machine = Machine(state)
        # The latest prices prove `bound`, and none can prove more than `ceiling`.
        self.bound, self.ceiling, self.floor = 0.0, float("inf"), 0

    def take_over(self, other: "Pricing", scale: int) -> None:
        """Go on from the prices of a market whose costs were `scale` times as low."""
        for cell, price in enumerate(other.state.price):
            self.state.price[cell] = scale * price
        self.state.balance[0] *= scale**0.5

    def advance(self, steps: int) -> None:
        machine, steps = self._machine, min(steps, self._price_steps)
        if not steps:
            return
        self._price_steps -= steps
        machine(pdhg.restart)
        for batch in self._budget.batches(steps, _VISITS // (len(self.state.share) + 1) + 1):
            machine(pdhg.iterate, batch)
        proven = machine(pdhg.bound)
        self.floor = max(self.floor, -(-proven // UNIT))
        self.bound, self.ceiling = proven / UNIT, machine(pdhg.value) / UNIT

    def proves_no_more_than(self, floor: int) -> bool:
        return self.ceiling < floor + _BLUR

    def is_nearly_solved(self) -> bool:
        return self.ceiling - self.bound < _NEAR * max(1, self.state.market.lessons[0] / 1000)

    def repair(self, target: int, steps: int) -> tuple[int, Ints]:
        """The cheapest purchase found, and its cost. Each call starts afresh, with new dice."""
        machine, steps = self.start_repair(target), min(steps, self._repair_steps)
        self._repair_steps -= steps
        for batch in self._budget.batches(steps, _REPAIR_STEPS):
            if machine(repair.mend, batch) <= target:
                break
        return machine.state.best_cost[0], machine.state.best

    def start_repair(self, target: int) -> Machine[Repair]:
        seed = next(self._seeds)
        market = self.state.market
        cells, lessons = len(market.weight), market.lessons[0]
        state = Repair(
            market,
            self.state.whole_price,
            self.state.share,
            waste=filled(len(market.cost)),
            bought=filled(lessons),
            best=filled(lessons),
            free_at=filled(lessons),
            load=filled(cells),
            fewest=filled(cells),
            most=filled(cells),
            one_more=filled(cells),
            one_less=filled(cells),
            penalty=filled(cells + lessons),
            place_in_faults=filled(cells + lessons, NONE),
            faults=filled(cells + lessons),
            fault_count=filled(1),
            tolerance=ints([_TOLERANCE]),
            reach=ints([_REACHES[seed % len(_REACHES)]]),
            cost=filled(1),
            best_cost=ints([HUGE]),
            target=ints([target]),
            clock=filled(1),
            dice=new_dice(seed),
        )
        machine = Machine(state)
        machine(repair.round_shares)
        return machine

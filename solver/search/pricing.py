"""The relaxation of a market, round by round, and the repairs that start from it."""

from solver.budget import Budget
from solver.kernels import HUGE, NONE, Ints, filled, floats, ints, new_dice, prices, repair
from solver.kernels.market import Market
from solver.kernels.prices import UNIT, Relaxation
from solver.kernels.repair import Repair
from solver.native import Machine

# How much faster prices move than shares.
_BALANCE = 3.0
# Between two looks at the clock: options visited by the relaxation, and steps of a repair.
_VISITS, _REPAIR_STEPS = 500_000, 10_000


class Pricing:
    def __init__(self, market: Market, purchase: Ints) -> None:
        """It starts from a purchase, so that its shares differ from it only where that pays."""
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
        state.balance[0] = _BALANCE
        for option in purchase:
            state.share[option] = 1.0
        self._machine = Machine(state)
        # The latest prices prove `bound`, and none can prove more than `ceiling`.
        self.bound, self.ceiling, self.floor = 0.0, float("inf"), 0

    def advance(self, steps: int, budget: Budget) -> None:
        machine = self._machine
        machine(prices.restart)
        for batch in budget.batches(steps, _VISITS // (len(self.state.share) + 1) + 1):
            machine(prices.iterate, batch)
        proven = machine(prices.bound)
        self.floor = max(self.floor, -(-proven // UNIT))
        self.bound, self.ceiling = proven / UNIT, machine(prices.value) / UNIT

    def start_repair(self, *, target: int, reach: float, seed: int) -> Machine[Repair]:
        """`reach` is the most waste of an option that it will try."""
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
            tolerance=ints([UNIT // 400]),
            reach=ints([int(reach * UNIT)]),
            cost=filled(1),
            best_cost=ints([HUGE]),
            target=ints([target]),
            clock=filled(1),
            dice=new_dice(seed),
        )
        machine = Machine(state)
        machine(repair.round_shares)
        return machine


def repaired(machine: Machine[Repair], steps: int, budget: Budget) -> Repair:
    for batch in budget.batches(steps, _REPAIR_STEPS):
        if machine(repair.mend, batch) <= machine.state.target[0]:
            break
    return machine.state

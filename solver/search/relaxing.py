"""The relaxation of a model, round by round, and the repairs that start from it."""

from itertools import count

from solver.kernels import HUGE, NONE, Ints, filled, floats, ints, new_dice, pdhg, repair
from solver.kernels.pdhg import UNIT, Iterate
from solver.kernels.relaxation import Model
from solver.kernels.repair import Repair
from solver.native import Machine
from solver.runtime.budget import Budget

# How much faster duals move than shares: at least, and for each option of the average lesson.
# With many options an excess load spreads thin, and each cell's dual feels little of it.
_LEAST_BALANCE = 2.5
_BALANCE = 0.2
# How far the ceiling may stand above the relaxation's optimum when it has all but reached it.
_BLUR = 0.05
# A gap in the relaxation, for each thousand lessons, at which its duals can guide a repair.
_NEAR = 0.5
# A gap at which more steps would change nothing.
_SOLVED = 0.01
# Errors of the duals below this are no faults, until a repair finds no others.
_TOLERANCE = UNIT // 40
_REACHES = (UNIT // 10, UNIT)
# Between two looks at the clock: options visited by the relaxation, and steps of a repair.
_VISITS = 500_000
_REPAIR_STEPS = 10_000


class Relaxation:
    def __init__(self, model: Model, choice: Ints, budget: Budget, steps: int, seed: int) -> None:
        """It starts from a choice, so that its shares differ from it only where that pays.

        The relaxation may take `steps` in all, and so may the repairs.
        """
        self._budget = budget
        self._relaxation_steps = steps
        self._repair_steps = steps
        self._seeds = count(seed)
        options = len(model.cost)
        cells = len(model.weight)
        lessons = len(choice)
        self.state = state = Iterate(
            model,
            *(floats(options), floats(options), floats(options)),
            *(floats(cells), floats(cells), floats(cells), floats(cells), floats(cells)),
            whole_dual=filled(cells),
            share_step=floats(lessons),
            water_line=floats(lessons),
            age=filled(1),
            balance=floats(1),
        )
        state.balance[0] = max(_LEAST_BALANCE, _BALANCE * options / max(lessons, 1))
        for option in choice:
            state.share[option] = 1.0
        self._machine = Machine(state)
        # The latest duals prove `bound`, and none can prove more than `ceiling`.
        self.bound = 0.0
        self.ceiling = float("inf")
        self.floor = 0

    def take_over(self, other: "Relaxation", scale: int) -> None:
        """Go on from the duals of a model whose costs were `scale` times as low."""
        for cell, dual in enumerate(other.state.dual):
            self.state.dual[cell] = scale * dual
        self.state.balance[0] *= scale**0.5

    def advance(self, steps: int, enough: int = HUGE) -> None:
        """It ends early once its floor is `enough`, if that was near."""
        machine = self._machine
        steps = min(steps, self._relaxation_steps)
        if not steps:
            return
        self._relaxation_steps -= steps
        is_near = enough <= self.floor + 1
        machine(pdhg.restart)
        for batch in self._budget.batches(steps, _VISITS // (len(self.state.share) + 1) + 1):
            machine(pdhg.iterate, batch)
            if is_near and machine(pdhg.bound) > (enough - 1) * UNIT:
                break
        proven = machine(pdhg.bound)
        self.floor = max(self.floor, -(-proven // UNIT))
        self.bound = proven / UNIT
        self.ceiling = machine(pdhg.value) / UNIT

    def proves_no_more_than(self, floor: int) -> bool:
        return self.ceiling < floor + _BLUR

    def is_solved(self) -> bool:
        return self.ceiling - self.bound < _SOLVED

    def is_nearly_solved(self) -> bool:
        return self.ceiling - self.bound < _NEAR * max(1, self.state.model.lessons[0] / 1000)

    def repair(self, target: int, steps: int) -> tuple[int, Ints]:
        """The cheapest choice found, and its cost. Each call starts afresh, with new dice."""
        machine = self.start_repair(target)
        steps = min(steps, self._repair_steps)
        self._repair_steps -= steps
        for batch in self._budget.batches(steps, _REPAIR_STEPS):
            if machine(repair.mend, batch) <= target:
                break
        return machine.state.best_cost[0], machine.state.best

    def start_repair(self, target: int) -> Machine[Repair]:
        seed = next(self._seeds)
        model = self.state.model
        cells = len(model.weight)
        lessons = model.lessons[0]
        state = Repair(
            model,
            self.state.whole_dual,
            self.state.share,
            reduced_cost=filled(len(model.cost)),
            chosen=filled(lessons),
            best=filled(lessons),
            free_at=filled(lessons),
            load=filled(cells),
            fewest=filled(cells),
            most=filled(cells),
            one_more=filled(cells),
            one_less=filled(cells),
            penalty=filled(cells + lessons, repair.LEAST_PENALTY),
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

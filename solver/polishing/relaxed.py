"""A program with its duals: the bound that they prove, and the choices that they point to."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise
from math import sqrt

from solver.kernels import NONE, descent, filled, floats, ints, mending, new_dice, pricing
from solver.kernels.descent import Descent
from solver.kernels.mending import Mending
from solver.kernels.pricing import UNIT, Prices
from solver.kernels.program import Program
from solver.native import Machine
from solver.runtime.budget import Budget

# Between two looks at the clock: entries that the relaxation visits, and steps of mending.
_VISITS = 2_000_000
_MENDING_STEPS = 2000
# How many sizes of reduced cost mending tells apart.
_GRAINS = 8
# A share that counts as whole; and a dive decides one in so many items at a time.
_DECIDED = 0.98
_DIVING = 16
# Duals move this much slower than would make them travel as far as the shares.
_RESTRAINT = 0.6


class Relaxed:
    def __init__(self, program: Program, start: Iterable[int]) -> None:
        options, rows, items = len(program.cost), program.rows[0], program.items[0]
        self.prices = prices = Prices(
            program,
            core=Program._make(ints(field) for field in program),
            alive=filled(options, 1),
            reduced_cost=filled(options),
            share=floats(options),
            dual=floats(rows),
            whole_dual=filled(rows),
            reach=filled(rows),
            reached_by=filled(rows),
            item_reach=filled(rows),
            core_row=filled(rows),
            option_origin=filled(options),
            row_origin=filled(rows),
        )
        self._descent = Descent(
            prices,
            *(floats(options), floats(options), floats(options)),
            *(floats(rows), floats(rows), floats(rows), floats(rows), floats(rows)),
            share_step=floats(items),
            age=filled(1),
            balance=floats(1),
            travel=floats(2),
            ceiling=floats(1),
        )
        for option in start:
            prices.share[option] = 1.0
        self._pricer, self._descender = Machine(prices), Machine(self._descent)
        # In UNITs, what the latest duals prove.
        self.bound = self._pricer(pricing.price)
        typical = sum(prices.reduced_cost) / UNIT / max(options, 1)
        self._descent.balance[0] = max(typical, 1.0)
        self._width = max(prices.reduced_cost, default=0)
        self.ceiling = float("inf")
        self.visits = 0

    def take_over(self, other: "Relaxed") -> None:
        """Go on from a program with the same options, and the first of these rows."""
        ours, theirs = self.prices, other.prices
        ours.alive[:], ours.share[:] = theirs.alive, theirs.share
        ours.dual[: len(theirs.dual)] = theirs.dual
        self._descent.balance[0] = max(other._descent.balance[0], sqrt(self._descent.balance[0]))
        self._width, self.visits = other._width, other.visits
        self.bound = self._pricer(pricing.price)

    @property
    def floor(self) -> int:
        return -(-self.bound // UNIT)

    @property
    def blur(self) -> float:
        """How far the relaxation is from being solved, in units of the objective."""
        return abs(self.ceiling - self.bound / UNIT)

    def advance(self, steps: int, budget: Budget) -> None:
        """On the options that are near to being the cheapest. The bound is over all of them."""
        state, core = self._descent, self.prices.core
        entries = core.entries_from[self._pricer(pricing.select, self._width)] + core.rows[0] + 1
        self._descender(descent.anchor)
        for batch in budget.batches(steps, _VISITS // entries + 1):
            self._descender(descent.descend, batch)
            self.visits += batch * entries
        self._descender(descent.hand_back)
        self.bound = self._pricer(pricing.price)
        self.ceiling = state.ceiling[0]
        shares, duals = state.travel
        if shares > 1e-9 and duals > 1e-9:
            state.balance[0] = sqrt(state.balance[0] * _RESTRAINT * sqrt(duals / shares))
        self._width = int(UNIT * min(1 + self.blur / sqrt(4 * core.items[0]), 1 << 30))

    def rule_out(self, most: int) -> None:
        """Drop the options of no choice that costs `most` or less."""
        self._pricer(pricing.rule_out, most * UNIT - self.bound)

    @contextmanager
    def aside(self) -> Iterator[None]:
        """Whatever is decided meanwhile is taken back, with the bounds that leaned on it."""
        prices = self.prices
        saved = ints(prices.alive), prices.share[:], prices.dual[:]
        figures = self._width, self.ceiling, self._descent.balance[0]
        yield
        prices.alive[:], prices.share[:], prices.dual[:] = saved
        self._width, self.ceiling, self._descent.balance[0] = figures
        self.bound = self._pricer(pricing.price)

    def decide_some(self) -> bool:
        """Give some undecided items their likeliest option: those that take most, and fit."""
        program, share, alive = self.prices.program, self.prices.share, self.prices.alive
        undecided = []
        for first, last in pairwise(program.options_from):
            option = max(range(first, last), key=share.__getitem__)
            if share[option] < _DECIDED:
                entries = slice(program.entries_from[option], program.entries_from[option + 1])
                rows = {row for row in program.row[entries] if program.limit[row] == 1}
                undecided.append((len(rows) * sqrt(share[option]), option, first, last, rows))
        undecided.sort(reverse=True)
        taken: set[int] = set()
        for _rank, option, first, last, rows in undecided[: len(undecided) // _DIVING + 1]:
            if taken.isdisjoint(rows):
                taken |= rows
                alive[first:last], share[first:last] = filled(last - first), floats(last - first)
                alive[option], share[option] = 1, 1.0
        return bool(undecided)

    def count(self, width: int) -> int:
        """The options of that core."""
        return self._pricer(pricing.select, width)

    def core(self, width: int) -> Program:
        """A program that has every choice which costs at most `width` UNITs above the bound."""
        options = self._pricer(pricing.select, width)
        self._pricer(pricing.tighten, width)
        core = self.prices.core
        rows, entries = core.rows[0], core.entries_from[options]
        return core._replace(
            cost=core.cost[:options],
            entries_from=core.entries_from[: options + 1],
            row=core.row[:entries],
            factor=core.factor[:entries],
            limit=core.limit[:rows],
            exact=core.exact[:rows],
        )

    def origins(self, options: Sequence[int]) -> list[int]:
        """The program's numbers for options of the latest core."""
        return [self.prices.option_origin[option] for option in options]

    def mend(self, width: int, steps: int, seed: int, budget: Budget) -> list[int] | None:
        """A choice in that core, unless so many steps pass without coming nearer to one."""
        core = self.core(width)
        options, rows, entries = len(core.cost), len(core.limit), len(core.row)
        state = Mending(
            self.prices,
            item=filled(options),
            free_at=filled(options),
            reluctance=filled(options),
            chosen=filled(core.items[0]),
            users_from=filled(rows + 1),
            users=filled(entries),
            user_factor=filled(entries),
            load=filled(rows),
            weight=filled(rows, 1),
            place_in_broken=filled(rows, NONE),
            broken=filled(rows),
            grain=ints([max(UNIT, width // _GRAINS)]),
            broken_count=filled(1),
            fewest_broken=filled(1),
            clock=filled(1),
            dice=new_dice(seed),
        )
        machine = Machine(state)
        machine(mending.start)
        fewest = rows + 1
        while state.fewest_broken[0] < fewest:
            fewest = state.fewest_broken[0]
            for batch in budget.batches(steps, _MENDING_STEPS):
                if not machine(mending.mend, batch):
                    return self.origins(state.chosen)
        return None

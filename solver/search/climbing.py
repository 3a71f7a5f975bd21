"""The search under tiers or turns: a component's rungs, one after another."""

from collections.abc import Iterable

from solver import native
from solver.heuristics.greedy import fill_by_start
from solver.kernels.board import FORTNIGHTLY, MAIN
from solver.runtime.budget import Budget
from solver.search import plain
from solver.search.chaining import Chains
from solver.search.component import FIRST_CHAINS, LAST_CHAINS, ROUNDS, VISITS_PER_REPAIR_STEP
from solver.search.encoding import Encoding
from solver.search.relaxing import Relaxation
from solver.state.demands import Demand, Position, candidates_of
from solver.state.ladder import Inequality, Ladder, alone
from solver.state.run import Part, Run
from solver.state.timetable import Timetable

# The share of the time that a plain search may take, and the chains before or after it.
PLAIN_SHARE = 0.5
# And a rung's relaxation. What it leaves is for later rungs, chains and HiGHS.
RELAXED_SHARE = 0.6
# To the relaxation a rung weighs this many of the next, as far back as that many rungs.
STEEPNESS = 3
DEPTH = 3
# Rounds that may pass without any gain, once the relaxation can prove no more.
IDLE_ROUNDS = 4


def stage(run: Run) -> None:
    unsettled = run.unsettled()
    if not unsettled or run.budget.spent():
        return
    parts = [part for part, _ladder in unsettled]
    compiled = native.ready(run.budget if run.waits_for_compiler(parts) else None)
    climbs = [_Climb(run, part, ladder) for part, ladder in unsettled]
    steps = [
        _Climb.start,
        _Climb.go_plain,
        _Climb.go_weekly,
        *[_Climb.relax] * compiled,
        _Climb.finish,
    ]
    # Every component takes a step before any takes the next, so that none is left untouched.
    for step in steps:
        climbs = [climb for climb in climbs if climb.is_open()]
        ahead = sum(climb.size for climb in climbs)
        for climb in climbs:
            share = climb.size / ahead if run.iteration_limit is None else 1.0
            ahead -= climb.size
            if not run.budget.spent():
                step(climb, run.budget.share(min(2 * share, (1 + share) / 2)))
                run.report(may_wait=True)
    run.report()


class _Climb:
    def __init__(self, run: Run, part: Part, ladder: Ladder) -> None:
        self._run = run
        self._part = part
        self._ladder = ladder
        self._losses = ladder.losses(part.best)
        weekly = (c for c in candidates_of(part.demands) if not c.turn)
        self._has_equal_weeks = len({candidate.when.weeks for candidate in weekly}) == 1
        self.size = len(part.demands)

    def is_open(self) -> bool:
        return self._ladder.settled(self._losses) in self._ladder.rungs

    def _gap(self, rung: int) -> int:
        return self._losses[rung] - self._ladder.floor(rung, self._losses)

    def _offer(self, timetable: Timetable) -> bool:
        is_better = self._run.climb(self._part, self._ladder, timetable)
        if is_better:
            self._losses = self._ladder.losses(timetable)
            self._run.report(may_wait=True)
        return is_better

    def _learn(self, weights: tuple[int, ...], least: int) -> bool:
        is_new = least > self._ladder.least(weights)
        if is_new:
            self._run.learn(self._ladder, Inequality(weights, least))
        return is_new

    def start(self, budget: Budget) -> None:
        self._chain(self._part.best, FIRST_CHAINS, budget.share(PLAIN_SHARE))

    def finish(self, budget: Budget) -> None:
        while self.is_open() and self._chain(self._part.best, LAST_CHAINS, budget):
            pass

    def _chain(self, start: Timetable, each: int, budget: Budget) -> bool:
        if budget.spent():
            return self._offer(start)
        ladder = self._ladder
        chains = Chains(self._run, [start], climbs=True)
        for level in (MAIN, FORTNIGHTLY)[: 1 + ladder.has_turns]:
            totals = chains.board.totals
            losses = ladder.losses(chains.timetable(start.demands) if level > MAIN else start)
            rung = ladder.whole + level
            # Under tiers the board's total is no rung's figure.
            if level > MAIN or not ladder.whole:
                chains.board.enough[0] = ladder.floor(rung, losses)
            if totals[level] > max(chains.board.enough[0], 0):
                steps = min(self._run.steps(), each * losses[rung])
                chains.descend(level, each, budget, steps)
        return self._offer(chains.timetable(start.demands))

    def go_plain(self, budget: Budget) -> None:
        """Each tier with those before it, as if they were equals."""
        ladder = self._ladder
        if ladder.has_turns and not self._has_equal_weeks:
            return
        search = plain.halved if ladder.has_turns else plain.weekly
        for rung in range(ladder.whole + 1):
            if self._gap(rung) > 0 and not budget.spent():
                share = budget.share(PLAIN_SHARE)
                found = search(self._run, self._up_to(rung), self._part.best, share)
                self._learn(alone(rung), found.floor)
                if self._gap(rung) > 0:
                    self._chain_from(found.positions, budget.share(PLAIN_SHARE))

    def go_weekly(self, budget: Budget) -> None:
        """The best timetable without turns, in which each lesson left out then finds a partner."""
        if not self._ladder.has_turns:
            return
        share = budget.share(PLAIN_SHARE)
        found = plain.weekly(self._run, self._part.demands, self._part.best, share)
        # The lessons of odd weeks are a weekly timetable, and so are those of even weeks.
        if self._has_equal_weeks:
            self._learn(self._ladder.in_halves, 2 * found.floor)
        self._chain_from(found.positions, budget.share(PLAIN_SHARE))

    def _chain_from(self, positions: Iterable[Position], budget: Budget) -> bool:
        """With later tiers where they are, if they are not in the way."""
        if not self.is_open():
            return False
        timetable = Timetable(self._part.demands)
        for candidate, room in (*positions, *self._part.best.placed.items()):
            wanted = timetable.missing(candidate.demand) and not timetable.has(candidate)
            if wanted and timetable.free_rooms(candidate) >> room & 1:
                timetable.put(candidate, room, placed=True)
        return self._chain(fill_by_start(timetable), FIRST_CHAINS, budget)

    def _up_to(self, rung: int) -> list[Demand]:
        tier = self._ladder.tiers[min(rung, self._ladder.whole)]
        return [demand for demand in self._part.demands if demand.tier <= tier]

    def relax(self, budget: Budget) -> None:
        for rung in self._ladder.rungs:
            if self._gap(rung) > 0 and not budget.spent():
                self._relax_rung(rung, budget.share(RELAXED_SHARE))

    def _relax_rung(self, rung: int, budget: Budget) -> None:
        """Any weights give a true inequality, and steep ones keep a repair from trading down."""
        ladder = self._ladder
        weights = tuple(STEEPNESS ** min(rung - earlier, DEPTH) for earlier in range(rung + 1))
        by_tier = weights[: ladder.whole + 1]
        costs = {tier: sum(by_tier[number:]) for number, tier in enumerate(ladder.tiers)}
        encoding = Encoding(self._up_to(rung), "lessons")
        model = encoding.charging(lambda demand: costs[demand.tier], int(rung > ladder.whole))
        run = self._run
        choice = encoding.choice(self._part.best)
        relaxation = Relaxation(model, choice, budget, run.steps(), run.seed)
        idle = 0
        for steps in ROUNDS:
            if idle > IDLE_ROUNDS or self._gap(rung) <= 0 or budget.spent():
                return
            if not relaxation.is_solved():
                relaxation.advance(steps)
            if self._learn(weights, relaxation.floor):
                idle = 0
                run.report(may_wait=True)
            idle += relaxation.proves_no_more_than(relaxation.floor)
            if self._gap(rung) > 0 and relaxation.is_nearly_solved():
                effort = steps * encoding.options // VISITS_PER_REPAIR_STEP
                _cost, choice = relaxation.repair(relaxation.floor, effort)
                idle *= not self._chain_from(encoding.positions(choice), budget)

"""A component by schedules: piece by piece, and each piece from its subproblems outwards."""

from collections.abc import Iterator, Sequence

from solver.exact.pools import Pools
from solver.runtime.budget import Budget
from solver.search.descending import descend
from solver.search.pieces import Pieces, around, contested_rooms, subproblems
from solver.state.demands import Demand, candidates_of
from solver.state.record import Record
from solver.state.run import Run

# A component is repetitive with this many positions, and that many for each that pooling leaves.
MANY_POSITIONS = 100_000
REPEATS = 20
# Subproblems with more than this share of a piece's demands save too little.
LARGEST_SUBPROBLEM = 0.5
# For each lesson in overflow, once the subproblems are put back into their piece.
CHAINS = 200


def is_repetitive(demands: Sequence[Demand], objective: str) -> bool:
    """Whether so many meetings and rooms are alike that it is waste to search them one by one."""
    candidates = candidates_of(demands)
    positions = sum(candidate.rooms.bit_count() for candidate in candidates)
    if positions < MANY_POSITIONS:
        return False
    # Every group is in some pool, and groups are far quicker to count.
    if positions <= REPEATS * len({(c.when, c.rooms) for c in candidates}):
        return False
    return positions > REPEATS * sum(len(pool.groups) for pool in Pools(demands, objective).pools)


def schedule(run: Run, whole: Record, budget: Budget) -> Iterator[None]:
    """Improve the record, and take in what another search does for it meanwhile."""
    budget = budget.share(1.0, until=whole.is_proven)
    seen = whole.best
    pieces = Pieces(seen.demands)
    records = [Record(timetable, 0, run.objective) for timetable in pieces.split(seen)]
    for record in records:
        for _step in _solve_piece(run, record, budget):
            if whole.best is not seen:
                seen = whole.best
                for each, timetable in zip(records, pieces.split(seen), strict=True):
                    each.offer(timetable)
            if sum(each.loss for each in records) < whole.loss:
                seen = pieces.joined(each.best for each in records)
                whole.offer(seen)
            whole.prove(sum(each.floor for each in records))
            yield


def _solve_piece(run: Run, piece: Record, budget: Budget) -> Iterator[None]:
    latest = piece.best
    rooms = 0
    while not piece.is_proven() and not budget.spent():
        before = rooms
        rooms |= contested_rooms(latest)
        parts = [Record(part, 0, run.objective) for part in subproblems(piece.best, rooms)]
        size = sum(len(part.best.demands) for part in parts)
        if rooms == before or size > LARGEST_SUBPROBLEM * len(piece.best.demands):
            yield from _generate(run, piece, budget)
            return
        for part in parts:
            for _step in _generate(run, part, budget):
                piece.prove(sum(each.floor for each in parts))
                yield
        if sum(part.loss for part in parts) >= piece.loss:
            # The rest of the piece loses nothing, so it cannot add to the bound.
            return
        latest = around([part.best for part in parts], piece.best)
        piece.offer(latest)
        descend(run, piece, latest, CHAINS, budget)
        yield


def _generate(run: Run, record: Record, budget: Budget) -> Iterator[None]:
    if record.is_proven() or budget.spent():
        return
    # Most solves never come here, and so need not wait for HiGHS to be imported.
    from solver.exact import compact, schedules  # noqa: PLC0415

    pools = Pools(record.best.demands, run.objective)
    yield from schedules.Generation(pools, record, budget, run.steps(), run.seed).steps()
    if not record.is_proven():
        compact.settle_if_small(run, record, budget)
        yield

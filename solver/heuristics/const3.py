"""Const3 (Algorithm 3): the regular demands by maximum flow, the rest by Const1."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from functools import partial

import networkx as nx

from solver.bounds.regular import regular_subset
from solver.heuristics.greedy import fill_by_start, with_pins
from solver.runtime.budget import Budget
from solver.runtime.jobs import Emit, run_job
from solver.state.demands import Demand, When, candidates_of, lowest
from solver.state.run import Run
from solver.state.timetable import Timetable

Edge = tuple[Hashable, Hashable, int]


def stage(run: Run) -> None:
    run.start(partial(const3, budget=run.budget))


def const3(demands: Sequence[Demand], budget: Budget) -> Timetable:
    timetable = with_pins(demands)
    regular = regular_subset([demand for demand in demands if not demand.pinned])
    candidates = candidates_of(regular)
    free = [timetable.free_rooms(candidate) for candidate in candidates]
    wanted: dict[When, set[int]] = defaultdict(set)
    for candidate, rooms in zip(candidates, free, strict=True):
        wanted[candidate.when].add(rooms)
    groups = {when: _alike(sets) for when, sets in wanted.items()}

    # Source, demand (its lessons), meeting (1), alike rooms at that time (their number), sink.
    node = {demand: -1 - number for number, demand in enumerate(regular)}
    edges: list[Edge] = [("source", node[demand], demand.lessons) for demand in regular]
    for number, (candidate, rooms) in enumerate(zip(candidates, free, strict=True)):
        when = candidate.when
        edges.append((node[candidate.demand], number, 1))
        edges += [(number, (when, group), 1) for group in groups[when] if group & rooms]
    edges += [((when, g), "sink", g.bit_count()) for when in groups for g in groups[when]]

    def place(matched: list[tuple[int, int]]) -> None:
        for number, group in matched:
            candidate = candidates[number]
            timetable.put(candidate, lowest(group & timetable.free_rooms(candidate)), placed=True)

    if any(free):
        run_job(partial(_match, edges, len(candidates)), len(edges), budget, place)
    return fill_by_start(timetable)


def _alike(room_sets: set[int]) -> list[int]:
    """The rooms, in groups that no set tells apart."""
    groups: list[int] = []
    covered = 0
    for rooms in sorted(room_sets):
        pieces = [piece for group in groups for piece in (group & rooms, group & ~rooms)]
        groups = [piece for piece in (*pieces, rooms & ~covered) if piece]
        covered |= rooms
    return groups


def _match(edges: list[Edge], meetings: int, emit: Emit, _cancelled: Callable[[], bool]) -> None:
    graph = nx.DiGraph()
    graph.add_weighted_edges_from(edges, weight="capacity")
    # The default algorithm walks sets, so its answer changes with Python's hash seed.
    method = nx.algorithms.flow.shortest_augmenting_path
    _value, flow = nx.maximum_flow(graph, "source", "sink", flow_func=method)
    emit([(m, group) for m in range(meetings) for (_when, group), used in flow[m].items() if used])

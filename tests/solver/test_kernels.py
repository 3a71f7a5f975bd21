"""The inner loops: their running totals against a recount, and their bounds against the truth."""

from collections import Counter
from math import comb

import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks import plain
from benchmarks.shapes import Shape, term
from solver import native, read_instance, solve
from solver.heuristics.greedy import as_it_was, const1
from solver.kernels import board, chains, pdhg, repair
from solver.kernels.pdhg import UNIT
from solver.model.solution import PAPER_OBJECTIVES
from solver.native import Machine
from solver.runtime.budget import Budget
from solver.search.chaining import Chains
from solver.search.encoding import Encoding
from solver.search.relaxing import Relaxation
from solver.state.demands import demands_of, lessons_of
from solver.state.run import Run
from tests.solver.instances import at, instance, klass, seeded, tiny_instances, wishful_instances
from tests.solver.oracle import Oracle

both_objectives = pytest.mark.parametrize("objective", PAPER_OBJECTIVES)
randoms = st.randoms(use_true_random=True)


def started(data, objective):
    options = {"method": "search", "seed": 0, "iteration_limit": None, "on_progress": None}
    run = Run(
        problem=read_instance(data), objective=objective, budget=Budget(60), polish=True, **options
    )
    run.start(as_it_was)
    return run, Chains(run, [part.best for part in run.parts])


def relaxed(data, objective):
    demands = demands_of(read_instance(data))
    encoding = Encoding(demands, objective)
    choice = encoding.choice(const1(demands))
    return encoding, Relaxation(encoding.model, choice, Budget(60), 10**6, 1), demands


def true_loss(data, demands, objective):
    optimum = Oracle(data).optimum(objective)
    return lessons_of(demands) - optimum if objective == "lessons" else optimum


@both_objectives
@seeded(80)
@given(wishful_instances, randoms)
def test_each_chain_changes_the_totals_as_a_recount_does(objective, data, random):
    (run, search), oracle = started(data, objective), Oracle(data)
    machine, offsets = Machine(search.board), set()
    for _ in range(25):
        level = search.board.level[0] = random.randrange(len(search.board.totals))
        before = search.board.totals[: level + 1]
        machine(chains.try_chains, 1)
        assert search.board.totals[: level + 1] <= before
        for part in run.parts:
            run.adopt(part, search.timetable(part.demands))
        solution = run.solution()
        oracle.check(solution)
        figures = [len(solution.overflow), solution.conflicts]
        main, other = figures if objective == "lessons" else reversed(figures)
        named = list(solution.criteria.values())
        totals = list(search.board.totals)
        del totals[board.DEMOTED], totals[board.TIERS]
        assert [totals[0], *totals[5:]] == [main, other, *named[4:]]
        # The board leaves out what no timetable can change, such as a class that fits no room.
        offsets.add(tuple(a - b for a, b in zip(named[:4], totals[1:5], strict=True)))
    assert len(offsets) == 1


@pytest.mark.parametrize(("weeks", "conflicts"), [([54], 2), ([106], 2), ([52, 55, 105], 0)])
def test_late_weeks_count_on_the_board(weeks, conflicts):
    data = instance(klass("A", at(weeks=[1, 54, 106])), klass("B", at(weeks=weeks)))
    assert started(data, "conflicts")[1].loss == conflicts


@both_objectives
@seeded(250)
@given(tiny_instances, randoms)
def test_no_duals_prove_more_than_the_true_loss(objective, data, random):
    _encoding, relaxation, demands = relaxed(data, objective)
    loss = true_loss(data, demands, objective)
    for steps in 1, 5, 30, 300:
        relaxation.advance(steps)
        assert relaxation.floor <= loss
    assert relaxation.ceiling == pytest.approx(relaxation.bound, abs=0.2)
    for _ in range(10):
        for cell, dual in enumerate(relaxation.state.dual):
            relaxation.state.dual[cell] = max(0, dual + random.choice([0, 0, -0.5, 0.5, 1]))
        assert Machine(relaxation.state)(pdhg.bound) <= loss * UNIT


@both_objectives
@pytest.mark.parametrize(
    "shape",
    [Shape(120, 6), Shape(120, 4, regular=0.2), Shape(40, 2, part_time=0.5)],
    ids=["usual", "crowded", "weeks"],
)
def test_the_search_agrees_with_the_plain_model_on_larger_terms(shape, objective):
    for seed in range(3):
        problem = read_instance(term(shape, seed))
        theirs = plain.solve(problem, objective, "highs", 600)
        optimum = theirs["value"]
        solution = solve(problem, objective=objective, method="search", polish=False)
        assert solution.value == optimum == theirs["bound"]
        assert solution.bound >= optimum if objective == "lessons" else solution.bound <= optimum


def cost_and_score(r):
    m = r.model
    loads = Counter(c for o in r.chosen for c in m.loads[m.loads_from[o] : m.loads_from[o + 1]])
    cost = sum(m.cost[o] for o in r.chosen) + sum(
        m.weight[c] * comb(n, 2) for c, n in loads.items()
    )
    faults = [max(r.fewest[c] - loads[c], loads[c] - r.most[c], 0) for c in range(m.cells[0])]
    faults += [r.reduced_cost[option] > r.tolerance[0] for option in r.chosen]
    assert set(r.faults[: r.fault_count[0]]) == {item for item, n in enumerate(faults) if n}
    return cost, cost * UNIT + sum(p * n for p, n in zip(r.penalty, faults, strict=True))


@both_objectives
@seeded(80)
@given(tiny_instances, randoms)
def test_each_repair_move_changes_the_score_as_predicted(objective, data, random):
    encoding, relaxation, demands = relaxed(data, objective)
    if not encoding.repairable or not demands:
        return
    relaxation.advance(10)
    machine = relaxation.start_repair(target=-1)
    state = machine.state
    for _ in range(15):
        machine(repair.mend, 3)
        option, before = random.randrange(encoding.options), cost_and_score(state)[1]
        predicted = repair.change_of(state, option)
        repair.choose(state, option)
        assert cost_and_score(state) == (state.cost[0], before + predicted)


@both_objectives
def test_machine_code_does_exactly_what_the_python_says(objective, monkeypatch):
    def work():
        search = started(term(Shape(60, 3, part_time=0.3), 1), objective)[1]
        search.board.level[0] = search.board.last_level[0]
        Machine(search.board)(chains.try_chains, 300)
        with_weeks = relaxed(term(Shape(60, 3, part_time=0.3), 1), objective)[1]
        relaxation = relaxed(term(Shape(60, 3), 1), objective)[1]
        for each in with_weeks, relaxation:
            each.advance(30)
        machine = relaxation.start_repair(target=-1)
        machine(repair.mend, 300)
        return search.board, with_weeks.state, machine.state

    compiled = work()
    monkeypatch.setattr(native, "ready", lambda: False)
    assert work() == compiled

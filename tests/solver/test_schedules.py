"""Column generation, pieces and subproblems: every bound against enumeration."""

import threading
from dataclasses import replace
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks import plain
from benchmarks.shapes import Shape, term
from solver import native, read_instance, solve
from solver.exact import compact, driver, pools
from solver.exact.pools import Pools, Pricer, Schedule
from solver.exact.schedules import Generation
from solver.heuristics.greedy import as_it_was, const1
from solver.kernels.pdhg import UNIT
from solver.runtime.beside import Beside
from solver.runtime.budget import Budget
from solver.search import component, scheduling
from solver.search.pieces import Pieces, around, subproblems
from solver.state.demands import demands_of, lessons_of
from solver.state.record import Record
from solver.state.run import Part, Run
from tests.solver.instances import at, instance, klass, room, seeded, tiny_instances
from tests.solver.oracle import Oracle

both_objectives = pytest.mark.parametrize("objective", ["lessons", "conflicts"])
randoms = st.randoms(use_true_random=True)


@pytest.fixture(autouse=True)
def compiled():
    assert native.ready(Budget(600))


def started(data, objective):
    """A run, and a record of its greedy timetable with all its components as one."""
    options = {"method": "search", "seed": 0, "iteration_limit": None, "on_progress": None}
    problem = read_instance(data)
    run = Run(problem=problem, objective=objective, budget=Budget(60), polish=False, **options)
    run.start(as_it_was)
    return run, Record(as_it_was(demands_of(problem)), 0, objective)


def true_loss(data, objective):
    optimum = Oracle(data).optimum(objective)
    demand = lessons_of(demands_of(read_instance(data)))
    return demand - optimum if objective == "lessons" else optimum


def check(data, run, timetable):
    run.parts = [Part(timetable.demands, timetable)]
    run.adopt(run.parts[0], timetable)
    solution = run.solution()
    Oracle(data).check(solution)
    assert solution.conflicts == timetable.conflicts


def one_room(random):
    def meeting():
        start = random.randint(8, 12)
        weeks = random.sample([1, 2, 3, 60, 106], random.randint(1, 3))
        return at(start, start + random.randint(1, 2), **random.choice([{}, {"weeks": weeks}]))

    meetings = [meeting() for _ in range(random.randint(2, 9))]
    return instance(*(klass(f"C{n}", random.choice(meetings)) for n in range(10)))


@both_objectives
@seeded(120)
@given(randoms)
def test_pricing_finds_the_best_schedule_or_else_still_bounds_it(objective, random):
    model = Pools(demands_of(read_instance(one_room(random))), objective)
    prices = [random.choice([0, 1, random.random(), 5 * random.random()]) for _ in model.groups]
    pricer = Pricer(model, effort=10**6)
    pricer.set_prices(prices)

    def is_allowed(schedule):
        whens = [model.groups[n].when for n in schedule.groups]
        clashes = (a.conflicts(b) for n, a in enumerate(whens) for b in whens[:n])
        return objective == "conflicts" or not any(clashes)

    every = (
        Schedule(0, tuple(n for n, count in enumerate(counts) for _ in range(count)))
        for counts in product(*(range(len(meetings) + 1) for meetings in model.meetings))
    )
    worths = {schedule: pricer.worth(schedule) for schedule in every if is_allowed(schedule)}
    schedule, ceiling = pricer.best(0)
    assert worths[schedule] == ceiling == max(worths.values())

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pools, "_WIDTH", random.choice([2, 400]))
        hurried = Pricer(model, effort=random.choice([1, 12, 25]))
    hurried.set_prices(prices)
    schedule, loose = hurried.best(0)
    assert worths[schedule] <= ceiling <= loose


@both_objectives
@seeded(200)
@given(tiny_instances, randoms)
def test_no_prices_prove_more_than_the_true_loss(objective, data, random):
    run, record = started(data, objective)
    loss = true_loss(data, objective)
    model = Pools(record.best.demands, objective)
    for _step in Generation(model, record, run.budget, 1000, 0).steps():
        assert record.floor <= loss <= record.loss
    check(data, run, record.best)
    pricer = Pricer(model, effort=10**6)
    for _ in range(10):
        paid = pricer.set_prices([random.choice([-1, 0, 0.5, 1, 1, 2, 3]) for _ in model.groups])
        rent = sum(len(pool.rooms) * pricer.best(n)[1] for n, pool in enumerate(model.pools))
        assert paid - rent <= loss * UNIT


@both_objectives
@seeded(200)
@given(tiny_instances, st.sampled_from([0.5, 1]))
def test_pieces_and_subproblems_reach_the_true_loss_and_prove_it(objective, data, largest):
    run, record = started(data, objective)
    loss = true_loss(data, objective)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(scheduling, "LARGEST_SUBPROBLEM", largest)
        for _step in scheduling.schedule(run, record, run.budget):
            assert record.floor <= loss
    assert record.floor == record.loss == loss
    check(data, run, record.best)


@seeded(100)
@given(tiny_instances, st.integers(0, 7))
def test_any_subproblems_go_back_into_a_valid_timetable(data, rooms):
    run, record = started(data, "conflicts")
    pieces = Pieces(record.best.demands)
    mended = [
        around([const1(part.demands) for part in subproblems(piece, rooms)], piece)
        for piece in pieces.split(record.best)
    ]
    check(data, run, pieces.joined(mended))


@both_objectives
@pytest.mark.parametrize("visits_alone", [0, component.VISITS_ALONE], ids=["beside", "after"])
def test_the_search_proves_terms_with_weeks(objective, visits_alone, monkeypatch):
    monkeypatch.setattr(component, "VISITS_ALONE", visits_alone)
    callers = set()

    def stop():
        callers.add(threading.current_thread())
        return False

    for seed in range(2):
        problem = read_instance(term(Shape(40, 2, part_time=0.5), seed))
        optimum = plain.solve(problem, objective, "highs", 600)["value"]
        solution = solve(problem, objective=objective, method="search", polish=False, stop=stop)
        assert solution.value == solution.bound == optimum
    assert callers == {threading.current_thread()}


def repetitive():
    """At each of two times, 150 small and 150 large classes for 100 small and 140 large rooms."""
    rooms = [room(f"R{n}", 30 if n < 100 else 60) for n in range(240)]
    classes = [
        klass(f"C{n}", at(8, 10), at(10, 12), students=50 if n % 2 else 20) for n in range(300)
    ]
    return instance(*classes, rooms=rooms)


def test_rooms_and_meetings_that_are_alike_count_as_one():
    demands = demands_of(read_instance(repetitive()))
    model = Pools(demands, "lessons")
    assert [len(meetings) for meetings in model.meetings] == [150] * 4
    assert sorted(len(pool.rooms) for pool in model.pools) == [100, 140]
    assert scheduling.is_repetitive(demands, "lessons")
    solution = solve(read_instance(repetitive()), method="search", polish=False)
    assert solution.placed == solution.bound == 480


def test_a_gain_among_rooms_that_are_alike_moves_nobody_else():
    rooms = [room(f"R{n}") for n in range(6)] + [room("Hall", 60)]
    settled = [klass(f"C{n}", at(was=f"R{4 - n}")) for n in range(5)]
    late = [klass("Small", at(was="Hall")), klass("Large", students=50)]
    run, record = started(instance(*settled, *late, rooms=rooms), "lessons")
    assert record.loss == 1
    list(Generation(Pools(record.best.demands, "lessons"), record, run.budget, 1000, 0).steps())
    moved = {c.demand.klass for c, number in record.best.placed.items() if number != c.was}
    assert (record.loss, moved) == (0, {"Small", "Large"})


def test_work_beside_ends_with_its_block_and_passes_on_its_error():
    def work(budget):
        while not budget.spent():
            yield
        raise ValueError("it ended")

    threads = threading.active_count()
    with pytest.raises(ValueError, match="it ended"), Beside(work, Budget(600)) as beside:
        beside.start()
    assert threading.active_count() == threads


@pytest.mark.parametrize(("method", "calls"), [("auto", 1), ("mip", 2)])
def test_only_auto_gives_up_on_a_program_that_gains_nothing(method, calls, monkeypatch):
    monkeypatch.setattr(driver, "PATIENCE", 0.01)
    run = replace(started(instance(klass("A"), klass("B")), "lessons")[0], method=method)
    run.start(as_it_was)
    cancels = []

    def idle(_task, _emit, cancelled):
        threading.Event().wait(0.2)
        cancels.append(cancelled())

    monkeypatch.setattr(compact, "program", idle)
    compact.stage(run)
    assert cancels == [method == "auto"] * calls

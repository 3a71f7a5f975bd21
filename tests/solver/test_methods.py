"""What sets each of the paper's methods and bounds apart."""

import json

import pytest

from benchmarks import paper
from solver import Lesson, read_instance, solve
from solver.bounds.combinatorial import paper_bound, peak_bound
from solver.exact import paper as paper_models
from solver.heuristics import local_search
from solver.runtime.budget import Budget
from solver.state.decompose import components
from solver.state.demands import demands_of
from solver.state.timetable import Timetable
from tests.solver.instances import EXACT, at, instance, klass, room

TWO_ROOMS = [room("R", 30), room("S", 40)]


def winners(method, *classes):
    solution = solve(read_instance(instance(*classes)), method=method)
    return [lesson.klass for lesson in solution.assignments]


def demands(*classes, **fields):
    return demands_of(read_instance(instance(*classes, **fields)))


@pytest.mark.parametrize("method", ["const1", "const2"])
def test_queues_go_by_duration_then_students_then_share(method):
    assert winners(method, klass("A", students=30), klass("B", at(8, 11))) == ["B"]
    assert winners(method, klass("A"), klass("B", students=21)) == ["B"]
    assert winners(method, klass("A", at(), at(), lessons=1), klass("B")) == ["B"]


def test_const1_goes_by_start_and_const2_by_class():
    early, long = klass("early", at(8, 10)), klass("long", at(9, 13))
    assert winners("const1", early, long) == ["early"]
    assert winners("const2", early, long) == ["long"]


def test_const3_sends_a_flexible_class_to_its_other_day():
    classes = klass("A", at(), at(day="Tue"), lessons=1, students=30), klass("B")
    assert winners("const1", *classes) == ["A"]
    assert winners("const3", *classes) == ["A", "B"]


def test_const3_never_gives_two_lessons_one_meeting():
    data = instance(klass("A", at(), at(day="Tue")), rooms=[room(n, closed=[at()]) for n in "RS"])
    assert solve(read_instance(data), method="const3").assignments == (Lesson("A", 1, "R"),)


def laid_out(parts, *rooms):
    """A timetable with each demand's first meeting in the given room."""
    timetable = Timetable(parts)
    for demand, number in zip(parts, rooms, strict=True):
        timetable.add(demand.candidates[0], number)
    return timetable, [demand.candidates[0] for demand in parts]


def test_adapting_clears_a_region():
    parts = demands(klass("A"), klass("B", students=40), rooms=TWO_ROOMS)
    timetable, (a, b) = laid_out(parts, 1, 1)
    assert local_search.adapt(timetable, b)
    assert timetable.placed == {a: 0, b: 1}


def test_move_takes_a_placed_lesson_out_of_a_conflict():
    timetable, (a, _b) = laid_out(demands(klass("A"), klass("B"), rooms=TWO_ROOMS), 0, 0)
    assert local_search.move(timetable, a)
    assert (timetable.placed[a], timetable.conflicts) == (1, 0)


def test_swap_places_the_shorter_lesson():
    timetable, (long, short) = laid_out(demands(klass("A", at(8, 12)), klass("B")), 0, 0)
    assert local_search.swap(timetable, short, long)
    assert (timetable.placed, timetable.overflow) == ({short: 0}, {long: 0})


def test_suggestion_move_finds_a_cheaper_conflict():
    parts = demands(klass("A"), klass("B", at(9, 11)), klass("C"), rooms=TWO_ROOMS)
    timetable, (_a, _b, c) = laid_out(parts, 0, 1, 0)
    local_search.suggestion_move(timetable, c)
    assert (timetable.overflow, timetable.conflicts) == ({c: 1}, 1)


def test_a_flexible_class_joins_two_days_in_one_component():
    apart = klass("A", at(day="Mon")), klass("B", at(day="Tue"))
    assert len(components(demands(*apart))) == 2
    assert len(components(demands(*apart, klass("C", at(), at(day="Tue"), lessons=1)))) == 1


def test_the_strengthening_needs_every_way_to_do_harm():
    regular = klass("A", at(8, 10))
    assert paper_bound(demands(regular, klass("X", at(9, 11))), Budget(60)) == 1
    with_a_way_out = klass("X", at(9, 11), at(day="Tue"), lessons=1)
    assert paper_bound(demands(regular, with_a_way_out), Budget(60)) == 0


def test_the_strengthening_adds_up_only_across_components():
    monday = klass("A", at(9, 11)), klass("X", at(8, 10))
    tuesday = klass("B", at(9, 11, "Tue")), klass("Y", at(10, 12, "Tue"))
    assert paper_bound(demands(*monday, *tuesday), Budget(60)) == 2
    assert paper_bound(demands(*monday, klass("Y", at(10, 12))), Budget(60)) == 1


def test_the_peak_bound_sees_irregular_classes_crowd_each_other():
    crowd = demands(*(klass(f"C{end}", at(8, end)) for end in (9, 10, 11, 12)))
    assert (paper_bound(crowd, Budget(60)), peak_bound(crowd, Budget(60))) == (1, 3)


@pytest.mark.parametrize("method", EXACT)
def test_a_very_crowded_cell_is_charged_in_full(method):
    data = instance(*(klass(f"C{number}", at(8, 9)) for number in range(12)))
    solution = solve(read_instance(data), method=method, objective="conflicts")
    assert solution.conflicts == solution.bound == 66


@pytest.mark.parametrize("method", EXACT)
def test_lessons_in_different_weeks_do_not_pair_through_a_third(method):
    weekly = [klass(f"W{week}", at(8, 9, weeks=[week])) for week in (1, 2, 3)]
    data = instance(klass("A", at(8, 9)), *weekly)
    solution = solve(read_instance(data), method=method, objective="conflicts")
    assert (solution.conflicts, solution.bound, solution.placed) == (3, 3, 3)


def test_a_model_too_large_for_the_paper_is_skipped_aloud(monkeypatch, caplog):
    monkeypatch.setattr(paper_models, "MOST_VARIABLES", 1)
    solution = solve(read_instance(instance(klass("A"), klass("B"))), method="mip-paper")
    assert (solution.placed, solution.optimal) == (1, False)
    assert "too large for the paper's model" in caplog.text


def test_the_benchmark_prints_a_row_for_each_instance(tmp_path, capsys):
    path = tmp_path / "pair.json"
    path.write_text(json.dumps(instance(klass("A"), klass("B"))))
    paper.main([str(path)])
    rows = {line.split(" | ")[0]: line for line in capsys.readouterr().out.splitlines()}
    assert rows["| pair"].count("2 / 1 (") == len(paper.METHODS)
    assert rows["| Optimal"].count("1 / 1") == len(paper.METHODS)

"""What each view of the grid shows, and what it costs."""

import re
from dataclasses import replace

import pytest
from django.db import connection
from django.template.loader import render_to_string
from django.test.utils import CaptureQueriesContext

import solver
from benchmarks.generator import generate
from solver.model.problem import Meeting
from solver.model.times import Taken
from tests.fixtures import meeting, small_instance
from tests.grid.conftest import Draft, drafted
from timetabling.services.history.edits import edit
from timetabling.services.planning import drop_targets, proposals
from timetabling.services.timetable import heat_map, timetables
from timetabling.views import labels, layout


def cards(client, term, query=""):
    """The ids on the page's cards, with "!" after those marked as at fault."""
    html = client.get(f"/terms/{term.pk}/?{query}").content.decode()
    found = re.findall(r'class="card( clash)?"[^>]* title="(\w+)', html)
    return sorted(name + "!" * bool(clash) for clash, name in found)


@pytest.mark.parametrize(
    ("query", "shown"),
    [
        ("", ["A!", "B!", "C", "E"]),
        ("day=Mon", ["A!", "B!"]),
        ("view=room&of=Big", ["A!", "B!", "C"]),
        ("view=room&of=Small", ["E"]),
        ("view=class&of=B", ["B!"]),
        ("view=teacher&of=Ada", ["A!", "B!"]),
        ("view=teacher&of=Bo", ["B!"]),
        ("view=class&of=gone", ["A!"]),
        ("view=x&day=x&week=x&page=x", ["A!", "B!", "C", "E"]),
    ],
)
def test_a_clash_shows_in_every_view(signed_in, draft, query, shown):
    draft.move("A", (1, "Big"), (0, "Big"))
    assert cards(signed_in, draft.term, query) == shown


def weekly(**weeks_of):
    classes = [
        {"id": name, "students": 1, "meetings": [meeting("Mon", weeks=weeks, was="R")]}
        for name, weeks in weeks_of.items()
    ]
    rooms = [{"id": "R", "capacity": 9}]
    return {"format": 1, "days": ["Mon"], "rooms": rooms, "classes": classes}


def test_lessons_clash_only_in_the_weeks_that_they_share(signed_in, make_term):
    term = make_term(weekly(Odd=[1, 3], Even=[2, 4], Once=[3]))
    assert cards(signed_in, term) == ["Even", "Odd!", "Once!"]
    assert cards(signed_in, term, "week=1") == ["Odd"]
    assert cards(signed_in, term, "week=3") == ["Odd!", "Once!"]
    html = signed_in.get(f"/terms/{term.pk}/").content.decode()
    assert re.findall(r"Week (\d) \(has clashes\)", html) == ["3"]


def test_a_term_of_single_sessions_opens_on_one_week(signed_in, make_term):
    term = make_term(weekly(A=[2], B=[3], C=[4], D=[5]))
    assert cards(signed_in, term) == ["A"]
    assert cards(signed_in, term, "week=") == ["A", "B", "C", "D"]


def test_the_chips_of_one_class_differ_and_a_crowded_mark_counts(signed_in, make_term):
    instance = weekly(A=[1], B=[1])
    instance["days"].append("Tue")
    instance["rooms"] += [{"id": "S", "capacity": 9}, {"id": "Tiny", "capacity": 1}]
    times = [("Mon", "08:00", "09:00"), ("Tue", "08:00", "09:00"), ("Tue", "10:00", "11:00")]
    meetings = [meeting(*time, was="Tiny") for time in times]
    instance["classes"].append({"id": "C", "students": 5, "meetings": meetings})
    term = make_term(instance)
    html = signed_in.get(f"/terms/{term.pk}/").text
    assert re.findall(r">C <small>(.*?)<", html) == ["Mon", "Tue 08:00", "Tue 10:00"]
    key = term.classes.get(code="C").pk
    html = signed_in.get(f"/terms/{term.pk}/lessons/{key}/?meeting=0&room=Tiny").text
    assert re.findall(r'data-hint="(.*?)"', html) == ["clashes with 2 classes"]
    assert "clashes with A, B" in html


def test_others_use_of_a_room_shows_as_taken():
    problem = solver.read_instance(weekly(A=[1]))
    room = replace(problem.rooms[0], closed=(Taken(0, 480, 540, frozenset([1])),))
    timetable = timetables.of_solution(problem, solver.solve(problem, method="const1"))
    grid = layout.lay_out(timetable, [0], labels.of_rooms([room]))
    assert ">Taken<br>Week 1" in render_to_string("timetable/_grid.html", {"grid": grid})
    snapshot = replace(timetable.snapshot, problem=replace(problem, rooms=(room,)))
    klass = replace(problem.classes[0], meetings=(Meeting(0, 480, 600),))
    ((target,),) = drop_targets.of_lesson(
        timetables.Timetable(snapshot).occupancy, klass, None
    ).values()
    assert (target.state, target.taken) == ("closed", room.closed[0])


def test_without_flags_the_lesson_with_most_rivals_is_the_overflow(make_term):
    instance = weekly(Long=[1, 2], First=[1], Second=[2])
    assert timetables.draft(make_term(instance)).overflow == [("Long", 0, "R")]


def test_the_heat_map_counts_shares_against_open_rooms():
    rows = heat_map.heat_map(solver.read_instance(drafted()))
    assert rows[0] == ((480, 540), [(1.5, 3), (3, 3), (0.5, 2)])
    assert [load.level for load in rows[1][1] + rows[2][1]] == [1, 3, 1, 0, 0, 0]
    problem = solver.read_instance(weekly(Odd=[1, 3], Even=[2, 4], Once=[3]))
    worst, second = (heat_map.heat_map(problem, week)[0][1][0] for week in (None, 2))
    assert (worst, worst.level, second) == ((2, 1), 4, (1, 1))


def test_targets_say_what_is_free_clashing_unsuitable_or_closed(draft):
    now = timetables.draft(draft.term)
    found = drop_targets.of_lesson(now.occupancy, now.problem.class_by_id["A"], now.lessons[0])
    assert {i: [(t.room.id, t.state) for t in row] for i, row in found.items()} == {
        0: [("Big", "clashing"), ("Small", "unsuitable"), ("Hall", "free")],
        1: [("Small", "unsuitable"), ("Hall", "closed")],
    }
    assert found[0][0].rivals == [("B", 0, "Big")]


def test_a_viewer_sees_details_and_no_way_to_change_them(client, draft, member, make_term):
    client.force_login(member("viewer").user)
    lesson = f"/terms/{draft.term.pk}/lessons/{draft.term.classes.get(code='A').pk}/"
    html = client.get(lesson + "?meeting=1&room=Big").content.decode()
    assert "30 students" in html
    assert html.count("<button") == 1
    assert "/api/" not in client.get(f"/terms/{draft.term.pk}/").content.decode()
    assert client.get(lesson + "places/").status_code == 403
    elsewhere = lesson.replace(f"terms/{draft.term.pk}", f"terms/{make_term(drafted()).pk}")
    for stale in (lesson, lesson + "?meeting=x&room=Big"):
        assert client.get(stale).status_code == 409
    gone = client.get(elsewhere + "?meeting=1&room=Big")
    assert gone.status_code == 404 and "no longer in this term" in gone.text


def test_any_timetable_renders_without_a_request():
    problem = solver.read_instance(drafted())
    timetable = timetables.of_solution(problem, solver.solve(problem, method="const1"))
    grid = layout.lay_out(timetable, problem.days, labels.of_rooms(problem.rooms))
    html = render_to_string("timetable/_grid.html", {"grid": grid})
    assert html.count('class="card') == 5


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("INTRODUÇÃO À LÓGICA II", "Introdução à lógica II"),
        ("CÁLCULO A", "Cálculo A"),
        ("BANCOS SQL E 3D", "Bancos SQL e 3D"),
        ("TCC", "TCC"),
        ("Redes TCP/IP", "Redes TCP/IP"),
    ],
)
def test_names_in_capitals_are_toned_down(name, shown):
    assert labels.quiet(name) == shown


def test_the_number_of_queries_does_not_grow_with_the_term(access, signed_in, make_term):
    def counts(classes, rooms):
        term = make_term(generate(1, classes=classes, rooms=rooms))
        snapshot = timetables.draft(term).snapshot
        solution = solver.solve(snapshot.problem, method="const1")
        lessons = solution.assignments + solution.overflow
        with edit(access, term, "a test") as change:
            by_class = {c: [x for x in lessons if x.klass == c] for c in snapshot.keys.classes}
            proposals.place(change, snapshot, by_class)
        name, index, room = solution.overflow[0]
        lesson = f"lessons/{snapshot.keys.classes[name]}/%s?meeting={index}&room={room}"
        pages = ["", "?view=room", "?view=class", "?view=demand", "unplaced/", "classes/", "rooms/"]
        draft, found = Draft(access, term), {}
        for number, page in enumerate([*pages, lesson % "", lesson % "places/"]):
            with CaptureQueriesContext(connection) as queries:
                assert signed_in.get(f"/terms/{term.pk}/{page}").status_code == 200
            found[number] = len(queries)
        with CaptureQueriesContext(connection) as queries:
            draft.move(name, (index, room), None)
        return found | {"move": len(queries)}

    assert counts(40, 2) == counts(240, 8)


def test_a_rival_keeps_the_bracket_of_its_number():
    names = ["BIOL-19-02 (2)", "BIOL-19-02 (3)", "BIOL-19-06"]
    assert labels.briefly(names)["BIOL-19-02 (3)"] == "02 (3)"


@pytest.mark.parametrize(("end", "is_brief"), [("09:00", True), ("10:00", False)])
def test_a_term_of_short_meetings_gets_a_taller_scale(make_term, signed_in, end, is_brief):
    classes = [{"id": "A", "students": 9, "meetings": [meeting("Mon", "08:00", end, was="Big")]}]
    term = make_term(small_instance() | {"classes": classes})
    (kinds,) = re.findall(r'<div class="(grid\b[^"]*)"', signed_in.get(f"/terms/{term.pk}/").text)
    assert ("brief" in kinds.split()) == is_brief


@pytest.mark.parametrize(("view", "listed"), [("cohort", 61), ("teacher", 0)])
def test_more_cohorts_are_listed_than_teachers(make_term, signed_in, view, listed):
    instance = small_instance()
    for number, klass in enumerate(instance["classes"]):
        klass["cohorts"] = klass["teachers"] = [f"Name {n}" for n in range(number, 61, 5)]
    page = signed_in.get(f"/terms/{make_term(instance).pk}/?view={view}").text
    assert page.count('<option value="Name ') == listed

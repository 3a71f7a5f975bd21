"""Searching, trying and adopting, through the services, the pages and the API."""

from dataclasses import replace

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

import solver
from solver.explain.changes import KINDS, changed
from solver.explain.editing import RoomChange
from solver.explain.fixes import find_fixes
from solver.model.fingerprint import fingerprint
from solver.model.times import Period
from tests.api.conftest import Api
from tests.fixtures import meeting, small_instance, stored
from timetabling.models import Change, Placement, Role, User
from timetabling.services.catalog import classes, loans, rooms
from timetabling.services.history import edits
from timetabling.services.people import units
from timetabling.services.planning import fixes, proposals, scenarios, solves
from timetabling.services.timetable import proofs, snapshots, timetables


def obstacles():
    """A has no room, and each kind of fix would give it one."""
    gpu = {"capacity": 30, "features": ["gpu"]}
    return {
        "format": 1,
        "days": ["Mon", "Tue"],
        "slots": [{"start": "08:00", "end": "10:00"}, {"start": "10:00", "end": "12:00"}],
        "rooms": [
            {"id": "Held", **gpu},
            {"id": "Shut", **gpu, "closed": [meeting("Mon"), meeting("Tue")]},
            {"id": "Plain", "capacity": 30},
            {"id": "Small", **gpu, "capacity": 18},
            {"id": "Far", **gpu},
        ],
        "classes": [
            {
                "id": "A",
                "students": 20,
                "needs": ["gpu"],
                "rooms": ["Held", "Shut", "Plain", "Small"],
                "meetings": [meeting("Mon")],
            },
            {"id": "P", "students": 5, "meetings": [meeting("Mon", pin="Held")]},
            {"id": "<b>L</b>", "students": 5, "meetings": [meeting("Mon", "10:00", "12:00")]},
        ],
    }


@pytest.fixture
def term(make_term):
    return make_term(obstacles())


@pytest.fixture
def search(access, solved, finish):
    return finish(fixes.start(access, solved, solves.Options()))


@pytest.fixture
def attempt(access, search, finish):
    def run(*kinds):
        numbers = [n for n, fix in enumerate(fixes.of_run(search)) if fix.changes[0].kind in kinds]
        return finish(scenarios.start(access, search, numbers))

    return run


def test_scenarios_are_numbered_within_their_term(term, attempt, search, signed_in):
    first, second = (attempt(fixes.of_run(search)[0].changes[0].kind) for _ in range(2))
    assert first.pk > 2
    for number, run in enumerate((first, second), 1):
        url = reverse("scenario", args=[term.pk, run.pk])
        assert f"<h1>Scenario {number}</h1>" in signed_in.get(url).text
        assert f'{url}">Scenario {number}<' in signed_in.get(reverse("why", args=[term.pk])).text


def demands(problem):
    rooms, classes = ({x.id: x.id for x in things} for things in (problem.rooms, problem.classes))
    return fingerprint(problem, rooms, classes)


@pytest.mark.parametrize("kinds", [*((kind,) for kind in KINDS), tuple(KINDS)], ids="+".join)
def test_adopting_is_one_edit_that_can_be_undone(access, term, attempt, kinds):
    before, changes = snapshots.snapshot(term), Change.unscoped.count()
    run = attempt(*kinds)
    assert snapshots.snapshot(term) == before
    assert not proposals.is_open(run)

    scenarios.adopt(access, run)
    draft = timetables.draft(term)
    verdict = proofs.of_draft(term, draft)
    assert demands(draft.problem) == demands(changed(before.problem, scenarios.changes_of(run)))
    assert (str(verdict), verdict.stale) == ("3 of 3 lessons placed. Everything fits.", False)
    assert bool(draft.snapshot.pins) == ("pin" not in kinds)
    assert Change.unscoped.count() == changes + 1

    edits.undo(access, Change.unscoped.latest("pk"))
    assert snapshots.snapshot(term) == before
    verdict = proofs.of_draft(term, timetables.draft(term))
    assert str(verdict) == "2 of 3 lessons placed. No timetable can place more."
    assert not verdict.stale


@pytest.mark.parametrize("kind", KINDS)
def test_only_an_administrator_adopts_a_change_to_rooms(member, term, attempt, kind):
    run, coordinator = attempt(kind), member(Role.COORDINATOR)
    if kind in ("seats", "feature", "closure", "room"):
        with pytest.raises(PermissionDenied):
            scenarios.adopt(coordinator, run)
        assert timetables.draft(term).placed == 2
    else:
        scenarios.adopt(coordinator, run)
        assert timetables.draft(term).placed == 3


@pytest.mark.parametrize("loser", ["C", "D"])
def test_a_clash_that_stays_keeps_its_winner(access, make_term, finish, loser):
    data = small_instance()
    data["classes"][1]["students"] = 41
    del data["classes"][4]
    term = make_term(data, name="2027.2")
    finish(solves.start(access, term, solves.Options()))
    for code in "CD":
        Placement.unscoped.filter(meeting__klass__code=code).update(overflow=code == loser)
    search = finish(fixes.start(access, term, solves.Options()))
    number = [fix.text for fix in fixes.of_run(search)].index(
        "Add 1 seat to Big, going from 40 to 41."
    )
    scenarios.adopt(access, finish(scenarios.start(access, search, [number])))
    assert [lesson.klass for lesson in timetables.draft(term).overflow] == [loser]


def edit_class(access, term, code, **values):
    row = term.classes.get(code=code)
    classes.save(access, term, replace(stored(term, row), **values), row)


def test_an_edit_that_matters_refuses_and_one_that_does_not_is_kept(access, term, attempt):
    run = attempt("need")
    edit_class(access, term, "P", students=6)
    with pytest.raises(solver.InputError, match="have changed since this scenario"):
        scenarios.adopt(access, run)

    run = attempt("need")
    lesson = Placement.unscoped.filter(meeting__klass__code="<b>L</b>")
    lesson.update(room=term.unit.rooms.exclude(pk=lesson.get().room_id).exclude(code="Shut")[0])
    with pytest.raises(solver.InputError, match="Lessons have been moved"):
        scenarios.adopt(access, run)

    run = attempt("need")
    edit_class(access, term, "A", name="Algorithms")
    scenarios.adopt(access, run)
    assert term.classes.values_list("name", "needs").get(code="A") == ("Algorithms", [])
    with pytest.raises(solver.InputError, match="no timetable waiting"):
        scenarios.adopt(access, run)
    with pytest.raises(solver.InputError, match="no longer applies"):
        attempt("need")


def test_a_new_lab_never_overwrites_a_room_outside_the_term(access, term, attempt):
    run = attempt("room")
    row = rooms.save(access, solver.model.problem.Room(id="New lab", capacity=7))
    with pytest.raises(solver.InputError, match="already has a room “New lab”"):
        scenarios.adopt(access, run)
    row.refresh_from_db()
    assert row.capacity == 7


def test_no_fix_alters_a_borrowed_room_or_another_units_hours(access, make_term, finish):
    physics = units.create(access.user, "Physics")
    monday = [Period(0, 8 * 60, 10 * 60)]
    data = obstacles()
    data["rooms"], data["classes"] = data["rooms"][3:4], data["classes"][:1]
    del data["classes"][0]["rooms"]
    term = make_term(data)
    for code, capacity, hours in ("Tight", 19, monday), ("Busy", 30, [Period(1, 0, 600)]):
        lab = solver.model.problem.Room(id=code, capacity=capacity, features=frozenset(["gpu"]))
        loan = loans.lend(physics, rooms.save(physics, lab), access.unit, hours)
        rooms.use(access, term, loan.room)

    def altered(found):
        return {c.room for fix in found for c in fix.changes if isinstance(c, RoomChange)}

    unrestricted = find_fixes(snapshots.snapshot(term).problem).fixes
    assert altered(unrestricted) == {"Small", "Tight (Physics)", "Busy (Physics)"}
    search = finish(fixes.start(access, term, solves.Options()))
    assert altered(fixes.of_run(search)) == {"Small"}


def test_pages_by_role(client, access, member, term, search, attempt):
    run = attempt("seats")
    why, scenario = reverse("why", args=[term.pk]), reverse("scenario", args=[term.pk, run.pk])
    posts = [
        reverse("find-fixes", args=[term.pk]),
        reverse("try-fixes", args=[term.pk, search.pk]),
        scenario + "adopt/",
        scenario + "drop/",
    ]
    client.force_login(member(Role.VIEWER).user)
    assert "Add 2 seats to Small" in client.get(why).text
    assert not any(url in client.get(why).text + client.get(scenario).text for url in posts)
    assert {client.post(url).status_code for url in posts} == {403}

    client.force_login(member(Role.COORDINATOR).user)
    assert "only an administrator can adopt it" in client.get(scenario).text
    for body, cause in ({}, "at least one"), ({"fix": "x"}, "at least one"), ({"fix": -1}, "-1"):
        assert cause in client.post(posts[1], body, follow=True).text
    edit_class(access, term, "P", students=6)
    assert "changed since the last search" in client.get(why).text
    assert "Try again" in client.get(scenario).text
    client.post(posts[3])
    assert "This scenario was dropped." in client.get(scenario).text


def test_an_unsolved_term_says_what_to_do(signed_in, make_term):
    term = make_term(small_instance())
    assert "Solve the term" in signed_in.get(reverse("why", args=[term.pk])).text


def test_the_api(access, member, make_term, solved, finish):
    api, base = Api(access.user), f"/api/v1/units/{solved.unit_id}/terms/{solved.pk}/"
    (reason,) = api("GET", base + "reasons/")["results"]
    assert (reason["class"], reason["kind"], reason["missing"]) == ("A", "contention", 1)

    key = api("POST", base + "fix-searches/", {}, 201)["key"]
    early = api.refused("POST", base + "scenarios/", {"search": key, "fixes": [0]})
    assert "still going" in str(early)
    finish(solved.runs.get(pk=key))
    search = api("GET", f"{base}fix-searches/{key}/")
    assert (search["value"], search["bound"], search["tried"]) == (2, 2, search["ideas"])
    fix = next(fix for fix in search["fixes"] if fix["changes"][0]["kind"] == "closure")

    made = api("POST", base + "scenarios/", {"search": key, "fixes": [fix["number"]]}, 201)
    url = f"{base}scenarios/{made['key']}/"
    assert "no timetable waiting" in str(api.refused("GET", url + "comparison/"))
    finish(solved.runs.get(pk=made["key"]))
    comparison = api("GET", url + "comparison/")
    assert (comparison["draft"]["placed"], comparison["scenario"]["placed"]) == (2, 3)
    assert comparison["lessons"][0] == {
        "class": "A",
        "kind": "gained",
        "before": {"period": meeting("Mon", weeks=None), "room": "Held", "placed": False},
        "after": {"period": meeting("Mon", weeks=None), "room": "Shut", "placed": True},
    }

    other = base.replace(f"terms/{solved.pk}", f"terms/{make_term(obstacles(), name='B').pk}")
    api("GET", url.replace(base, other), status=404)
    body = {"search": key, "fixes": [0]}
    assert "no search" in api.refused("POST", other + "scenarios/", body, 404)[None]
    Api(User.objects.create(username="outsider"))("GET", base + "reasons/", status=404)
    Api(member(Role.VIEWER).user)("POST", url + "drop/", status=403)
    Api(member(Role.COORDINATOR).user)("POST", url + "adopt/", status=403)
    assert api("POST", url + "adopt/")["decision"] == "accepted"
    assert api("GET", base + "reasons/")["results"] == []
    assert "already been adopted" in str(api.refused("POST", url + "drop/"))


def test_the_history_and_the_pages_number_runs_alike(
    access, solved, attempt, search, signed_in, finish
):
    scenario = attempt(fixes.of_run(search)[0].changes[0].kind)
    scenarios.adopt(access, scenario)
    again = finish(solves.start(access, solved, solves.Options()))
    assert again.pk > scenario.pk > 2
    assert "Adopted scenario 1<" in signed_in.get(reverse("history", args=[solved.pk])).text
    solved.runs.filter(kind=solves.SOLVE).exclude(pk=again.pk).delete()
    for url in (reverse("runs", args=[solved.pk]), reverse("run", args=[solved.pk, again.pk])):
        assert ">Run 2<" in signed_in.get(url).text

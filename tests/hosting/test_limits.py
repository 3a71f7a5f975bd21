"""A unit's limits, the order of runs, and what is forgotten."""

import io
from datetime import timedelta

import pytest
from django.core.management import CommandError, call_command
from django.utils import timezone

from benchmarks.generator import generate
from solver import InputError
from tests.fixtures import meeting, small_instance
from timetabling.exporters import background as exports
from timetabling.models import Run, User
from timetabling.services.base import quotas, rates
from timetabling.services.jobs import queue, upkeep, workers
from timetabling.services.people import units
from timetabling.services.planning import solves

LONG = solves.Options(time_limit=61)


@pytest.fixture
def limit(access):
    def change(**values):
        words = [f"--{name}={value}" for name, value in values.items()]
        call_command("limits", access.unit.pk, *words, stdout=io.StringIO())
        access.unit.refresh_from_db()

    return change


@pytest.fixture
def api(signed_in, term):
    def post(route, **body):
        url = f"/api/v1/units/{term.unit_id}/terms/{term.pk}/{route}"
        return signed_in.post(url, body, content_type="application/json")

    return post


def test_a_laptop_has_no_limit(access):
    assert set(quotas.of(access.unit)) == {0}


def test_the_command_overrides_the_servers_limit_and_gives_it_back(access, limit, settings):
    settings.UNIT_LIMITS = settings.UNIT_LIMITS | {"seconds": 600, "running": 1}
    limit(seconds=0, waiting=3)
    assert quotas.of(access.unit)[:3] == (1, 3, 0)
    limit(seconds="default")
    listed = io.StringIO()
    call_command("limits", stdout=listed)
    assert listed.getvalue().splitlines()[1].split()[1:] == ["1", "3", "600", *"000", "Computing"]
    for words, cause in [
        (["--seconds=5"], "Say which unit"),
        ([10**30], "No unit has the key"),
        ([access.unit.pk, "--seconds=-1"], 'not "-1"'),
    ]:
        with pytest.raises(CommandError, match=cause):
            call_command("limits", *words)


def test_a_time_limit_above_the_units_is_refused(limit, api, signed_in, term):
    limit(seconds=30)
    refused = api("runs/", time_limit=31)
    assert (refused.status_code, "up to 30 seconds" in refused.text) == (400, True)
    page = signed_in.post(f"/terms/{term.pk}/solve/", {"time_limit": 31}, follow=True)
    assert "up to 30 seconds" in page.text
    assert not term.runs.exists()
    assert api("runs/", time_limit=30).status_code == 201


def test_a_full_queue_is_refused_but_not_another_lanes(limit, api, signed_in, term):
    limit(waiting=2)
    assert [api("runs/").status_code for _ in range(2)] == [201, 201]
    refused = api("runs/")
    assert (refused.status_code, refused["Retry-After"]) == (429, "60")
    assert refused.json()["errors"][0]["cause"].startswith("This unit already has 2 runs waiting.")
    assert "2 runs waiting" in signed_in.post(f"/terms/{term.pk}/solve/", follow=True).text
    assert api("exports/", format="csv").status_code == 201


def test_a_term_cannot_grow_past_its_size_and_can_always_shrink(limit, api, signed_in, term):
    limit(meetings=7)
    assert api("classes/", id="F", students=1, meetings=[meeting("Mon")]).status_code == 201
    refused = api("classes/", id="G", students=1, meetings=[meeting("Mon")])
    assert "up to 7 meetings, and this makes 8" in refused.text
    assert term.classes.count() == 6

    limit(meetings=3)
    assert "up to 3 meetings" in api("runs/").text
    assert api("exports/", format="csv").status_code == 201
    route = f"/api/v1/units/{term.unit_id}/terms/{term.pk}/classes/{term.classes.first().pk}/"
    assert signed_in.delete(route).status_code == 204


def test_requests_are_counted_by_the_minute_for_members_only(
    limit, api, signed_in, access, term, monkeypatch
):
    limit(requests=2)
    minute = int(timezone.now().timestamp()) // 60 * 60 + 60
    clock = type("Clock", (), {"time": lambda: minute + 45})
    monkeypatch.setattr(rates, "time", clock)
    grid = f"/terms/{term.pk}/"
    outsider = units.create(User.objects.create(username="bia", is_superuser=True), "Physics")
    signed_in.force_login(outsider.user)
    assert [signed_in.get(grid).status_code for _ in range(3)] == [404] * 3

    signed_in.force_login(access.user)
    assert (signed_in.get(grid).status_code, api("runs/").status_code) == (200, 201)
    for refused in (signed_in.get(grid), api("runs/")):
        assert (refused.status_code, refused["Retry-After"]) == (429, "15")
        assert "limit of 2 requests a minute" in refused.text
    for_a_script = signed_in.get(grid, HTTP_ACCEPT="application/json")
    assert (for_a_script.status_code, for_a_script["Retry-After"]) == (429, "15")
    assert "limit of 2 requests a minute" in for_a_script.json()["errors"][0]["cause"]
    assert term.runs.count() == 1
    assert "2 requisições por minuto" in signed_in.get(grid, HTTP_ACCEPT_LANGUAGE="pt-BR").text

    signed_in.force_login(outsider.user)
    assert signed_in.get(f"/units/{outsider.unit.pk}/").status_code == 200
    signed_in.force_login(access.user)
    minute += 60
    assert signed_in.get(grid).status_code == 200


def test_a_run_takes_the_lane_of_its_size_and_time(access, term, make_term):
    faculty = make_term(generate(1, classes=700, rooms=30), name="Faculty")
    runs = [
        exports.start(access, faculty, "csv", None, None, ""),
        solves.start(access, term, solves.Options()),
        solves.start(access, term, LONG),
        solves.start(access, faculty, solves.Options(time_limit=1)),
    ]
    assert [run.lane.name for run in runs] == ["FILES", "QUICK", "LONG", "LONG"]


def test_however_many_solves_wait_each_lighter_lane_keeps_a_place(access, term):
    workers.beat("one", 4)
    long = [solves.start(access, term, LONG) for _ in range(5)]
    assert queue.due() == long[:2]
    assert [bool(queue.claim(run.pk)) for run in long[:3]] == [True, True, False]
    quick = [solves.start(access, term, solves.Options()) for _ in range(3)]
    export = exports.start(access, term, "csv", None, None, "")
    assert set(queue.due()) == {quick[0], export}
    workers.beat("two", 4)
    assert len(queue.due()) == 5


def test_units_take_turns(access, term, make_term, settings):
    settings.UNIT_LIMITS = settings.UNIT_LIMITS | {"running": 1}
    workers.beat("one", 3)
    for person in (access, *(units.create(access.user, name) for name in ("Law", "Music"))):
        theirs = make_term(small_instance(), person, "2027.2")
        for _ in range(2):
            solves.start(person, theirs, LONG)
    order = []
    while due := queue.due():
        (run,) = due
        order.append(queue.claim(run.pk).term.unit.name)
        Run.unscoped.filter(pk=run.pk).update(status="done")
    assert order == ["Computing", "Law", "Music"] * 2


@pytest.mark.parametrize(
    ("fault", "said"), [(KeyError(), "fault in Ensala"), (InputError("", "No room."), "No room.")]
)
def test_effects_that_fail_are_undone_and_the_best_is_kept(
    access, term, finish, monkeypatch, fault, said
):
    adopt = solves.proposals.adopt_unreviewed

    def adopt_and_fail(*arguments):
        adopt(*arguments)
        raise fault

    monkeypatch.setattr(solves.proposals, "adopt_unreviewed", adopt_and_fail)
    run = finish(solves.start(access, term, solves.Options()))
    assert (run.status, run.decision, run.result["placed"]) == ("failed", "", 4)
    assert said in run.error_text


def test_a_result_that_cannot_be_stored_fails_the_run(access, term, finish, monkeypatch):
    monkeypatch.setattr(solves.solver, "write_solution", lambda solution: {"bad": object()})
    run = finish(solves.start(access, term, solves.Options()))
    assert (run.status, run.result, run.progress) == ("failed", None, {})


def test_only_old_runs_that_nothing_came_of_are_forgotten(access, solved, settings):
    def add(days, kind="solve", **fields):
        finished = days and timezone.now() - timedelta(days=days)
        return Run.unscoped.create(term=solved, kind=kind, finished=finished, **fields).pk

    solved.runs.update(finished=timezone.now() - timedelta(days=900))
    stale = {add(200), add(200, decision="discarded")}
    add(100), add(None), add(900, kind="compare")
    for _ in range(upkeep.RUNS_KEPT):
        add(900)
    before = set(solved.runs.values_list("pk", flat=True))
    upkeep.prune()
    assert solved.runs.count() == len(before)
    settings.KEEP_RUNS_DAYS = 180
    upkeep.prune()
    assert before - set(solved.runs.values_list("pk", flat=True)) == stale

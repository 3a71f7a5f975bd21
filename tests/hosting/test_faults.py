"""What can go wrong on a server, done to the real thing."""

import json
import signal
import time
from contextlib import contextmanager, suppress

import psutil
import psycopg
import pytest
import requests
from redis import Redis

from tests.fixtures import small_instance
from tests.hosting.conftest import CROWDED, ENDLESS, SILENCE, Watched
from tests.hosting.deployment import PROXIED
from tests.servers import wait_for
from tests.stack import ROOT, running

pytestmark = pytest.mark.slow

ABANDONED = "The worker stopped in the middle of this run."


def solving_process(site):
    """The worker and the process of its pool that has started the MIP's own process."""

    def find():
        for worker in site.processes["worker"]:
            for process in psutil.Process(worker.pid).children():
                with suppress(psutil.NoSuchProcess):  # The pool replaces its processes.
                    if process.children():
                        return worker, process
        return None

    return wait_for(find, "the solving process")


def assert_failed_with_its_best(run):
    ended = run.ended()
    assert (ended["status"], ended["error"], ended["decision"]) == ("failed", ABANDONED, "pending")
    best = run.member.get(f"{run.route}result/")
    run.member.post(f"{run.route}accept/")
    assert run.member.get("timetable/")["conflicts"] == best["conflicts"]
    assert len(best["assignments"]) == ended["progress"]["placed"] > 0


def times_started(site, run):
    return site.log.count(f"run={run.key}: Started")


def test_the_commands_start_together_and_solve(site):
    assert site.passes_health_check("web")
    assert site.passes_health_check("worker")
    (member,) = site.units(small_instance())
    assert Watched(member).ended()["status"] == "done"
    assert "4 of 5 lessons placed." in member.page().text
    assert "Traceback" not in site.log
    for secret in (member.token, member.session, site.settings["SECRET_KEY"]):
        assert secret not in site.log


def test_a_task_delivered_many_times_is_done_once(site):
    (member,) = site.units(small_instance())
    key = site.container().shell(f"""
from timetabling.services.base import access
from timetabling.services.jobs import queue
from timetabling.services.planning import solves
from timetabling.celery import app
term = Term.unscoped.get(pk={member.term})
person = access.to_unit(term.unit.memberships.get().user, term.unit_id)
run = solves.start(person, term, solves.Options())
for _ in range(12):
    app.send_task(queue.TASK, args=[run.pk])
print(run.pk)""")
    handled = f"run={key}: Already taken"
    wait_for(lambda: site.log.count(handled) >= 12, "every delivery")
    wait_for(lambda: member.get(f"runs/{key}/")["status"] == "done", "the run's end")
    assert site.log.count(f"run={key}: Started") == 1
    accepted = "SELECT count(*) FROM timetabling_change WHERE term_id = %s AND action ~ 'accepted'"
    assert site.sql(accepted, member.term) == [(1,)]


def test_a_process_that_is_slow_is_spared_and_one_that_is_killed_is_not(site):
    (member,) = site.units(CROWDED)
    run = Watched(member, **ENDLESS).solving()
    _, process = solving_process(site)
    # None of its threads runs, as when C code holds the GIL.
    process.suspend()
    time.sleep(SILENCE + 3)
    assert run.now()["status"] == "running"
    helpers = process.children()
    process.kill()
    assert_failed_with_its_best(run)
    assert (running(helpers), times_started(site, run)) == ([], 1)
    assert site.health() == 200


def test_a_run_that_overstays_is_ended(site):
    (member,) = site.units(CROWDED)
    site.container().shell(f"""
from datetime import timedelta
from django.db import transaction
from django.utils import timezone
from timetabling.services.base import access
from timetabling.services.jobs import queue
from timetabling.services.planning import solves
term = Term.unscoped.get(pk={member.term})
person = access.to_unit(term.unit.memberships.get().user, term.unit_id)
queue.GRACE_SECONDS = 2 - {ENDLESS["time_limit"]}
with transaction.atomic():
    solves.start(person, term, solves.Options(**{ENDLESS}))
    term.runs.update(sent=timezone.now())  # So that only this process sends it.
queue.dispatch(patience=timedelta(0))""")
    wait_for(lambda: member.get("runs/")["results"][0]["error"] == ABANDONED, "the run's end")
    assert "Hard time limit" in site.log


def test_a_killed_worker_fails_its_run_and_the_other_goes_on(site):
    member, other = site.units(CROWDED, small_instance())
    run = Watched(member, **ENDLESS).solving()
    site.kill("worker", solving_process(site)[0])
    assert Watched(other).ended()["status"] == "done"
    assert_failed_with_its_best(run)
    assert times_started(site, run) == 1


def test_a_worker_that_is_asked_to_stop_ends_its_solve_and_keeps_the_best(site):
    (member,) = site.units(CROWDED)
    run = Watched(member, **ENDLESS).solving()
    worker, process = solving_process(site)
    everything = [process, *process.children()]
    worker.terminate()
    assert worker.wait(60) == 0
    site.processes["worker"].remove(worker)
    assert (run.now()["status"], running(everything)) == ("failed", [])
    assert_failed_with_its_best(run)


def test_with_every_worker_gone_nothing_stays_running_and_the_page_says_so(site):
    member, other = site.units(CROWDED, small_instance())
    lost = Watched(member, **ENDLESS).solving()
    site.kill_all("worker")
    waiting = Watched(other)
    wait_for(lambda: "No worker is answering." in member.page().text, "the page to say so")
    assert_failed_with_its_best(lost)
    assert "No worker is running." in other.page().text
    assert site.health() == 503
    assert site.passes_health_check("web")
    assert not site.passes_health_check("worker")

    # The only message about the waiting run goes with Redis's memory.
    site.redis.stop()
    site.redis.start()
    # Version 0.1 left its messages in the queue that other applications use too.
    ours, theirs = (json.dumps({"headers": {"task": x}}) for x in ("timetabling.work", "shop.bill"))
    with Redis.from_url(site.redis.url, decode_responses=True) as shared:
        shared.lpush("celery", ours, theirs, "not JSON")
        site.scale_up()
        assert (waiting.ended()["status"], times_started(site, waiting)) == ("done", 1)
        assert shared.lrange("celery", 0, -1) == ["not JSON", theirs]
        assert {key.partition(":")[0] for key in shared.scan_iter()} == {"celery", "ensala"}


def test_a_solve_and_an_edit_outlast_redis(site):
    member, other = site.units(CROWDED, small_instance())
    run = Watched(member, **ENDLESS).solving()
    site.redis.stop()
    try:
        assert other.api("PATCH", "", {"name": "Renamed"}).status_code == 200
        waiting = Watched(other)
        wait_for(lambda: "No worker is running." in other.page().text, "the page to say so")
        backup = ROOT / "tests/hosting/format-1.backup"
        restoring = site.container().manage("restore", backup, "--replace", check=False)
        assert "Ensala is running on this database" in restoring.stderr
    finally:
        site.redis.start()
    assert (waiting.ended()["status"], times_started(site, waiting)) == ("done", 1)
    assert (run.stop()["status"], times_started(site, run)) == ("stopped", 1)


def test_a_frozen_redis_is_not_waited_for_again_and_again(site):
    (member,) = site.units(small_instance())
    site.redis.process.send_signal(signal.SIGSTOP)
    try:
        waiting = Watched(member)
        assert waiting.now()["status"] == "queued"
    finally:
        site.redis.process.send_signal(signal.SIGCONT)
    skipped = "will be sent again: it was silent a moment ago"
    assert f"Run {waiting.key} did not reach the broker, and {skipped}" in site.log
    assert (waiting.ended()["status"], times_started(site, waiting)) == ("done", 1)


@contextmanager
def failing(site, table, condition, failure):
    """PostgreSQL itself fails in the middle of such an update."""
    with psycopg.connect(site.database_url, autocommit=True) as database:
        database.execute(f"""
            CREATE FUNCTION fail() RETURNS trigger AS 'BEGIN {failure}; END' LANGUAGE plpgsql;
            CREATE TRIGGER fail BEFORE UPDATE ON timetabling_{table}
            FOR EACH ROW WHEN ({condition}) EXECUTE FUNCTION fail()""")
        try:
            yield
        finally:
            database.execute("DROP FUNCTION fail CASCADE")


@pytest.mark.parametrize(
    ("failure", "cause"),
    [
        ("PERFORM pg_terminate_backend(pg_backend_pid()), pg_sleep(9)", "The database"),
        ("RAISE disk_full", "disk is full"),
    ],
    ids=["connection lost", "disk full"],
)
def test_a_failure_of_the_database_is_not_called_a_fault_in_ensala(site, failure, cause):
    (member,) = site.units(small_instance())
    with failing(site, "term", "NEW.name = 'Renamed'", failure):
        answer = member.api("PATCH", "", {"name": "Renamed"})
    assert answer.status_code == 503
    assert cause in answer.text
    with failing(site, "import", "NEW.preview ? 'sheets'", failure):
        key = requests.post(
            f"{site.url}/api/v1/units/{member.unit}/terms/{member.term}/imports/",
            files={"classes_text": (None, "id,day,start,end\nA,Mon,08:00,10:00")},
            headers=PROXIED | {"Authorization": f"Bearer {member.token}"},
            proxies={"http": ""},
        ).json()["key"]
        assert cause in wait_for(lambda: member.get(f"imports/{key}/")["error"], "its failure")


def test_runs_outlast_the_database_even_one_that_ends_meanwhile(site):
    member, other = site.units(CROWDED, CROWDED)
    run = Watched(member, **ENDLESS).solving()
    ending = Watched(other, **ENDLESS | {"time_limit": SILENCE - 2}).solving()
    site.postgresql.stop()
    try:
        for answer in (member.page(), member.page("nowhere/"), member.api("GET", "timetable/")):
            assert (answer.status_code, answer.headers["Retry-After"]) == (503, "10")
            assert "does not answer" in answer.text
        time.sleep(SILENCE + 1)
    finally:
        site.postgresql.start()
    ended = ending.ended()
    assert (ended["status"], ended["decision"]) == ("done", "accepted")
    assert other.get("timetable/")["conflicts"] == ended["progress"]["conflicts"]
    assert run.stop()["status"] == "stopped"

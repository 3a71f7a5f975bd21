"""The life of `manage.py serve`, with real processes."""

import signal
import socket
import urllib.request
from contextlib import suppress

import psutil
import pytest

from tests.servers import free_port, wait_for
from tests.stack import ROOT, Stack, client, fetch, running

HEALTHY = (200, {"database": "ok", "broker": "ok", "worker": "ok"})

SOLVE_THE_EXAMPLE = """
from timetabling.services.people import accounts
from timetabling.services.planning import example
example.create(accounts.owner())
"""

# Crowded and irregular: the paper's model is nowhere near a proof when the test ends.
SOLVE_FOR_AN_HOUR = """
from random import Random
from solver.model.problem import Class, Meeting, Problem, Room
from timetabling.notation.presets import PRESETS, grid
from timetabling.services.catalog import terms
from timetabling.services.people import accounts, units
from timetabling.services.planning import solves

random, slots = Random(1), PRESETS["ufba"]
def meeting(day):
    first = random.randrange(9)
    return Meeting(day, slots[first].start, slots[first + random.randint(1, 3)].end)
classes = tuple(
    Class(id=f"C{n}", students=random.randint(10, 40), lessons=2,
          meetings=tuple(map(meeting, sorted(random.sample(range(5), 3)))))
    for n in range(200)
)
rooms = tuple(Room(id=f"R{n}", capacity=40 - 2 * n) for n in range(10))
access = units.create(accounts.owner(), "Crowded")
term = terms.create(access, terms.Settings(name="Crowded"))
problem = Problem(days=terms.WEEKDAYS, slots=grid(slots), rooms=rooms, classes=classes)
terms.load(access, term, problem, "test", slots)
options = solves.Options(method="mip-paper", objective="conflicts", time_limit=3600)
solves.start(access, term, options)
"""


def wait_for_runs(stack, *statuses):
    """Until the runs, oldest first, are in these states."""
    seen = stack.shell(
        "import time\n"
        "for _ in range(600):\n"
        "    seen = tuple(Run.unscoped.order_by('pk').values_list('status', flat=True))\n"
        f"    if seen == {statuses}: break\n"
        "    time.sleep(0.1)\n"
        "print(seen)"
    )
    assert seen == str(statuses), stack.log


def signed_in(stack, person):
    response = fetch(f"{stack.url}/", person)
    return response.status == 200 and "/sign-in" not in response.url


def child(stack, module):
    for each in running(psutil.Process(stack.process.pid).children()):
        with suppress(psutil.NoSuchProcess):  # It may end while it is being looked at.
            if module in each.cmdline():
                return each
    return None


def test_the_link_works_once_and_a_restart_loses_nothing(new_stack):
    stack = new_stack(empty=True, ENSALA_LOG_LEVEL="DEBUG").start()
    assert stack.health() == HEALTHY
    owner, stranger = client(), client()
    fetch(stack.link, owner)
    fetch(stack.link, stranger)
    assert (signed_in(stack, owner), signed_in(stack, stranger)) == (True, False)
    stack.shell(SOLVE_THE_EXAMPLE)
    wait_for_runs(stack, "done")
    assert stack.link.rstrip("/").rpartition("/")[2] not in stack.log
    assert stack.stop(signal.SIGTERM) == 0

    stack.shell(SOLVE_THE_EXAMPLE)
    for message in stack.data.glob("queue/*.msg"):
        message.unlink()
    stack.start()
    assert signed_in(stack, owner)
    wait_for_runs(stack, "done", "done")
    processes = stack.processes()
    assert stack.stop(signal.SIGHUP) == 0
    wait_for(lambda: not running(processes), "every process to end", seconds=5)


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL], ids=["Ctrl-C", "killed"])
def test_no_process_is_left_even_in_mid_solve(new_stack, how):
    stack = new_stack().start()
    stack.shell(SOLVE_FOR_AN_HOUR)
    wait_for_runs(stack, "running")
    processes = stack.processes()
    assert len(processes) >= 5
    assert stack.stop(how) == (-how if how == signal.SIGKILL else 0)
    wait_for(lambda: not running(processes), "every process to end", seconds=5)
    assert "Traceback" not in stack.log


def test_a_long_solve_holds_up_no_other_and_a_restart_settles_it(new_stack):
    stack = new_stack().start()
    stack.shell(SOLVE_FOR_AN_HOUR)
    stack.shell(SOLVE_THE_EXAMPLE)
    wait_for_runs(stack, "running", "done")
    stack.stop(signal.SIGKILL)
    stack.start()
    wait_for_runs(stack, "failed", "done")


def test_a_part_that_dies_is_started_again_but_not_for_ever(new_stack):
    stack = new_stack().start()
    processes = stack.processes()
    child(stack, "gunicorn").kill()
    child(stack, "celery").kill()
    wait_for(lambda: not running(processes), "the orphans to end")
    wait_for(lambda: stack.health() == HEALTHY, "both parts to be back")
    assert "The worker stopped (status -9). Starting it again." in stack.log
    assert "The web server stopped (status -9). Starting it again." in stack.log

    for _ in range(2):
        worker = wait_for(lambda: child(stack, "celery"), "a new worker")
        processes = stack.processes()
        worker.kill()
        wait_for(lambda worker=worker: not running([worker]), "the worker to end")
    assert stack.process.wait(30) == 1
    assert "The worker keeps stopping" in stack.log
    wait_for(lambda: not running(processes), "every process to end", seconds=5)


def test_the_worker_outlives_its_solving_processes(new_stack):
    stack = new_stack().start()
    solving = child(stack, "celery").children()
    assert len(solving) == 4
    for process in solving:
        process.kill()
    wait_for(lambda: not running(solving), "them to end")
    stack.shell(SOLVE_THE_EXAMPLE)
    wait_for_runs(stack, "done")


def test_on_postgresql_and_redis_it_solves_and_names_what_is_down(new_stack, postgresql, redis):
    stack = new_stack(empty=True, database="postgresql", REDIS_URL=redis.url).start()
    assert stack.health() == HEALTHY
    assert {path.name for path in stack.data.iterdir()} == {"address", "secret-key"}

    redis.stop()
    down = (503, {"database": "ok", "broker": "down", "worker": "down"})
    wait_for(lambda: stack.health() == down, "the worker to miss its broker")
    redis.start()
    wait_for(lambda: stack.health() == HEALTHY, "the worker to be back")

    postgresql.stop()
    try:
        assert stack.health() == (503, {"database": "down", "broker": "ok", "worker": "unknown"})
    finally:
        postgresql.start()
    wait_for(lambda: stack.health() == HEALTHY, "the database to be back")
    stack.shell(SOLVE_THE_EXAMPLE)
    wait_for_runs(stack, "done")


def refusal(stack, *arguments):
    done = stack.manage(*arguments, check=False)
    assert (done.returncode, done.stdout) == (2, ""), done.stderr
    assert "Traceback" not in done.stderr
    return done.stderr


def test_a_busy_or_impossible_port_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        assert f"Port {port} is in use" in refusal(Stack(tmp_path), "serve", "--port", port)
    assert 'not "65536"' in refusal(Stack(tmp_path), "serve", "--port", 65536)


@pytest.mark.parametrize(
    ("name", "url"),
    [
        ("DATABASE_URL", "postgres://ensala:hunter2@127.0.0.1:{}/ensala"),
        ("REDIS_URL", "redis://:hunter2@127.0.0.1:{}/0"),
    ],
)
def test_a_server_that_does_not_answer_is_named(tmp_path, name, url):
    message = refusal(Stack(tmp_path, **{name: url.format(free_port())}), "serve", "--port", 0)
    assert name in message
    assert "hunter2" not in message


def test_a_damaged_database_is_named_and_left_as_it_is(tmp_path):
    stack = Stack(tmp_path)
    stack.data.mkdir()
    database = stack.data / "ensala.sqlite3"
    database.write_text("not a database " * 100)
    assert f"{database}: cannot open the database" in refusal(stack, "serve", "--port", 0)
    assert database.read_text() == "not a database " * 100


def test_a_link_before_the_first_start_says_what_to_do(tmp_path):
    assert "Start Ensala first" in refusal(Stack(tmp_path), "link")


def test_a_second_server_on_the_same_data_points_to_the_first(stack):
    assert f"Open {stack.url}" in refusal(stack, "serve", "--port", 0)
    assert stack.health() == HEALTHY


def test_static_files_without_a_version_are_revalidated_before_each_use(stack):
    url = f"{stack.url}/{next((ROOT / 'static').rglob('*.css')).relative_to(ROOT)}"
    response = fetch(url)
    assert (response.status, response.headers["Cache-Control"]) == (200, "max-age=0, public")
    again = urllib.request.Request(url, headers={"If-None-Match": response.headers["ETag"]})
    assert fetch(again).status == 304


def test_the_browser_is_signed_in_with_cookies_of_our_own(page):
    names = {cookie["name"] for cookie in page.context.cookies()}
    assert "ensala_session" in names
    assert all(name.startswith("ensala_") for name in names)

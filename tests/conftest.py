import gc
import shutil
import signal
from contextlib import ExitStack, nullcontext
from functools import cache

import pytest
from _pytest import runner
from django.utils import translation
from hypothesis import HealthCheck, settings

from tests import servers
from tests.stack import MANAGE, ROOT, Stack, migrated
from timetabling import frames

pytest.register_assert_rewrite("tests.solver.oracle")
pytest_plugins = ["pytester", "tests.browser", "tests.fixtures", "tests.skips"]

settings.register_profile(
    "seeded", derandomize=True, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")

# What a test goes through to reach the database or the broker that this run has chosen.
_STORING = {"db", "transactional_db", "stack", "new_stack"}


def pytest_configure(config):
    # Under `nohup` or `&` these are ignored, and servers that the tests start would inherit that.
    for number in (signal.SIGHUP, signal.SIGINT):
        if signal.getsignal(number) == signal.SIG_IGN:
            signal.signal(number, lambda *_: None)


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if _STORING.intersection(item.fixturenames) or item.get_closest_marker("django_db"):
            item.add_marker("storing")
        if "browser" in item.fixturenames:
            item.add_marker("browsing")
    yield
    # Long files first, or the run ends with one process at work and the others idle.
    long = {item.path for item in items if item.get_closest_marker("slow")}
    items.sort(key=lambda item: item.path not in long)


def pytest_collection_finish():
    """All that is loaded by now stays, so the collector need not go over it again."""
    gc.freeze()


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_protocol(item, nextitem):
    return frames.with_room(runner.pytest_runtest_protocol, item, nextitem)


@pytest.fixture(autouse=True)
def _default_language():
    """A request in Portuguese leaves that language active in the thread."""
    yield
    translation.deactivate()


@pytest.fixture(scope="session")
def shared():
    """The folder of reference instances and sheets beside the checkout."""
    folder = ROOT.parent / "shared"
    if not (folder / "instances").is_dir():
        pytest.skip("shared: ../shared is absent")
    return folder


def _installed(kind):
    try:
        return kind()
    except servers.Missing as missing:
        pytest.skip(str(missing))


@pytest.fixture(scope="session")
def postgresql():
    with _installed(servers.PostgreSQL) as server:
        yield server


@pytest.fixture
def redis():
    with _installed(servers.Redis) as server:
        yield server


@pytest.fixture(scope="session")
def copy_of(request, tmp_path_factory):
    """copy_of(prepare, database, **environment) is a new stack with what `prepare(stack)` stores.

    Migrating takes seconds, so each preparation runs once for "sqlite", and once for "postgresql".
    """

    def on(database, like="template1", command=MANAGE, **variables):
        if database == "postgresql":
            variables["DATABASE_URL"] = request.getfixturevalue("postgresql").new_database(like)
        return Stack(tmp_path_factory.mktemp("stack"), command, **variables)

    @cache
    def original(prepare, database):
        prepare(stack := on(database))
        return stack

    def copy(prepare, database, **options):
        if prepare is None:
            return on(database, **options)
        source = original(prepare, database)
        stack = on(database, source.environment.get("DATABASE_URL"), **options)
        stack.data.mkdir(mode=0o700)
        for file in source.data.glob("*.sqlite3*"):
            shutil.copy(file, stack.data)
        return stack

    return copy


def _stacks(copy_of):
    with ExitStack() as cleanup:

        def make(command=MANAGE, *, empty=False, database=None, **variables):
            if servers.requested():
                broker = cleanup.enter_context(_installed(servers.Redis)).url
                variables = {"REDIS_URL": broker, **variables}
            database = database or ("postgresql" if servers.requested() else "sqlite")
            stack = copy_of(None if empty else migrated, database, command=command, **variables)
            cleanup.callback(stack.stop)
            return stack

        yield make


@pytest.fixture
def new_stack(copy_of):
    """Makes stacks that are the test's alone. They are not started, and are stopped after it.

    Unless `empty`, their tables are already made.
    """
    yield from _stacks(copy_of)


@pytest.fixture(scope="session")
def stack(copy_of):
    """A running Ensala that tests share: each makes a unit or a term of its own in it."""
    for make in _stacks(copy_of):
        started = make().start()
        with (
            started.keeping_a_shell(),
            started.another_worker() if servers.requested() else nullcontext(),
        ):
            yield started

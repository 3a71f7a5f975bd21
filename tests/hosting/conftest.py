import pytest

from benchmarks.generator import generate
from tests import servers
from tests.hosting.deployment import Deployment
from tests.servers import wait_for

SILENCE = 8
# The paper's model is nowhere near a proof on this when a test ends.
CROWDED = generate(1, classes=200, rooms=10, regular=0.2)
ENDLESS = {"method": "mip-paper", "objective": "conflicts", "time_limit": 600}


@pytest.fixture(scope="module")
def _deployment(tmp_path_factory):
    settings = {
        "ENSALA_SILENCE_SECONDS": SILENCE,
        "ENSALA_CONCURRENT_RUNS": 1,
        "ENSALA_UNIT_REQUESTS": 100_000,
        "ENSALA_LOG_LEVEL": "INFO",
    }
    folder = tmp_path_factory.mktemp("deployment")
    try:
        with (
            servers.PostgreSQL() as postgresql,
            servers.Redis() as redis,
            Deployment(folder, postgresql, redis, **settings) as deployment,
        ):
            yield deployment
    except servers.Missing as missing:
        pytest.skip(str(missing))


@pytest.fixture
def site(_deployment):
    """The web server and two workers, each with one place for a long solve, and no run going."""
    _deployment.scale_up()
    yield _deployment
    _deployment.sql(
        "UPDATE timetabling_run SET status = 'stopped' "
        "WHERE status IN ('queued', 'running') RETURNING id"
    )


class Watched:
    """A run, seen through the API."""

    def __init__(self, member, route="runs/", **body):
        self.member = member
        self.key = member.post(route, **body)["key"]
        self.route = f"{route}{self.key}/"

    def now(self):
        return self.member.get(self.route)

    def until(self, condition, what):
        return wait_for(lambda: condition(run := self.now()) and run, what, 90)

    def solving(self):
        self.until(lambda run: run["status"] == "running" and run["progress"], "a first timetable")
        return self

    def ended(self):
        return self.until(lambda run: run["status"] not in ("queued", "running"), "the run's end")

    def stop(self):
        self.member.post(f"{self.route}stop/")
        return self.ended()

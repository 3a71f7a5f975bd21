"""People at work on a hosted Ensala, for the load tests."""

import re
import statistics
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from random import Random

import psutil
import requests

from tests.hosting.deployment import Deployment, Member
from tests.servers import PostgreSQL, Redis, wait_for

# What was done, the answer's status (0 for none), and its seconds.
Sample = tuple[str, int, float]
MIX = {"grid": 30, "class table": 15, "timetable (API)": 10, "edit": 30, "add": 12, "solve": 3}


@contextmanager
def hosted() -> Iterator[Deployment]:
    with (
        tempfile.TemporaryDirectory() as folder,
        PostgreSQL(durable=True) as postgresql,
        Redis() as redis,
        Deployment(Path(folder), postgresql, redis) as site,
    ):
        yield site


class Person:
    """Remembers every edit that the server acknowledged."""

    def __init__(self, member: Member, seed: int) -> None:
        self.member = member
        self.seed = seed
        self.random = Random(seed)
        self.keys = [row["key"] for row in member.get("classes/")["results"]]
        self.names: dict[int, str] = {}
        self.edits: list[str] = []
        self.refused: list[str] = []
        self.samples: list[Sample] = []

    def work(self, until: float, pause: float) -> None:
        while (wake := time.monotonic() + self.random.uniform(0, 2 * pause)) < until:
            time.sleep(max(wake - time.monotonic(), 0))
            (action,) = self.random.choices(list(MIX), list(MIX.values()))
            self.act(action)

    def act(self, action: str) -> None:
        begun, status = time.monotonic(), 0
        try:
            status = self._do(action).status_code
        except requests.RequestException as error:
            print(f"{action}: {error}", file=sys.stderr)
        self.samples.append((action, status, time.monotonic() - begun))

    def _do(self, action: str) -> requests.Response:
        name = f"edit {self.seed}.{len(self.samples)}"
        match action:
            case "grid":
                return self.member.page()
            case "class table":
                return self.member.page("classes/")
            case "timetable (API)":
                return self.member.api("GET", "timetable/")
            case "solve":
                return self.member.api("POST", "runs/", {"time_limit": 10})
            case "edit":
                key = self.random.choice(self.keys)
                answer = self.member.api("PATCH", f"classes/{key}/", {"name": name})
            case _:
                meetings = [{"day": "Fri", "start": "07:00", "end": "08:50"}]
                body = {"id": name, "name": name, "students": 20, "meetings": meetings}
                answer = self.member.api("POST", "classes/", body)
        if answer.ok:
            self.names[answer.json()["key"]] = name
            self.edits.append(name)
        else:
            self.refused.append(name)
        return answer


def lost(site: Deployment, people: list[Person]) -> int:
    """Acknowledged edits that the history or the class lacks, and refused ones that were made."""
    count = 0
    for term in {person.member.term for person in people}:
        stored = dict(site.sql("SELECT id, name FROM timetabling_class WHERE term_id = %s", term))
        changes = site.sql("SELECT rows::text FROM timetabling_change WHERE term_id = %s", term)
        history = {name for (rows,) in changes for name in re.findall(r'"(edit [0-9.]+)"', rows)}
        for person in (each for each in people if each.member.term == term):
            wrong = {name for key, name in person.names.items() if stored.get(key) != name}
            count += len(wrong | set(person.edits) - history | history.intersection(person.refused))
    return count


def all_work(people: list[Person], seconds: float, pause: float) -> list[Sample]:
    """Returns the samples of these seconds."""
    before, until = [len(person.samples) for person in people], time.monotonic() + seconds
    with ThreadPoolExecutor(len(people)) as pool:
        list(pool.map(lambda person: person.work(until, pause), people))
    return [x for person, old in zip(people, before, strict=True) for x in person.samples[old:]]


def errors(samples: list[Sample]) -> int:
    return sum(not 200 <= status < 300 for _action, status, _seconds in samples)


def percentile_95(times: list[float]) -> float:
    return sorted(times)[int(0.95 * len(times))]


def family(pids: list[int]) -> list[psutil.Process]:
    leaders = [psutil.Process(pid) for pid in pids]
    return [each for leader in leaders for each in (leader, *leader.children(recursive=True))]


def print_latencies(samples: list[Sample]) -> None:
    times = defaultdict(list)
    for action, _status, seconds in samples:
        times[action].append(1000 * seconds)
    print("| Request | Count | Median ms | 95% ms | Slowest ms |\n|---|---|---|---|---|")
    rows = {action: times[action] for action in MIX if times[action]}
    for action, each in (rows | {"all": [1000 * sample[2] for sample in samples]}).items():
        cells = (len(each), statistics.median(each), percentile_95(each), max(each))
        print(f"| {action} | " + " | ".join(f"{cell:.0f}" for cell in cells) + " |")


def idle(site: Deployment) -> None:
    active = "SELECT id FROM timetabling_run WHERE status IN ('queued', 'running')"
    wait_for(lambda: time.sleep(0.5) or not site.sql(active), "the runs to end", 600)

"""People editing and viewing while solves run, on docker-compose.yml's commands on loopback.

python -m benchmarks.load [--units 50] [--seconds 60] [--pause 3]
"""

import argparse
import statistics
import sys
import tempfile
import time
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from random import Random

import psutil
import requests

from benchmarks.generator import generate
from tests.hosting.deployment import Deployment, Member
from tests.servers import PostgreSQL, Redis, wait_for

LONG_SOLVES = 2
MIX = {"grid": 30, "class table": 15, "timetable (API)": 10, "edit": 30, "add": 12, "solve": 3}


class Person:
    """Remembers every edit that the server acknowledged."""

    def __init__(self, member: Member, seed: int) -> None:
        self.member, self.random = member, Random(seed)
        self.keys = [row["key"] for row in member.get("classes/")["results"]]
        self.names: dict[int, str] = {}
        self.edits: list[str] = []
        self.samples: list[tuple[str, int, float]] = []

    def work(self, until: float, pause: float) -> None:
        while (wake := time.monotonic() + self.random.uniform(0, 2 * pause)) < until:
            time.sleep(max(wake - time.monotonic(), 0))
            (action,) = self.random.choices(list(MIX), list(MIX.values()))
            begun, status = time.monotonic(), 0
            try:
                status = self._do(action).status_code
            except requests.RequestException as error:
                print(f"{action}: {error}", file=sys.stderr)
            self.samples.append((action, status, time.monotonic() - begun))

    def _do(self, action: str) -> requests.Response:
        name = f"edit {len(self.samples)}"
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
        return answer

    def lost(self, site: Deployment) -> int:
        """Edits that the history lacks, or whose class does not have the last name given."""
        term = self.member.term
        stored = dict(site.sql("SELECT id, name FROM timetabling_class WHERE term_id = %s", term))
        history = str(site.sql("SELECT rows FROM timetabling_change WHERE term_id = %s", term))
        wrong = {name for key, name in self.names.items() if stored.get(key) != name}
        return len(wrong | {name for name in self.edits if f"'{name}'" not in history})


def _family(pids: list[int]) -> list[psutil.Process]:
    leaders = [psutil.Process(pid) for pid in pids]
    return [each for leader in leaders for each in (leader, *leader.children(recursive=True))]


def _usage(site: Deployment) -> dict[str, tuple[float, float]]:
    """Each part's CPU seconds so far, and its memory now in MB, with shared pages divided up."""
    parts = {name: [each.pid for each in group] for name, group in site.processes.items()}
    parts |= {"database": [site.postgresql.process.pid], "redis": [site.redis.process.pid]}
    usage = {}
    for name, pids in parts.items():
        seconds = memory = 0.0
        for process in _family(pids):
            with suppress(psutil.Error):
                seconds += sum(process.cpu_times()[:4])
                memory += process.memory_full_info().pss / 1e6
        usage[name] = seconds, memory
    return usage


def _latencies(samples: list[tuple[str, int, float]]) -> None:
    times = defaultdict(list)
    for action, _status, seconds in samples:
        times[action].append(1000 * seconds)
    print("| Request | Count | Median ms | 95% ms | Slowest ms |\n|---|---|---|---|---|")
    rows = {action: times[action] for action in MIX if times[action]}
    for action, each in (rows | {"all": [1000 * sample[2] for sample in samples]}).items():
        high = sorted(each)[int(0.95 * len(each))]
        cells = (len(each), statistics.median(each), high, max(each))
        print(f"| {action} | " + " | ".join(f"{cell:.0f}" for cell in cells) + " |")


def _idle(site: Deployment) -> None:
    active = "SELECT id FROM timetabling_run WHERE status IN ('queued', 'running')"
    wait_for(lambda: time.sleep(0.5) or not site.sql(active), "the runs to end", 600)


def measure(site: Deployment, units: int, seconds: int, pause: float) -> bool:
    crowded = [generate(n, classes=200, rooms=10, regular=0.2) for n in range(LONG_SOLVES)]
    members = site.units(*(generate(n) for n in range(units)), *crowded)
    people = [Person(member, seed) for seed, member in enumerate(members[:units])]
    size = "SELECT pg_database_size(current_database())"
    for person in people:
        person.member.post("runs/", time_limit=10)
    _idle(site)
    print(f"Load average before the test: {psutil.getloadavg()[0]:.1f}")
    stored = site.sql(size)[0][0]
    long = {"method": "mip-paper", "objective": "conflicts", "time_limit": 600}
    solves = [(member, member.post("runs/", **long)["key"]) for member in members[units:]]

    before, until = _usage(site), time.monotonic() + seconds
    with ThreadPoolExecutor(units) as pool:
        list(pool.map(lambda person: person.work(until, pause), people))
    after = _usage(site)
    solving = sum(member.get(f"runs/{key}/")["status"] == "running" for member, key in solves)
    for member, key in solves:
        member.post(f"runs/{key}/stop/")
    _idle(site)

    samples = [sample for person in people for sample in person.samples]
    _latencies(samples)
    print(f"\n{len(samples) / seconds:.1f} requests a second; long solves throughout: {solving}")
    for name, (cpu, memory) in after.items():
        used = cpu - before[name][0]
        print(f"{name}: {used:.1f} CPU s, {1000 * used / len(samples):.1f} ms a request, ", end="")
        print(f"{memory:.0f} MB")
    grown = site.sql(size)[0][0] - stored
    print(f"Database: {stored / 1e6:.1f} MB before, and {grown / 1e6:.1f} MB more after")
    statuses = Counter(status for _action, status, _seconds in samples)
    runs = dict(site.sql("SELECT status, count(*) FROM timetabling_run GROUP BY status"))
    errors = sum(count for status, count in statuses.items() if not 200 <= status < 300)
    lost = sum(person.lost(site) for person in people)
    print(f"Statuses (0 is no answer): {dict(statuses)}; runs: {runs}")
    print(f"Errors: {errors}; edits: {sum(len(p.edits) for p in people)}, of which lost: {lost}")
    return not (errors or lost or "failed" in runs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--units", type=int, default=50, help="each has one person at work")
    parser.add_argument("--seconds", type=int, default=60)
    parser.add_argument("--pause", type=float, default=3, help="a person's mean pause in seconds")
    options = parser.parse_args()
    with (
        tempfile.TemporaryDirectory() as folder,
        PostgreSQL(durable=True) as postgresql,
        Redis() as redis,
        Deployment(Path(folder), postgresql, redis) as site,
    ):
        if not measure(site, options.units, options.seconds, options.pause):
            sys.exit(site.log[-5000:] or 1)


if __name__ == "__main__":
    main()

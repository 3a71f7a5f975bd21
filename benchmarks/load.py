"""People editing and viewing while solves run, on docker-compose.yml's commands on loopback.

python -m benchmarks.load [--units 50] [--seconds 60] [--pause 3]
python -m benchmarks.load --neighbour [--flood 40]
"""

import argparse
import sys
from collections import Counter
from contextlib import suppress

import psutil

from benchmarks import neighbour
from benchmarks.generator import generate
from benchmarks.people import Person, all_work, errors, family, hosted, idle, lost, print_latencies
from tests.hosting.deployment import Deployment

LONG_SOLVES = 2


def _usage(site: Deployment) -> dict[str, tuple[float, float]]:
    """Each part's CPU seconds so far, and its memory now in MB, with shared pages divided up."""
    parts = {name: [each.pid for each in group] for name, group in site.processes.items()}
    parts |= {"database": [site.postgresql.process.pid], "redis": [site.redis.process.pid]}
    usage = {}
    for name, pids in parts.items():
        seconds = memory = 0.0
        for process in family(pids):
            with suppress(psutil.Error):
                seconds += sum(process.cpu_times()[:4])
                memory += process.memory_full_info().pss / 1e6
        usage[name] = seconds, memory
    return usage


def measure(site: Deployment, units: int, seconds: int, pause: float) -> bool:
    crowded = [generate(n, classes=200, rooms=10, regular=0.2) for n in range(LONG_SOLVES)]
    members = site.units(*(generate(n) for n in range(units)), *crowded)
    people = [Person(member, seed) for seed, member in enumerate(members[:units])]
    size = "SELECT pg_database_size(current_database())"
    for person in people:
        person.member.post("runs/", time_limit=10)
    idle(site)
    print(f"Load average before the test: {psutil.getloadavg()[0]:.1f}")
    stored = site.sql(size)[0][0]
    long = {"method": "mip-paper", "objective": "conflicts", "time_limit": 600}
    solves = [(member, member.post("runs/", **long)["key"]) for member in members[units:]]

    before = _usage(site)
    samples = all_work(people, seconds, pause)
    after = _usage(site)
    solving = sum(member.get(f"runs/{key}/")["status"] == "running" for member, key in solves)
    for member, key in solves:
        member.post(f"runs/{key}/stop/")
    idle(site)

    print_latencies(samples)
    print(f"\n{len(samples) / seconds:.1f} requests a second; long solves throughout: {solving}")
    for name, (cpu, memory) in after.items():
        used = cpu - before[name][0]
        print(f"{name}: {used:.1f} CPU s, {1000 * used / len(samples):.1f} ms a request, ", end="")
        print(f"{memory:.0f} MB")
    grown = site.sql(size)[0][0] - stored
    print(f"Database: {stored / 1e6:.1f} MB before, and {grown / 1e6:.1f} MB more after")
    statuses = Counter(status for _action, status, _seconds in samples)
    runs = dict(site.sql("SELECT status, count(*) FROM timetabling_run GROUP BY status"))
    failed, missing = errors(samples), lost(site, people)
    print(f"Statuses (0 is no answer): {dict(statuses)}; runs: {runs}")
    print(f"Errors: {failed}; edits: {sum(len(p.edits) for p in people)}, of which lost: {missing}")
    return not (failed or missing or "failed" in runs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--units", type=int, help="each has one person: 50, or 20 with a neighbour")
    parser.add_argument("--seconds", type=int, default=60)
    parser.add_argument("--pause", type=float, default=3, help="a person's mean pause in seconds")
    parser.add_argument("--neighbour", action="store_true", help="one unit imports and floods")
    parser.add_argument("--flood", type=float, default=40, help="that unit's edits a second")
    options = parser.parse_args()
    with hosted() as site:
        if options.neighbour:
            units = options.units or 20
            passed = neighbour.measure(site, units, options.seconds, options.pause, options.flood)
        else:
            passed = measure(site, options.units or 50, options.seconds, options.pause)
        if not passed:
            sys.exit(site.log[-5000:] or 1)


if __name__ == "__main__":
    main()

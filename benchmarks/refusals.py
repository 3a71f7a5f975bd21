"""What it costs to refuse something too large, on a hosted Ensala whose memory is capped.

python -m benchmarks.refusals
"""

import json
import statistics
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import psutil

from benchmarks.generator import generate
from benchmarks.neighbour import await_import, sheet
from benchmarks.people import family, hosted
from tests.hosting.deployment import Deployment, Member

TARGET_SECONDS = 2
SPARE_MB = 300
MONDAY = {"day": "Mon", "start": "07:00", "end": "08:50"}

# What is sent, the words that its refusal must have, and how to send it and read the answer.
Case = tuple[str, str, Callable[[], str]]


def _klass(name: object = "New", **fields: object) -> dict[str, object]:
    return {"id": str(name), "students": 1, "meetings": [MONDAY], **fields}


def _rooms(count: int, **fields: object) -> list[object]:
    return [{"id": f"R{number}", "capacity": 9, **fields} for number in range(count)]


def _in_the_request(member: Member) -> Iterator[Case]:
    def api(method: str, route: str, body: object) -> Callable[[], str]:
        return lambda: str(member.api(method, route, body).text)

    def instance(**fields: object) -> Callable[[], str]:
        empty = {"format": 1, "days": ["Mon"], "rooms": [], "classes": []}
        return api("POST", "instance/", empty | fields)

    def cells(**fields: str) -> Callable[[], str]:
        return lambda: str(member.submit("classes/cells/", since=0, **fields).text)

    key = member.get("classes/")["results"][0]["key"]
    room = member.get("rooms/")["results"][0]["key"]
    name, teachers = "n" * 2_000_000, [f"Teacher {number}" for number in range(10_000)]
    dates = {"start": "2027-03-01", "end": "2027-07-01"}
    holidays = [f"{year}-03-{day:02}" for year in range(1200, 2200) for day in range(1, 21)]
    pairs = [_klass(n, meetings=[MONDAY] * 2) for n in range(20_000)]
    bare = [_klass(n, meetings=[]) for n in range(25_000)]
    closed = {"closed": [MONDAY] * 20_000}
    yield "Instance: 40,000 meetings", "20000 meetings", instance(classes=pairs)
    yield "Instance: 20,000 meetings more", "20000 meetings", instance(classes=pairs[:10_000])
    yield "Instance: 25,000 bare classes", "20000 classes", instance(classes=bare)
    yield "Instance: 20,000 rooms", "5000 rooms", instance(rooms=_rooms(20_000))
    yield (
        "Instance: 20,000 closures",
        "15000 closures",
        instance(rooms=_rooms(20, closed=[MONDAY] * 1000)),
    )
    yield (
        "Instance: 20,000 holidays",
        "1000 holidays",
        instance(term=dates | {"holidays": holidays}),
    )
    yield "Instance: 20,000 slots", "300 slots", instance(slots=[MONDAY] * 20_000)
    yield (
        "Instance: the year 9999",
        "in 9999",
        instance(term={"start": "9999-03-01", "end": "9999-12-31"}),
    )
    yield "Instance: 4 million empty lists", "1000000 values", instance(classes=[[]] * 4_000_000)
    yield (
        "API: a name of 2 MB",
        "2000 characters",
        api("POST", "classes/", _klass() | {"name": name}),
    )
    yield "API: 10,000 teachers", "200 entries", api("POST", "classes/", _klass(teachers=teachers))
    yield (
        "API: 900,000 teachers",
        "20000 entries",
        api("POST", "classes/", _klass(teachers=["T"] * 900_000)),
    )
    yield (
        "API: 20,000 meetings of a class",
        "500 meetings",
        api("POST", "classes/", _klass(meetings=[MONDAY] * 20_000)),
    )
    yield "API: 20,000 closures", "1000 closures", api("PUT", f"rooms/{room}/", closed)
    yield (
        "API: 20,000 holidays",
        "1000 holidays",
        api("PATCH", "", dates | {"holidays": holidays}),
    )
    for what, words, column, text in (
        ("a name of 2 MB", "2000 characters", "name", name),
        ("10,000 teachers", "200 entries", "teachers", "; ".join(teachers)),
    ):
        rows = json.dumps([{"key": key, "typed": {column: text}}])
        yield f"Table: {what}", words, cells(rows=rows)
    yield "Paste: 100,000 rows", "1000 rows", cells(rows="[]", column="id", text="A\t1\n" * 100_000)


def _in_the_worker(site: Deployment, member: Member) -> Iterator[Case]:
    def upload(role: str, text: str) -> str:
        key = member.api("POST", "imports/", files={role: ("big.csv", text)}).json()["key"]
        await_import(site, key)
        query = "SELECT preview->>'errors' FROM timetabling_import WHERE id = %s"
        return str(site.sql(query, key)[0][0])

    rooms = "room,capacity\n" + "".join(f"R{number},9\n" for number in range(20_000))
    yield "Import: 40,000 meetings", "20000 meetings", partial(upload, "classes", sheet(40_000))
    yield "Import: 20,000 rooms", "5000 rooms", partial(upload, "rooms", rooms)


def _timed(send: Callable[[], Any]) -> tuple[Any, float]:
    begun = time.monotonic()
    return send(), time.monotonic() - begun


def _cpu(processes: list[psutil.Process]) -> float:
    return sum(sum(each.cpu_times()[:2]) for each in processes if each.is_running())


def measure(site: Deployment) -> bool:
    (member,) = site.units(generate(0))
    key = member.get("classes/")["results"][0]["key"]
    edits = (partial(member.api, "PATCH", f"classes/{key}/", {"name": str(n)}) for n in range(20))
    usual = statistics.median(_timed(edit)[1] for edit in edits)
    processes = family([each.pid for group in site.processes.values() for each in group])
    for process in processes:
        cap = process.memory_info().data + SPARE_MB * 2**20
        process.rlimit(psutil.RLIMIT_DATA, (cap, cap))
    print(f"An edit takes {1000 * usual:.0f} ms. No process may grow by more than {SPARE_MB} MB.")
    print("| Sent | Seconds | Server's CPU seconds | As edits | Refused |\n|---|---|---|---|---|")
    passed = True
    for what, words, send in (*_in_the_request(member), *_in_the_worker(site, member)):
        before = _cpu(processes)
        answer, seconds = _timed(send)
        refused = "yes" if words in answer else f"NO: {answer[:200]}"
        cpu = _cpu(processes) - before
        print(f"| {what} | {seconds:.2f} | {cpu:.2f} | {seconds / usual:.0f} | {refused} |")
        passed &= words in answer and seconds <= TARGET_SECONDS
    return passed


if __name__ == "__main__":
    with hosted() as deployment:
        sys.exit(not measure(deployment))

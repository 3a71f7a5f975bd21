"""A week's outage on a campus, on a real server: `python -m benchmarks.relocating`."""

import argparse
import json
import tempfile
import time
from collections import Counter
from functools import partial
from pathlib import Path

from benchmarks.generator import generate
from benchmarks.pages import SIZES, Visitor, load, measure
from tests.stack import Stack

# Far off, so that no lesson is over whenever this runs. The first day is a Monday.
TERM = {"start": "2098-03-03", "end": "2098-07-04", "timezone": "UTC"}
WEEK = {"from": "2098-04-07", "to": "2098-04-13"}


def relocations(visit: Visitor, api: str, rooms: list[str]) -> None:
    print("| Room | Lessons hit | Relocated | Others moved | Seconds (processor) |")
    print("|---|---|---|---|---|")
    for room in rooms:
        cpu = visit.server_seconds()
        started = time.perf_counter()
        outage = json.loads(visit(api + "outages/", WEEK | {"room": room, "relocate": True}))
        seconds = f"{time.perf_counter() - started:.2f} ({visit.server_seconds() - cpu:.2f})"
        changes = json.loads(visit(api + "changes/"))["results"]
        moves = json.loads(visit(api + "date-changes/"))["count"]
        if moves:
            visit(f"{api}changes/{changes[0]['key']}/undo/", {})
        hit = len(json.loads(visit(f"{api}outages/{outage['key']}/"))["hits"])
        visit(f"{api}changes/{changes[bool(moves)]['key']}/undo/", {})
        seated = hit - len(outage["hits"])
        print(f"| {room} | {hit} | {seated} | {moves - seated} | {seconds} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path, help="an instance (default: a generated one)")
    source = parser.parse_args().file
    if source and not source.is_file():
        parser.error(f"there is no file {source}")
    classes, rooms = SIZES[-1]
    instance = (
        json.loads(source.read_text("utf-8"))
        if source
        else generate(1, classes=classes, rooms=rooms)
    )
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "instance.json"
        file.write_text(json.dumps(instance | {"term": TERM}), "utf-8")
        stack = Stack(Path(folder))
        try:
            visit = Visitor(stack.start())
            home, api = load(visit, file)
            visit(api + "releases/", {"acknowledged": True})
            lessons = json.loads(visit(api + "timetable/"))["assignments"]
            busiest = [room for room, _ in Counter(x["room"] for x in lessons).most_common(5)]
            relocations(visit, api, busiest)
            print("\nMedian milliseconds by the clock (mean milliseconds of processor time)\n")
            for page in ("", f"dates/week/?date={WEEK['from']}", "dates/", "dates/free/"):
                print(f"/{page}: {measure(visit, partial(visit, home + page), 3)}")
        finally:
            stack.stop()


if __name__ == "__main__":
    main()

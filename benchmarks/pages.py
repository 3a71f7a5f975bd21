"""How long a term's pages and a move take on a real server: `python -m benchmarks.pages`."""

import argparse
import json
import re
import statistics
import tempfile
import time
import urllib.request
from collections.abc import Callable, Iterator
from functools import partial
from html import unescape
from itertools import cycle
from pathlib import Path
from urllib.parse import urlencode

from benchmarks.generator import generate
from tests.servers import wait_for
from tests.stack import Stack, client, fetch

SIZES = ((450, 24), (4500, 240))


class Visitor:
    """The owner, signed in to the stack."""

    def __init__(self, stack: Stack) -> None:
        self.stack = stack
        self.opener = client()
        self.token = re.findall(r'"X-CSRFToken": "(\w+)"', fetch(stack.link, self.opener).text)[0]

    def __call__(self, path: str, body: object = None) -> str:
        request = urllib.request.Request(self.stack.url + path)
        if body is not None:
            request.data = json.dumps(body).encode()
            request.add_header("Content-Type", "application/json")
            request.add_header("X-CSRFToken", self.token)
        response = fetch(request, self.opener, seconds=600)
        if response.status >= 300 or response.url != request.full_url:
            raise SystemExit(f"{path}: status {response.status} at {response.url}")
        return str(response.text)

    def server_seconds(self) -> float:
        """Of the web server alone: an idle worker's time grows with the wait, not the work."""
        web = (process for process in self.stack.processes() if "gunicorn" in process.cmdline())
        return float(sum(sum(process.cpu_times()[:2]) for process in web))


def solved(visit: Visitor, file: Path) -> tuple[str, str]:
    """Load the instance and solve it. Returns the addresses of its grid and of its draft's API."""
    # Through the API alone, which every release has.
    unit = json.loads(visit("/api/v1/units/", {"name": "Benchmark"}))["key"]
    term = json.loads(visit(f"/api/v1/units/{unit}/terms/", {"name": "Benchmark"}))["key"]
    home = f"/terms/{term}/"
    api = f"/api/v1/units/{unit}/terms/{term}/"
    visit(api + "instance/", json.loads(file.read_text(encoding="utf-8")))
    run = json.loads(visit(api + "runs/", {"method": "const2", "time_limit": 120}))["key"]
    wait_for(lambda: json.loads(visit(f"{api}runs/{run}/"))["status"] == "done", "the solve", 300)
    return home, api + "timetable/"


def actions(visit: Visitor, file: Path) -> Iterator[tuple[str, Callable[[], object]]]:
    home, api = solved(visit, file)
    page = visit(home)
    tabs = re.findall(r'<nav class="tabs".*?</nav>', page, re.S)[0]
    for path, label in re.findall(r'<a href="([^"]+)"[^>]*>([^<]+)', tabs):
        yield unescape(label).strip(), partial(visit, path)
    for view in ("room", "class", "demand"):
        yield f"Timetable, {view} view", partial(visit, f"{home}?view={view}")
    yield "Unplaced list with reasons", partial(visit, home + "unplaced/")

    # The last on the page is an overflow lesson, the hardest to find a place for, if any is.
    held = r'data-class="(\d+)" data-meeting="(\d+)" data-room="([^"]+)"'
    key, meeting, room = map(unescape, re.findall(held, page)[-1])
    spot = {"meeting": int(meeting), "room": room}
    details = f"{home}lessons/{key}/?{urlencode(spot)}"
    yield "Picking a lesson up", partial(visit, details)
    yield "Find a place", partial(visit, f"{home}lessons/{key}/places/?{urlencode(spot)}")

    name = unescape(re.findall(r'data-name="([^"]+)"', visit(details))[0])
    others = re.findall(r'data-state="(?:free|clashing)" value="([^"]+)"', visit(details))
    index = int(re.findall(r'data-index="(\d+)"', visit(details))[0])
    away = {"meeting": index, "room": unescape(others[0])} if others else None
    trips = cycle([{"from": spot, "to": away}, {"from": away, "to": spot}])
    yield (
        "Saving a move",
        lambda: visit(api + "moves/", {"moves": [{"class": name, **next(trips)}]}),
    )
    reversals = cycle(["undo/", "redo/"])
    yield "Undo or redo", lambda: visit(api + next(reversals), {})


def measure(visit: Visitor, action: Callable[[], object], repeats: int) -> str:
    action()
    seconds, cpu = [], visit.server_seconds()
    for _ in range(repeats):
        started = time.perf_counter()
        action()
        seconds.append(time.perf_counter() - started)
    cpu = (visit.server_seconds() - cpu) / repeats
    return f"{statistics.median(seconds) * 1000:.0f} ({cpu * 1000:.0f})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="instances (default: generated ones)")
    parser.add_argument("--repeats", type=int, default=7)
    options = parser.parse_args()
    if options.repeats < 1:
        parser.error("--repeats must be at least 1")
    if missing := [file for file in options.files if not file.is_file()]:
        parser.error(f"there is no file {missing[0]}")

    rows: dict[str, list[str]] = {}
    with tempfile.TemporaryDirectory() as folder:
        files = options.files
        for classes, rooms in () if files else SIZES:
            files.append(Path(folder) / f"{classes} classes.json")
            files[-1].write_text(json.dumps(generate(1, classes=classes, rooms=rooms)))
        stack = Stack(Path(folder))
        try:
            visit = Visitor(stack.start())
            for file in files:
                for label, action in actions(visit, file):
                    rows.setdefault(label, []).append(measure(visit, action, options.repeats))
        finally:
            stack.stop()
    print("Median milliseconds by the clock (mean milliseconds of the server's processor time)\n")
    names = [file.stem for file in files]
    for cells in (["", *names], ["---"] * (len(names) + 1), *([k, *v] for k, v in rows.items())):
        print("|", " | ".join(cells), "|")


if __name__ == "__main__":
    main()

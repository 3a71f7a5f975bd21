"""Processor time of the heavy pages, drawn in Chromium: `python -m benchmarks.drawing`.

With `--against`, another checkout serves the same term in the same run, load for load.
"""

import argparse
import json
import re
import shutil
import statistics
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import partial
from html import unescape
from itertools import cycle
from pathlib import Path
from typing import NamedTuple

import psutil
from playwright.sync_api import Browser, sync_playwright

from benchmarks.generator import generate
from benchmarks.pages import Visitor, solved
from tests.browser import NAMES
from tests.stack import Stack

PAGES = {"grid": "", "table": "classes/", "reasons": "why/"}
_DRAWN = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"
_CARD = r'class="card[^>]* title="(\S+) [^>]* data-meeting="(\d+)" data-room="([^"]+)"'


class Cost(NamedTuple):
    """Seconds of processor time, and the page's bytes."""

    server: float
    browser: float
    size: float


class Site:
    """One checkout's server, with the term solved."""

    def __init__(self, stack: Stack, file: Path) -> None:
        self.visit = Visitor(stack.start())
        self.home, self.api = solved(self.visit, file)
        name, meeting, room = map(unescape, re.findall(_CARD, self.visit(self.home))[0])
        spot = {"meeting": int(meeting), "room": room}
        trips = [{"from": spot, "to": None}, {"from": None, "to": spot}]
        self.moves = cycle({"moves": [{"class": name, **trip}]} for trip in trips)

    def sign_in(self, browser: Browser) -> None:
        url = self.visit.stack.url
        self.tab = browser.new_page(base_url=url, viewport={"width": 1366, "height": 768})
        jar = next(x.cookiejar for x in self.visit.opener.handlers if hasattr(x, "cookiejar"))
        self.tab.context.add_cookies([{"name": x.name, "value": x.value, "url": url} for x in jar])

    def edit(self) -> None:
        self.visit(self.api + "moves/", next(self.moves))

    def load(self, page: str) -> Cost:
        server = self.visit.server_seconds()
        browser = _browser_seconds()
        response = self.tab.goto(self.home + PAGES[page], timeout=0)
        self.tab.evaluate(_DRAWN)
        server = self.visit.server_seconds() - server
        browser = _browser_seconds() - browser
        if response is None or not response.ok:
            raise SystemExit(f"{self.tab.url} did not open")
        # Not the response's body, which Chromium drops when it runs to megabytes.
        size = self.tab.evaluate('performance.getEntriesByType("navigation")[0].decodedBodySize')
        # An open page goes on working, and that would be counted against the next one.
        self.tab.goto("/static/logo.svg", timeout=0)
        return Cost(server, browser, size)


def _browser_seconds() -> float:
    """With that of the processes that have ended, which their parents carry."""
    children = psutil.Process().children(recursive=True)
    return float(sum(sum(x.cpu_times()[:4]) for x in children if "chrom" in x.name()))


@contextmanager
def serving(checkout: Path | None) -> Iterator[Stack]:
    with tempfile.TemporaryDirectory() as folder:
        stack = Stack(Path(folder))
        if checkout:
            stack.command = (str(checkout / ".venv/bin/python"), str(checkout / "manage.py"))
        try:
            yield stack
        finally:
            stack.stop()


def heap(lessons: int) -> dict[str, object]:
    """A small term, and that many lessons in one placeholder room at one hour."""
    instance = generate(1)
    pinned = {"day": "Mon", "start": "09:00", "end": "10:50", "pin": "To be decided"}
    instance["rooms"].append({"id": pinned["pin"], "capacity": 99})
    instance["classes"] += [
        {"id": f"H{number}", "students": 9, "meetings": [pinned]} for number in range(lessons)
    ]
    return instance


def measure(sites: list[Site], page: str, repeats: int) -> Iterator[tuple[str, list[Cost]]]:
    """Both ways, so that nothing that the server remembers can flatter it."""
    costs: dict[tuple[str, int], list[Cost]] = defaultdict(list)
    for site in sites:
        site.load(page)
    for _ in range(repeats):
        for number, site in enumerate(sites):
            site.edit()
            costs["after a move", number].append(site.load(page))
            costs["unchanged", number].append(site.load(page))
    for when in ("after a move", "unchanged"):
        columns = (zip(*costs[when, number], strict=True) for number in range(len(sites)))
        yield f"{page}, {when}", [Cost(*map(statistics.mean, each)) for each in columns]


def row(label: str, costs: list[Cost]) -> list[str]:
    cells = [f"{x.server * 1000:.0f} + {x.browser * 1000:.0f} ({x.size / 1000:.0f})" for x in costs]
    if len(costs) == 2:
        ours, theirs = costs
        both = (ours.server + ours.browser) / (theirs.server + theirs.browser)
        cells += [f"{ours.server / theirs.server:.2f}", f"{both:.2f}"]
    return [label, *cells]


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", type=Path, help="a checkout with a .venv of its own")
    parser.add_argument("--only", nargs="+", choices=PAGES, default=list(PAGES))
    parser.add_argument("--classes", type=int, default=4500)
    parser.add_argument("--heap", type=int, help="instead, this many lessons in one room and hour")
    parser.add_argument("--repeats", type=int, default=7)
    options = parser.parse_args()
    if options.repeats < 1 or options.classes < 1:
        parser.error("--repeats and --classes must be at least 1")
    if options.against and not (options.against / ".venv/bin/python").exists():
        parser.error(f"{options.against} has no .venv: run its scripts/start once")
    options.chromium = next(filter(None, map(shutil.which, NAMES)), None)
    if not options.chromium:
        parser.error("Chromium is not on PATH")
    return options


def main() -> None:
    options = arguments()
    checkouts = [None, options.against.resolve()] if options.against else [None]
    rooms = max(1, options.classes * 4 // 75)
    term = heap(options.heap) if options.heap else generate(1, classes=options.classes, rooms=rooms)
    heads = [
        "",
        "This checkout",
        *(["The other", "Server ratio", "Ratio"] if options.against else []),
    ]
    with ExitStack() as opened:
        file = Path(opened.enter_context(tempfile.TemporaryDirectory())) / "term.json"
        file.write_text(json.dumps(term))
        playwright = opened.enter_context(sync_playwright())
        browser = playwright.chromium.launch(executable_path=options.chromium)
        stacks = [opened.enter_context(serving(each)) for each in checkouts]
        with ThreadPoolExecutor() as pool:
            sites = list(pool.map(partial(Site, file=file), stacks))
        for site in sites:
            site.sign_in(browser)
        print("Mean milliseconds of processor time: server + browser (kilobytes of HTML)\n")
        print("|", " | ".join(heads), "|\n|", " | ".join(["---"] * len(heads)), "|")
        for page in options.only:
            for label, costs in measure(sites, page, options.repeats):
                print("|", " | ".join(row(label, costs)), "|", flush=True)
        browser.close()


if __name__ == "__main__":
    main()

"""What other units notice while one imports at its limit and floods edits."""

import statistics
import threading
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import psutil
import psycopg
import requests

from benchmarks.generator import generate
from benchmarks.people import Person, all_work, errors, family, idle, lost, percentile_95
from tests.hosting.deployment import Deployment, Member

TARGET = 2
FLOODERS = 20
MEETINGS = 20_000
# As near as a process comes to the `cpu_shares` of docker-compose.yml's workers.
WORKERS_NICE = 10
_RUN = "SELECT r.status FROM timetabling_import i JOIN timetabling_run r ON r.id = i.run_id"


def sheet(meetings: int, students: int = 20) -> str:
    """Classes of two meetings each."""
    days = ("Mon/Wed", "Tue/Thu")
    rows = (
        f"BIG{n},{students},{days[n % 2]} {7 + 2 * (n % 7)}:00-{8 + 2 * (n % 7)}:50"
        for n in range(meetings // 2)
    )
    return "\n".join(("class,students,schedule", *rows))


def await_import(site: Deployment, key: int) -> None:
    """In the database and on one connection, so that waiting is no load on either server."""
    query = f"{_RUN} WHERE i.id = %s AND r.status IN ('queued', 'running')"
    with psycopg.connect(site.database_url, autocommit=True) as connection:
        while connection.execute(query, [key]).fetchone():
            time.sleep(0.3)


class Neighbour:
    """It imports again and again, and its editors heed no `Retry-After`."""

    def __init__(self, site: Deployment, member: Member, flood: float) -> None:
        self._site = site
        self._member = member
        self._interval = FLOODERS / flood
        self.over = threading.Event()
        self.editors = [Person(member.twin(), seed) for seed in range(FLOODERS)]
        for index, editor in enumerate(self.editors):
            editor.keys = [editor.keys[index]]
        classes = member.get("classes/")["results"]
        self.own = sum(len(klass["meetings"]) for klass in classes)
        self.stored = 0
        self._ready = self._read(20)

    def flood(self, editor: Person) -> None:
        self.over.wait(editor.random.uniform(0, self._interval))
        while not self.over.is_set():
            editor.act("edit")
            self.over.wait(max(self._interval - editor.samples[-1][2], 0))

    def keep_importing(self) -> None:
        """Each sheet changes every class of the one before."""
        for students in count(21):
            key, digest = self._ready
            self._insist(self._confirming(key, digest))
            await_import(self._site, key)
            stored = self._site.sql("SELECT stored FROM timetabling_import WHERE id = %s", key)
            self.stored += stored[0][0]
            if self.over.is_set():
                return
            self._ready = self._read(students)
            if self.over.is_set():
                return

    def _confirming(self, key: int, digest: str) -> Callable[[], requests.Response]:
        return lambda: self._member.api("POST", f"imports/{key}/confirm/", {"digest": digest})

    def _read(self, students: int) -> tuple[int, str]:
        files = {"classes": ("big.csv", sheet(MEETINGS - self.own, students))}
        key = self._insist(lambda: self._member.api("POST", "imports/", files=files)).json()["key"]
        await_import(self._site, key)
        query = "SELECT preview->>'digest' FROM timetabling_import WHERE id = %s"
        return key, self._site.sql(query, key)[0][0]

    @staticmethod
    def _insist(send: Callable[[], requests.Response]) -> requests.Response:
        while (answer := send()).status_code == 429:
            time.sleep(0.03)
        assert answer.ok, answer.text
        return answer


def measure(site: Deployment, units: int, seconds: int, pause: float, flood: float) -> bool:
    """The neighbour is at work for `seconds`, after two thirds as many quiet ones."""
    for process in family([each.pid for each in site.processes["worker"]]):
        process.nice(WORKERS_NICE)
    *members, noisy = site.units(*(generate(n) for n in range(units + 1)))
    # Or the flood would be over within half a minute.
    site.sql(
        """UPDATE timetabling_unit SET limits = '{"requests": 0}' WHERE id = %s RETURNING id""",
        noisy.unit,
    )
    people = [Person(member, seed) for seed, member in enumerate(members)]
    for person in people:
        person.act("solve")
    idle(site)
    neighbour = Neighbour(site, noisy, flood)
    all_work(people, 3, 0.5)
    print(f"Load average before the test: {psutil.getloadavg()[0]:.1f}")

    quiet = all_work(people, seconds * 2 / 3, pause)
    with ThreadPoolExecutor(FLOODERS + 1) as pool:
        noise = [pool.submit(neighbour.flood, editor) for editor in neighbour.editors]
        noise.append(pool.submit(neighbour.keep_importing))
        try:
            busy = all_work(people, seconds, pause)
        finally:
            neighbour.over.set()
        for each in noise:
            each.result()
    idle(site)

    print("| The others | Requests | Median ms | 95% ms | Slowest ms |\n|---|---|---|---|---|")
    highs = []
    for name, samples in (("Quiet", quiet), ("Beside the neighbour", busy)):
        times = [1000 * took for _action, _status, took in samples]
        highs.append(percentile_95(times))
        cells = (len(times), statistics.median(times), highs[-1], max(times))
        print(f"| {name} | " + " | ".join(f"{cell:.0f}" for cell in cells) + " |")
    ratio = highs[1] / highs[0]
    own = [sample for editor in neighbour.editors for sample in editor.samples]
    statuses = Counter(status for _action, status, _took in own)
    failed = errors([x for person in people for x in person.samples])
    failed += errors([sample for sample in own if sample[1] != 429])
    failed += len(site.sql("SELECT id FROM timetabling_run WHERE status = 'failed'"))
    missing = lost(site, people + neighbour.editors)
    edits = sum(len(person.edits) for person in people + neighbour.editors)
    print(f"\nThe 95th percentile is {ratio:.2f} times its quiet value; the target is {TARGET}")
    print(f"The neighbour stored {neighbour.stored} imports; its edits got {dict(statuses)}")
    print(f"Its longest wait for an answer: {max((took for *_rest, took in own), default=0):.1f} s")
    print(f"Errors: {failed}; edits: {edits}, of which lost: {missing}")
    return ratio <= TARGET and neighbour.stored > 0 and not failed and not missing

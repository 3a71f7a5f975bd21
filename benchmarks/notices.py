"""Working out a campus's notices, against publishing it: `python -m benchmarks.notices`."""

import argparse
import json
import tempfile
from datetime import date, timedelta
from pathlib import Path

from benchmarks.generator import generate
from tests.stack import Stack

CLASSES_A_TEACHER = 4

_MEASURE = """
import time, solver
from datetime import timedelta
from solver.model.holders import revised
from timetabling.services.catalog import terms
from timetabling.services.notices import sending
from timetabling.services.people import accounts, units
from timetabling.services.publishing import releases
access = units.create(accounts.owner(), "Benchmark")
term = terms.create(access, terms.Settings(name="Benchmark"))
problem = solver.read_instance(open({file!r}, encoding="utf-8").read())
placed = solver.solve(problem, method="const2").assignments
terms.load(access, term, revised(problem, placed, ()), "a file")
term.refresh_from_db()

def timed(work):
    started = time.process_time()
    return work(), time.process_time() - started

def publish():
    releases.publish(access, term, shown=None, acknowledged=True)

def report(label):
    messages, seconds = timed(lambda: sending.preview(term).messages)
    print(f"| {{label}} | {{len(messages)}} | {{seconds:.2f}} | {{seconds / publishing:.2f}} |")
    sending.send(access, term, sending.preview(term).digest, quietly=True)

publishing = timed(publish)[1]
print("| Preview | Messages | Processor time, s | Against publishing |")
print("|---|---|---|---|")
report("After the first release")
emptied, shut = access.unit.rooms.all()[:2]
Placement.unscoped.filter(room=emptied).delete()
publish()
report("After a release that empties a room")
Outage.unscoped.create(room=shut, first=term.start, last=term.start + timedelta(4))
report("After a week's outage")
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--classes", type=int, default=4500)
    classes = parser.parse_args().classes
    if classes < 45:
        parser.error("--classes must be at least 45")

    start = date.today() + timedelta(14 - date.today().weekday())
    dates = {"start": start, "end": start + timedelta(weeks=18, days=-1)}
    instance = generate(1, classes=classes, rooms=classes * 240 // 4500) | {"term": dates}
    for number, klass in enumerate(instance["classes"]):
        klass["teachers"] = [f"Teacher {number // CLASSES_A_TEACHER}"]
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "campus.json"
        file.write_text(json.dumps(instance, default=str))
        stack = Stack(Path(folder))
        stack.manage("migrate")
        print(stack.shell(_MEASURE.format(file=str(file))))


if __name__ == "__main__":
    main()

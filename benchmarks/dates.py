"""The agenda on a campus full of bookings, against its grid page: `python -m benchmarks.dates`."""

import argparse
import json
import tempfile
from collections.abc import Callable
from datetime import date, timedelta
from functools import partial
from pathlib import Path

from benchmarks.generator import generate
from benchmarks.pages import Visitor
from tests.stack import Stack

WEEKS = 18

_FILL = """
import random, time, solver
from datetime import date, timedelta
from timetabling.models import Booking, BookingDate, Placement
from timetabling.services.availability.room_rights import When
from timetabling.services.catalog import terms
from timetabling.services.people import accounts, units
from timetabling.services.planning import solves
from timetabling.services.publishing import releases
from timetabling.services.publishing.vacancies import Vacancies
access = units.create(accounts.owner(), "Benchmark")
term = terms.create(access, terms.Settings(name="Benchmark"))
terms.load(access, term, solver.read_instance(open({file!r}, encoding="utf-8").read()), "a file")
term.refresh_from_db()
solves.start(access, term, solves.Options(method="const2", time_limit=30))
while not Placement.unscoped.exists():
    time.sleep(0.5)
releases.publish(access, term, shown=None, acknowledged=True)
releases.create_link(access, term)
rooms = list(access.unit.rooms.values_list("pk", flat=True))
days = [term.start + timedelta(n) for n in range((term.end - term.start).days + 1)]
days = [day for day in days if day.weekday() < 5]
free, chosen, draw = Vacancies(access.unit, rooms, days), set(), random.Random(1)
while len(chosen) < {bookings}:
    start = draw.randrange(7, 22) * 60
    room, when = draw.choice(rooms), When(draw.choice(days), start, start + 60)
    if free.is_free(room, when):
        chosen.add((room, when))
made = Booking.unscoped.bulk_create(
    Booking(unit=access.unit, room_id=room, title="Exam", start=when.start, end=when.end)
    for room, when in chosen
)
BookingDate.unscoped.bulk_create(
    BookingDate(booking=booking, date=when.date) for booking, (room, when) in zip(made, chosen)
)
print(term.unit_id, term.pk, releases.token_of(term), rooms[0], term.classes.first().pk)
"""

_RELOCATE = """
import time
from datetime import date, timedelta
from timetabling.models import Outage, Term
from timetabling.services.base.access import to_unit
from timetabling.services.dates import outages, relocation
from timetabling.services.people import accounts
term = Term.unscoped.get()
access = to_unit(accounts.owner(), term.unit_id)
for week, room in enumerate(access.unit.rooms.all()[:3], 8):
    monday = term.start + timedelta(weeks=week)
    outage = Outage(room=room, first=monday, last=monday + timedelta(4))
    started = time.process_time()
    outages.save(access, term, outage)
    proposal = relocation.propose(term, outage)
    relocation.apply(access, term, outage, relocation.sealed(term, outage, proposal))
    hit = proposal.seated + len(proposal.roomless)
    print(
        f"{room.code} out for a week: {proposal.seated} of {hit} lessons relocated "
        f"in {time.process_time() - started:.2f} s of processor time"
    )
"""


def server_seconds(visit: Visitor, page: Callable[[], object], repeats: int) -> float:
    """The mean, once both of the server's processes are likely to have read the release."""
    for _ in range(3):
        page()
    started = visit.server_seconds()
    for _ in range(repeats):
        page()
    return (visit.server_seconds() - started) / repeats


def report(visit: Visitor, keys: list[str], day: date, repeats: int) -> None:
    unit, term, token, room, klass = keys
    api = f"/api/v1/units/{unit}/"
    pages = {
        "The grid page": f"/terms/{term}/",
        "A free-room search": f"{api}free-rooms/?date={day}&start=08:00&end=10:00",
        "A day's agenda": f"{api}terms/{term}/agenda/?from={day}&to={day}",
        "A class's public page": f"/public/{token}/class/{klass}/?from={day}",
        "A room's feed": f"/public/{token}/room/{room}/calendar.ics",
    }
    seconds = {
        label: server_seconds(visit, partial(visit, path), repeats) for label, path in pages.items()
    }
    print("| Request | Server's processor time, ms | Against the grid page |\n|---|---|---|")
    for label, each in seconds.items():
        print(f"| {label} | {each * 1000:.0f} | {each / seconds['The grid page']:.2f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=7)
    options = parser.parse_args()
    if options.repeats < 1:
        parser.error("--repeats must be at least 1")

    today = date.today()
    start = today + timedelta(14 - today.weekday())
    dates = {"start": start, "end": start + timedelta(weeks=WEEKS, days=-1), "timezone": "UTC"}
    instance = generate(1, classes=4500, rooms=240) | {"term": dates}
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "campus.json"
        file.write_text(json.dumps(instance, default=str))
        stack = Stack(Path(folder))
        try:
            visit = Visitor(stack.start())
            keys = stack.shell(_FILL.format(file=str(file), bookings=5000)).split()
            report(visit, keys, start + timedelta(weeks=4, days=2), options.repeats)
            print("\n" + stack.shell(_RELOCATE))
        finally:
            stack.stop()


if __name__ == "__main__":
    main()

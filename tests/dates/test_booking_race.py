"""Two people book one hour at the same instant, each on a connection of their own."""

import pytest

from tests.stack import Stack

RACE = """
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from threading import Barrier
from time import sleep
from django.db import connection
from solver.model.times import Period
from timetabling.services.catalog import loans
from timetabling.services.dates import bookings
from timetabling.services.dates.free_rooms import Need
from timetabling.services.people import accounts, units

lender, borrower = (units.create(accounts.owner(), name) for name in ("Physics", "Computing"))
room = lender.unit.rooms.create(code="Lab", capacity=30)
loans.lend(lender, room, borrower.unit, [Period(0, 0, 1440)])

# Between seeing that the room is free and taking it, there is time for the other to look too.
write = bookings.write
bookings.write = lambda *args, **options: sleep(0.3) or write(*args, **options)

def attempt(access):
    connection.ensure_connection()
    start.wait()
    try:
        bookings.save(access, bookings.Details(room=room, need=need, title="Exam"))
        return "booked"
    except bookings.TakenError:
        return "taken"
    finally:
        connection.close()

for day, rivals in ((1, [lender, lender]), (8, [lender, borrower])):
    start = Barrier(2)
    need = Need(dates=frozenset([date(2027, 3, day)]), start=480, end=600)
    with ThreadPoolExecutor(2) as pool:
        print(*sorted(pool.map(attempt, rivals)), room.bookings.count())
"""


@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
def test_one_of_two_gets_the_room_within_a_unit_and_across_units(tmp_path, request, database):
    variables = {}
    if database == "postgresql":
        variables["DATABASE_URL"] = request.getfixturevalue("postgresql").new_database()
    stack = Stack(tmp_path, **variables)
    stack.manage("migrate")
    assert stack.shell(RACE).splitlines() == ["booked taken 1", "booked taken 2"]

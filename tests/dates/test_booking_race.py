"""Two people book one hour at the same instant, each on a connection of their own."""

import pytest

from tests.stack import migrated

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

APPROVALS = """
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier
from time import sleep
from django.db import connection
from solver import InputError
from timetabling.services.dates import bookings
from timetabling.services.people import accounts, units
from timetabling.services.room_requests import answering, progress

access = units.create(accounts.owner(), "Physics")
rooms = [access.unit.rooms.create(code=code, capacity=30) for code in "AB"]

# Between seeing that the room is free and taking it, there is time for the other to look too.
write = bookings.write
bookings.write = lambda *args, **options: sleep(0.3) or write(*args, **options)

def asked(day):
    return access.unit.room_requests.create(dates=[day], start=480, end=600, seats=5)

def attempt(request, room):
    connection.ensure_connection()
    start.wait()
    try:
        answering.approve(access, request, seen=progress.version(request), room=room, title="T")
        return "approved"
    except InputError as error:
        return type(error).__name__
    finally:
        connection.close()

two_requests = [asked("2199-03-01"), asked("2199-03-01")], [rooms[0]] * 2
one_request = [asked("2199-03-08")] * 2, rooms
for race in (two_requests, one_request):
    start = Barrier(2)
    with ThreadPoolExecutor(2) as pool:
        outcomes = sorted(pool.map(attempt, *race))
    approved = access.unit.room_requests.filter(state="approved")
    print(*outcomes, access.unit.bookings.count(), approved.count())
"""


@pytest.fixture(scope="module", params=["sqlite", "postgresql"])
def racing(request, copy_of):
    return copy_of(migrated, request.param)


def test_one_of_two_gets_the_room_within_a_unit_and_across_units(racing):
    assert racing.shell(RACE).splitlines() == ["booked taken 1", "booked taken 2"]


def test_two_approvals_of_one_hour_give_one_booking(racing):
    outcomes = racing.shell(APPROVALS).splitlines()
    assert outcomes == ["TakenError approved 1 1", "InputError approved 2 2"]

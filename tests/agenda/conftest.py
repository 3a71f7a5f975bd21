from datetime import UTC, date, datetime, time

import pytest
from django.utils import timezone

from tests.fixtures import meeting
from timetabling.models import Booking, DateChange, Meeting, Room
from timetabling.services.publishing import agenda, releases

DATES = {"start": "2027-03-01", "end": "2027-04-30", "timezone": "America/Bahia"}


def march(day):
    return date(2027, 3, day)


def two_labs(dates=DATES):
    """A has Lab 1 on Mondays and B has Lab 2. B also meets on Wednesdays, without a lab."""
    return {
        "format": 1,
        "days": ["Mon", "Tue", "Wed", "Thu"],
        "term": dates,
        "rooms": [
            {"id": "Lab 1", "capacity": 30, "building": "North"},
            {"id": "Lab 2", "capacity": 30, "building": "South"},
            {"id": "Lab 3", "capacity": 30},
        ],
        "classes": [
            {"id": "A", "students": 20, "meetings": [meeting("Mon", was="Lab 1")]},
            {
                "id": "B",
                "students": 20,
                "lessons": 1,
                "teachers": ["Bia"],
                "meetings": [meeting("Mon", was="Lab 2"), meeting("Wed")],
            },
        ],
    }


def lab(term, number):
    return Room.objects.of(term.unit).get(code=f"Lab {number}")


def key(term, code, index=0):
    return Meeting.unscoped.filter(klass__term=term, klass__code=code)[index].pk


def change(term, code, first, last=..., **fields):
    last = first if last is ... else last
    made = {"term": term, "meeting": key(term, code), "first": first, "last": last}
    return DateChange.unscoped.create(**made, **fields)


def book(unit, room, *dates, start=480, end=600, title="Exam"):
    booking = Booking.unscoped.create(unit=unit, room=room, title=title, start=start, end=end)
    for day in dates:
        booking.dates.create(date=day)
    return booking


def told(term, first, last=None):
    """(day of the month, class or title, room, status) for each line of the agenda."""
    rooms = agenda.rooms_of(term)
    return [
        (
            x.date.day,
            x.lesson.klass.id if x.lesson else x.booking.title,
            x.room_key and rooms[x.room_key].id,
            x.status,
        )
        for x in agenda.of_term(term, first, last or first)
    ]


@pytest.fixture(autouse=True)
def today(monkeypatch):
    """today(date) sets the clock, which starts before the term."""

    def set_to(day, at=time(15)):
        monkeypatch.setattr(timezone, "now", lambda: datetime.combine(day, at, UTC))

    set_to(date(2027, 2, 1))
    return set_to


@pytest.fixture
def publish(access):
    def call(term, access=access, **options):
        return releases.publish(access, term, **{"shown": None, "acknowledged": True} | options)[0]

    return call


@pytest.fixture
def term(make_term, publish):
    term = make_term(two_labs())
    publish(term)
    return term

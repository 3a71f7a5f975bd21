"""Releases, outages, changes, holidays and bookings, laid together at random.

Rows are stored unchecked, so they collide far more often than the services would let them.
Feeds are expanded by recurring-ical-events.
"""

from collections import Counter
from contextlib import suppress
from datetime import timedelta
from itertools import combinations
from random import Random

import icalendar
import pytest
import recurring_ical_events

from solver import InputError
from solver.model.times import MIDNIGHT, Period, clock
from tests.agenda.conftest import DATES, book, march
from tests.fixtures import meeting
from timetabling.exporters import calendar
from timetabling.models import Meeting, Outage, Placement, TermRoom, User
from timetabling.notation.special_days import every_date
from timetabling.services.catalog import loans, terms
from timetabling.services.people import units
from timetabling.services.publishing import agenda, releases, standing
from timetabling.services.timetable.lookup import Listing

SPAN = march(1) - timedelta(7), march(31) + timedelta(8)
STEPS = 30


def instance(random, names, rooms):
    def one():
        hour = random.choice((8, 9, 10))
        weeks = {"weeks": [1, 3, 5]} if random.random() < 0.3 else {}
        day = random.choice(("Mon", "Tue", "Wed"))
        return meeting(day, clock(hour * 60), clock(hour * 60 + 120), **weeks)

    return {
        "format": 1,
        "days": ["Mon", "Tue", "Wed"],
        "term": DATES | {"end": "2027-03-31", "timezone": "America/New_York"},
        "rooms": [{"id": room, "capacity": 30} for room in rooms],
        "classes": [
            {"id": name, "students": 9, "teachers": [random.choice("XY")], "meetings": [one()]}
            for name in names
        ],
    }


class World:
    """Two overlapping terms of one unit, and a term of another that borrows both rooms."""

    def __init__(self, seed, access, make_term):
        self.random = random = Random(seed)
        physics = units.create(User.objects.create(username="bia", is_superuser=True), "Physics")
        self.lender = access
        self.terms = [(access, make_term(instance(random, x, "PQ"))) for x in ("ABCD", "EF")]
        self.terms.append((physics, make_term(instance(random, "GH", ""), physics)))
        self.rooms = list(access.unit.rooms.all())
        week = [Period(day, 0, MIDNIGHT) for day in range(5)]
        self.loans = [loans.lend(access, room, physics.unit, week) for room in self.rooms]
        for room in self.rooms:
            TermRoom.unscoped.create(term=self.terms[2][1], room=room)
        self.today = march(1)

    def day(self):
        return self.today + timedelta(self.random.randrange(10))

    def hours(self):
        start = self.random.choice((480, 540, 660, 1380))
        return {"start": start, "end": start + 60}

    def release(self, access, term):
        for row in Meeting.unscoped.filter(klass__term=term):
            if self.random.random() < 0.2:
                Meeting.unscoped.filter(pk=row.pk).update(day=self.random.randrange(3))
            room = self.random.choice(self.rooms)
            place = {"room": room, "turn": self.random.choice(("", "", "odd", "even"))}
            Placement.unscoped.update_or_create(meeting=row, defaults=place)
        options = {"shown": None, "acknowledged": True}
        effective = self.random.choice((None, self.day())) if term.releases.exists() else None
        try:
            releases.publish(access, term, effective=effective, **options)
        except InputError:
            # It lets go of the hours that others have, as the grid would make it.
            Placement.unscoped.filter(meeting__klass__term=term).update(overflow=True)
            releases.publish(access, term, **options)

    def outage(self, access, term):
        first = self.day()
        hours = self.random.choice(({}, self.hours()))
        room = self.random.choice(self.rooms)
        Outage.unscoped.create(room=room, first=first, last=first + timedelta(1), **hours)

    def change(self, access, term):
        first = self.day()
        options = [{"cancelled": True}, {"room": self.random.choice(self.rooms)}, self.hours()]
        term.date_changes.create(
            meeting=self.random.choice(Meeting.unscoped.filter(klass__term=term)).pk,
            first=first,
            last=self.random.choice((None, first + timedelta(6))),
            **self.random.choice([*options, {"shift": self.random.choice((1, 2, 7))}]),
        )

    def holiday(self, access, term):
        day = self.day()
        kind = self.random.choice(({}, self.hours(), {"follows": self.random.randrange(3)}))
        term.special_days.create(first=day, last=day, **kind)

    def booking(self, access, term):
        dates = {self.day() for _ in range(3)}
        book(access.unit, self.random.choice(self.rooms), *dates, **self.hours())

    def withdrawal(self, access, term):
        with suppress(InputError):
            loans.withdraw(self.lender, self.random.choice(self.loans))

    def deletion(self, access, term):
        terms.delete(access, term)
        self.release(*self.random.choice([each for each in self.terms if each[1] != term]))
        terms.restore(access, term)

    def step(self):
        acts = [self.release, self.change, self.change, self.outage, self.holiday, self.booking]
        act = self.random.choice(acts * 3 + [self.withdrawal, self.deletion])
        act(*self.random.choice(self.terms))

    def lines(self, first, last):
        return Counter(line(x) for _, term in self.terms for x in agenda.of_term(term, first, last))


def line(each):
    return each.when, each.lesson.klass.id if each.lesson else each.booking.pk, each.room_key


def expanded(edition, subject):
    content = calendar.write(edition, subject)
    events = recurring_ical_events.of(icalendar.Calendar.from_ical(content)).between(*SPAN)
    return sorted(
        (x.start.date(), f"{x.start:%H:%M}", x.end - x.start, x["summary"], x["location"])
        for x in events
    )


def concerns(subject, each):
    if subject is None:
        return bool(each.lesson or each.room_key)
    if subject.kind == "room":
        return each.room_key == int(subject.key)
    return each.lesson and subject.name in (each.lesson.klass.id, *each.lesson.klass.teachers)


def assert_feeds_equal_the_agenda(term):
    edition = standing.edition(term, releases.of_term(term).first())
    listing, rooms = Listing(edition.timetable), agenda.rooms_of(term)
    held = [each for each in agenda.of_term(term, *SPAN) if not each.cancelled]
    for subject in (None, *listing.rooms, *listing.teachers, listing.classes[0]):
        assert expanded(edition, subject) == sorted(
            (
                x.date,
                clock(x.start),
                timedelta(minutes=x.end - x.start),
                x.lesson.klass.id if x.lesson else x.booking.title,
                rooms[x.room_key].id if x.room_key else "No room yet",
            )
            for x in held
            if concerns(subject, x)
        )


@pytest.mark.parametrize("seed", range(4))
def test_no_room_is_held_twice_and_feeds_equal_the_agenda(access, make_term, today, seed):
    world = World(seed, access, make_term)
    for each in world.terms:
        world.release(*each)
    past = Counter()
    for step in range(STEPS):
        world.step()
        if step % 5 == 4:
            past += world.lines(world.today, world.today + timedelta(2))
            world.today += timedelta(3)
            today(world.today)

    assert world.lines(march(1), world.today - timedelta(1)) == past
    # A booking is in the agenda of both of its unit's terms.
    held = [each for each in world.lines(*SPAN) if each[2]]
    assert len(held) > 10
    for (when, _name, room), (other, _other, other_room) in combinations(held, 2):
        assert room != other_room or not when.overlaps(other)
    for outage in Outage.unscoped.all():
        assert not any(room == outage.room_id and outage.covers(*when) for when, _, room in held)
    for room in world.rooms:
        for day in world.random.sample(every_date(march(1), march(31)), 4):
            alone = {line(x) for x in agenda.in_rooms([room.pk], [day]) if x.room_key}
            assert alone == {x for x in held if (x[0].date, x[2]) == (day, room.pk)}
    lessons = [x for _, term in world.terms for x in agenda.of_term(term, *SPAN) if x.lesson]
    turns = {(x.lesson.meeting.was_turn, (x.planned.date.day - 1) // 7 % 2) for x in lessons}
    # The term's weeks start on 1, 8, 15, 22 and 29 March.
    assert turns - {(None, 0), (None, 1)} == {("odd", 0), ("even", 1)}
    for _access, term in world.terms:
        assert_feeds_equal_the_agenda(term)

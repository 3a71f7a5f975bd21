"""Nothing that the draft does not show stands in the way of an edit."""

import pytest

from solver.model.times import Period
from tests.planning.hands import at, holders, instance, monday, move
from tests.services.test_storing import change
from timetabling.models import User
from timetabling.services.catalog import classes, loans, rooms
from timetabling.services.history import edits
from timetabling.services.people import units
from timetabling.services.publishing import releases, restore
from timetabling.services.timetable import timetables

EARLY = Period(0, 8 * 60, 9 * 60)


def publish(access, term):
    return releases.publish(access, term, shown=None, acknowledged=True)[0]


@pytest.fixture
def taken_by_the_lender(access, make_term):
    physics = units.create(User.objects.create(username="bia", is_superuser=True), "Physics")
    theirs = make_term(instance(monday("P", 8, 9, was="Lent"), Lent=30), physics)
    term = make_term(instance(monday("A", 8, 12), monday("B", 10, 12)))
    room = physics.unit.rooms.get()
    loans.lend(physics, room, access.unit, [Period(0, 8 * 60, 12 * 60)])
    rooms.use(access, term, room)
    move(access, term, "A", "Lent (Physics)", pin=True)
    publish(physics, theirs)
    return term


@pytest.fixture
def restored_over_a_closure(access, make_term):
    term = make_term(instance(monday("A", 8, 12, pin="Lab"), monday("B", 10, 12, was="Lab")))
    release = publish(access, term)
    move(access, term, "A", "Lab", pin=False)
    rooms.close(access, term, access.unit.rooms.get(), [EARLY])
    restore.restore(access, term, release)
    return term


@pytest.mark.parametrize("lapsed", ["taken_by_the_lender", "restored_over_a_closure"])
def test_a_pin_that_has_lapsed_blocks_nothing(access, request, lapsed):
    term = request.getfixturevalue(lapsed)
    assert timetables.draft(term).snapshot.pins == []
    change(access, term, "A", name="Algebra", lessons=0)
    assert term.classes.values_list("name", "lessons").get(code="A") == ("Algebra", 0)


def test_nor_the_undoing_of_the_move_that_made_it(access, taken_by_the_lender):
    term = taken_by_the_lender
    pinning = term.changes.first()
    change(access, term, "A", name="Algebra")
    edits.undo(access, pinning)
    assert timetables.draft(term).lessons == []


def test_nor_does_it_come_back_to_take_the_room(access, restored_over_a_closure):
    rooms.close(access, restored_over_a_closure, access.unit.rooms.get(), [])
    assert holders(restored_over_a_closure) == {"B"}


@pytest.mark.parametrize(
    "removal",
    [
        lambda a, t: classes.delete(a, t, t.classes.get()),
        lambda a, t: change(a, t, "A", meetings=(at(8, 10),), lessons=1),
    ],
    ids=["the class", "one of the two"],
)
def test_a_meeting_listed_twice_comes_back_with_an_undo(access, make_term, removal):
    twice = monday("A", 8, 10)
    term = make_term(instance(twice | {"meetings": twice["meetings"] * 2}))
    removal(access, term)
    edits.undo(access, term.changes.first())
    assert timetables.draft(term).problem.classes[0].meetings == (at(8, 10), at(8, 10))

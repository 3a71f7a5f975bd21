import pytest

from solver.model.times import Period
from tests.agenda.conftest import today  # noqa: F401
from tests.fixtures import meeting
from timetabling.models import TermRoom, User
from timetabling.services.catalog import loans
from timetabling.services.people import units

MORNINGS = [Period(0, 7 * 60, 12 * 60), Period(1, 7 * 60, 12 * 60)]
AUTUMN = {"start": "2027-03-01", "end": "2027-04-30"}


def one_class(name, *meetings, dates=AUTUMN, rooms=()):
    return {
        "format": 1,
        "days": ["Mon", "Tue", "Wed"],
        "term": dates,
        "rooms": [{"id": room, "capacity": 30} for room in rooms],
        "classes": [{"id": name, "students": 20, "meetings": list(meetings)}],
    }


@pytest.fixture
def physics(db):
    return units.create(User.objects.create(username="bia", is_superuser=True), "Physics")


@pytest.fixture
def lender_term(make_term):
    """Computing has its lab on Mondays from 08:00 to 10:00."""
    return make_term(one_class("SECRET", meeting("Mon", was="Lab"), rooms=["Lab"]))


@pytest.fixture
def loan(access, physics, lender_term):
    return loans.lend(access, access.unit.rooms.get(), physics.unit, MORNINGS)


@pytest.fixture
def borrow(physics, loan, make_term):
    """borrow(meetings...) is a term of Physics with one class and only the borrowed lab."""

    def make(*meetings, dates=AUTUMN):
        term = make_term(one_class("OPTICS", *meetings, dates=dates), physics)
        TermRoom.unscoped.create(term=term, room=loan.room)
        return term

    return make

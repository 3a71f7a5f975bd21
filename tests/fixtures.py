"""Fixtures that put data in the test database."""

import json

import pytest

import solver
from timetabling import tasks
from timetabling.models import Membership, Role, User
from timetabling.services.base.access import Access
from timetabling.services.catalog import terms
from timetabling.services.jobs import runs
from timetabling.services.people import units
from timetabling.services.planning import solves
from timetabling.services.timetable import snapshots


def meeting(day, start="08:00", end="10:00", **more):
    return {"day": day, "start": start, "end": end, **more}


def small_instance():
    """Five lessons in two labs; C and D both need the big lab on Tuesday, so four fit."""
    return {
        "format": 1,
        "days": ["Mon", "Tue", "Wed"],
        "slots": [{"start": f"{h:02}:00", "end": f"{h + 1:02}:00"} for h in range(8, 12)],
        "rooms": [
            {"id": "Big", "capacity": 40, "features": ["linux"]},
            {"id": "Small", "capacity": 20},
        ],
        "classes": [
            {"id": "A", "students": 30, "lessons": 1, "meetings": [meeting("Mon"), meeting("Wed")]},
            {"id": "B", "students": 35, "lessons": 1, "meetings": [meeting("Mon")]},
            {"id": "C", "students": 25, "lessons": 1, "meetings": [meeting("Tue")]},
            {
                "id": "D",
                "students": 10,
                "lessons": 1,
                "needs": ["linux"],
                "meetings": [meeting("Tue")],
            },
            {"id": "E", "students": 15, "lessons": 1, "meetings": [meeting("Tue")]},
        ],
    }


def stored(term, row):
    """The class in that row, as the solver sees it."""
    return snapshots.snapshot(term, only=[row.pk]).problem.classes[0]


@pytest.fixture
def access(db):
    """An administrator of a new unit."""
    return units.create(User.objects.create(username="ana", is_superuser=True), "Computing")


@pytest.fixture
def member(access):
    """member(role) is another person in the same unit."""

    def add(role, name=None):
        user = User.objects.create(username=name or role)
        Membership.unscoped.create(unit=access.unit, user=user, role=role)
        return Access(user, access.unit, Role(role))

    return add


@pytest.fixture
def make_term(access):
    def make(instance, access=access, name="2027.1"):
        term = terms.create(access, terms.Settings(name=name), with_rooms=False)
        terms.load(access, term, solver.read_instance(instance), "a test")
        return term

    return make


@pytest.fixture
def term(make_term):
    return make_term(small_instance())


@pytest.fixture
def signed_in(client, access):
    client.force_login(access.user)
    return client


@pytest.fixture
def finish(monkeypatch):
    """finish(run) does the run in this process, for tests that are not about the worker."""
    # The watcher's own connection could not see the test's open transaction.
    monkeypatch.setattr(runs, "PULSE_SECONDS", 3600)

    def work(run):
        runs.work(run.pk, tasks.HANDLERS)
        run.refresh_from_db()
        return run

    return work


@pytest.fixture
def solved(access, term, finish):
    """The small term with its first timetable."""
    finish(solves.start(access, term, solves.Options()))
    return term


@pytest.fixture
def open_term(page, stack, tmp_path):
    """open_term(instance) loads it into a new unit of `stack`, opens its grid, returns its key."""

    def load(instance, name="2027.1"):
        file = tmp_path / "instance.json"
        file.write_text(json.dumps(instance))
        key = stack.shell(f"""
import solver
from timetabling.services.catalog import terms
from timetabling.services.people import accounts, units
access = units.create(accounts.owner(), "Computing")
term = terms.create(access, terms.Settings(name={name!r}))
terms.load(access, term, solver.read_instance(open({str(file)!r}).read()), "a test")
print(term.pk)""")
        page.goto(f"/terms/{key}/")
        return int(key)

    return load

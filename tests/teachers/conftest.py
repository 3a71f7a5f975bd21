from dataclasses import replace

import pytest

from tests.fixtures import small_instance, stored
from timetabling import tasks
from timetabling.importers.choices import Upload
from timetabling.importers.storing import batches
from timetabling.services.catalog import classes
from timetabling.services.catalog.teachers import Directory
from timetabling.services.jobs import runs
from timetabling.services.publishing import releases

TAUGHT_BY = {"A": ["JOAO"], "B": ["João"], "C": ["Bia Reis"], "D": ["B. Reis"], "E": ["Rui"]}
DATES = {"start": "2099-03-02", "end": "2099-03-27", "timezone": "America/Bahia"}


def taught():
    """The small term, with dates and teachers. All but D are in a room."""
    instance = small_instance() | {"term": DATES}
    rooms = {"A": (1, "Big"), "B": (0, "Big"), "C": (0, "Big"), "E": (0, "Small")}
    for klass in instance["classes"]:
        klass["teachers"] = TAUGHT_BY[klass["id"]]
        if klass["id"] in rooms:
            index, room = rooms[klass["id"]]
            klass["meetings"][index]["was"] = room
    return instance


def teachers_of(term):
    return dict(term.classes.values_list("code", "teachers"))


@pytest.fixture
def term(make_term):
    return make_term(taught())


@pytest.fixture
def who(access):
    return lambda name: Directory(access.unit).find(name)


@pytest.fixture
def edit(access, term):
    def call(code, /, term=term, **fields):
        row = term.classes.get(code=code)
        classes.save(access, term, replace(stored(term, row), **fields), row)

    return call


@pytest.fixture
def publish(access, term):
    return lambda term=term: releases.publish(access, term, shown=None, acknowledged=True)[0]


@pytest.fixture
def import_sheet(access, term, finish):
    def call(text, term=term):
        batch = batches.begin(access, term, [Upload("classes.csv", text.encode())])
        runs.work(batch.run.pk, tasks.HANDLERS)
        batch.refresh_from_db()
        keep = {"delete_classes": False, "drop_rooms": False}
        batches.confirm(access, batch, batch.preview["digest"], **keep)
        finish(batch.run)
        batch.refresh_from_db()
        assert batch.stored
        return batch

    return call

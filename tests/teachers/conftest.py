from dataclasses import replace
from datetime import date

import pytest
from django.test import Client

from tests.fixtures import small_instance, stored
from timetabling import tasks
from timetabling.importers.choices import Upload
from timetabling.importers.storing import batches
from timetabling.services.catalog import classes, teacher_contacts
from timetabling.services.catalog.teachers import Directory
from timetabling.services.jobs import runs
from timetabling.services.planning.demands import accepting, rounds
from timetabling.services.publishing import releases

TAUGHT_BY = {"A": ["JOAO"], "B": ["João"], "C": ["Bia Reis"], "D": ["B. Reis"], "E": ["Rui"]}
DEADLINE = date(2099, 2, 1)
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
    def call(text, term=term, **choices):
        batch = batches.begin(access, term, [Upload("classes.csv", text.encode())])
        batch.choices |= choices
        batch.save()
        runs.work(batch.run.pk, tasks.HANDLERS)
        batch.refresh_from_db()
        keep = {"delete_classes": False, "drop_rooms": False}
        batches.confirm(access, batch, batch.preview["digest"], **keep)
        finish(batch.run)
        batch.refresh_from_db()
        assert batch.stored
        return batch

    return call


@pytest.fixture
def opened(access, term):
    """A round in which all but Rui have an address."""
    lines = "joao, joao@example.org\nBia Reis, bia@example.org\nB. Reis, b@example.org"
    teacher_contacts.paste(access, lines)
    return rounds.save(access, term, DEADLINE)


@pytest.fixture
def asked(term, who):
    return lambda name, term=term: rounds.Roll(rounds.of_term(term)).of(who(name))


@pytest.fixture
def form_of(asked):
    return lambda name, **where: TeachersPage(asked(name, **where).row.token)


@pytest.fixture
def accept(access, term, asked):
    def call(*names):
        revisions = {each.pk: each.row.revision for each in map(asked, names)}
        return accepting.accept(access, term, revisions)

    return call


class TeachersPage:
    """The form as it was when this was made. Values go by class: `A={"students": 5}`."""

    def __init__(self, token):
        self.client, self.url = Client(), f"/private/{token}/demands/"
        self.response = self.client.get(self.url)
        self.forms = {form.taught.klass.id: form for form, _ in self.response.context["forms"]}

    def data(self, **changes):
        data = {"class": [form.prefix for form in self.forms.values()]}
        for code, form in self.forms.items():
            values = {field.name: field.value() for field in form} | changes.get(code, {})
            data |= {form.add_prefix(name): value for name, value in values.items()}
        return data

    def send(self, **changes):
        return self.client.post(self.url, self.data(**changes))

    def answer(self, **changes):
        response = self.send(**changes)
        assert response.status_code == 302, response.text

    def check(self, code, **values):
        url = f"{self.url}{self.forms[code].prefix}/"
        return self.client.post(url, self.data(**{code: values})).context["prospect"]

import icalendar
import pypdfium2
import pytest
import recurring_ical_events
from django.utils import translation

from tests.agenda.conftest import DATES, publish, today
from tests.api.conftest import api
from tests.fixtures import meeting
from tests.importers.test_storing import Importer
from timetabling.exporters import export
from timetabling.services.catalog import terms
from timetabling.services.publishing import editions, releases
from timetabling.services.timetable import snapshots, timetables

__all__ = ["api", "publish", "today"]


def instance(classes, seats=(40, 20)):
    rooms = [{"id": f"Lab {n}", "capacity": count} for n, count in enumerate(seats, 1)]
    days = ["Mon", "Tue", "Wed", "Thu", "Fri"]
    return {"format": 1, "days": days, "term": DATES, "rooms": rooms, "classes": classes}


def pair():
    """Eva teaches A and B at once. B ends after three weeks."""
    early = meeting("Mon", weeks=[1, 2, 3], was="Lab 2")
    return instance(
        [
            {"id": "A", "name": "Algebra", "students": 20, "teachers": ["Eva"]}
            | {"meetings": [meeting("Mon", was="Lab 1")]},
            {"id": "B", "name": "Bridging", "students": 12, "teachers": ["Eva", "Rui"]}
            | {"priority": 3, "meetings": [early]},
            {"id": "C", "students": 5, "teachers": ["Eva"], "meetings": [meeting("Tue")]},
        ]
    )


def keys(term, *codes):
    return [term.classes.get(code=code).pk for code in codes]


def planned(term):
    return snapshots.snapshot(term).problem.class_by_id


def held(term):
    return sorted((x.klass, x.meeting, x.room) for x in timetables.draft(term).assignments)


def events(content):
    """(day of the year as month-day, title, room) of every date in a calendar."""
    found = recurring_ical_events.of(icalendar.Calendar.from_ical(content)).all()
    return sorted((f"{x['dtstart'].dt:%m-%d}", x["summary"], x["location"]) for x in found)


def door_sheets(term):
    file = export(editions.draft(term), "doors")
    pages = pypdfium2.PdfDocument(file.content)
    return [" ".join(page.get_textpage().get_text_range().split()) for page in pages]


@pytest.fixture
def term(make_term):
    return make_term(pair())


@pytest.fixture
def load(access, term, finish):
    return Importer(access, term, finish)


@pytest.fixture
def link(access, term, publish):
    publish(term)
    releases.create_link(access, term)
    return f"/public/{releases.token_of(term)}/"


@pytest.fixture
def term_url(term):
    return f"/api/v1/units/{term.unit_id}/terms/{term.pk}/"


@pytest.fixture
def imported(access, finish):
    """imported(term, format, language) is a new term made from that export."""

    def carry(term, format, language):
        with translation.override(language):
            content = export(editions.draft(term), format).content
        other = terms.create(access, terms.Settings(name="Other"))
        Importer(access, other, finish)(content)
        return other

    return carry

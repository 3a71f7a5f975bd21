"""A thing has one name wherever it is shown, and Portuguese dates read as Brazilians write them."""

from datetime import date

import pytest
from django.utils import translation
from django.utils.formats import date_format

from solver.model.fields import CLASS_FIELDS, ROOM_FIELDS
from timetabling.forms.classes import ClassForm
from timetabling.importers.choices import CLASSES, ROOMS
from timetabling.importers.reading.vocabulary import FIELDS, meaning
from timetabling.models import Action
from timetabling.notation import buildings, weeks
from timetabling.notation.dates import series, stretch
from timetabling.services.catalog.class_text import COLUMNS
from timetabling.services.history import audit

pytestmark = pytest.mark.usefixtures("portuguese")


@pytest.fixture
def portuguese():
    with translation.override("pt-br"):
        yield


@pytest.mark.parametrize(
    ("name", "word"), [("lessons", "Aulas práticas"), ("needs", "Recursos necessários")]
)
def test_the_table_the_form_the_history_and_the_importer_agree(name, word):
    [field] = [field for field in CLASS_FIELDS if field.name == name]
    labels = COLUMNS[name], ClassForm.base_fields[name].label, field.label(), FIELDS[CLASSES][name]
    assert set(map(str, labels)) == {word}


@pytest.mark.parametrize("language", ["en", "pt-br"])
@pytest.mark.parametrize(("role", "fields"), [(CLASSES, CLASS_FIELDS), (ROOMS, ROOM_FIELDS)])
def test_the_label_of_a_field_is_a_header_that_the_importer_knows(language, role, fields):
    with translation.override(language):
        found = {field.name: meaning(field.label(), role)[0] for field in fields}
    assert found == {name: "teacher" if name == "teachers" else name for name in found}


def test_months_have_no_capital_and_saturday_has_its_accent():
    assert date_format(date(2026, 12, 19), "D") == "Sáb"
    assert date_format(date(2026, 12, 20)) == "20 de dezembro de 2026"
    assert date_format(date(2027, 5, 3), "MONTH_DAY_FORMAT") == "3 de maio"


def test_short_dates_are_day_and_month_in_figures():
    days = [date(2027, 3, 1), date(2027, 3, 15), date(2027, 4, 12)]
    assert weeks.describe_turn("odd", days) == "Semanas ímpares: 01/03, 15/03; 12/04"
    assert stretch(days[0], days[2]) == "01/03 – 12/04"
    assert series(days) == "01/03, 15/03, 12/04"


def test_one_week_is_singular():
    assert weeks.write([0], frozenset({13}), None) == " (semana 13)"
    assert weeks.write([0], frozenset({13, 14}), None) == " (semanas 13-14)"


@pytest.mark.parametrize(
    ("room", "beside"),
    [
        ("Chapin 101", ""),
        ("CHAPIN-101", ""),
        ("Chapin", ""),
        ("101", "Chapin"),
        ("Chapins 1", "Chapin"),
    ],
)
def test_a_building_is_not_written_again_beside_a_name_that_has_it(room, beside):
    assert buildings.beside("Chapin", room) == beside


def test_the_audit_log_gives_an_outages_dates_as_the_history_does():
    text = audit.worded(Action.OUTAGE_ADDED, "Lab 2 (2027-03-08 – 2027-03-12)")
    assert text.endswith("Lab 2 (seg 08/03 a sex 12/03)")

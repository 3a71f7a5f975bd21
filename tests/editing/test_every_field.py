"""Each field of the tables goes everywhere. A new one is tested here with no more code."""

import dataclasses

import pytest
from django.urls import reverse
from django.utils import translation

import solver
from solver.model import fields, problem
from solver.model.fields import Kind
from tests.api.conftest import Api
from tests.fixtures import small_instance
from timetabling import exporters
from timetabling.forms.terms import TermForm
from timetabling.importers import Choices, Upload, read_upload
from timetabling.services.catalog import changelog
from timetabling.services.publishing import editions
from timetabling.services.timetable import snapshots

# In JSON, in a form, in a problem, and in the history.
SAMPLES = {
    Kind.TEXT: ("North", "North", "North", "North"),
    Kind.COUNT: (7, "7", 7, "7"),
    Kind.FLAG: (True, "on", True, "yes"),
    Kind.CRITERIA: (["empty_seats"], "empty_seats", ("empty_seats",), "Empty seats; Students"),
    Kind.NAMES: (["Bia", "Ana"], "Bia, Ana", ("Bia", "Ana"), "Bia; Ana"),
    Kind.TAGS: (["gpu", "mac"], "mac, gpu", {"gpu", "mac"}, "gpu, mac"),
    Kind.ROOMS: (["Small"], ["Small"], {"Small"}, "Small"),
    Kind.DAYS: (["Mon", "Wed"], ["0", "2"], {0, 2}, "Monday, Wednesday"),
}
OPTIONS = [("classes", field) for field in fields.CLASS_OPTIONS]
OPTIONS += [("rooms", field) for field in fields.ROOM_OPTIONS]
every_option = pytest.mark.parametrize(
    ("things", "field"), OPTIONS, ids=[field.name for _things, field in OPTIONS]
)
every_setting = pytest.mark.parametrize("field", fields.INSTANCE_FIELDS, ids=lambda f: f.name)


def held(found, things, field):
    return getattr(getattr(found, things)[0], field.name)


def first_key(term, things):
    return (term.classes if things == "classes" else term.unit.rooms).first().pk


@pytest.mark.parametrize(
    ("kind", "table", "others"),
    [
        (problem.Class, fields.CLASS_FIELDS, {"id", "meetings", "members", "split"}),
        (problem.Room, fields.ROOM_FIELDS, {"id", "closed"}),
        (problem.Problem, fields.INSTANCE_FIELDS, {"days", "slots", "rooms", "classes", "term"}),
    ],
)
def test_a_table_lists_every_field_with_its_default(kind, table, others):
    """One left out would be missing from the fingerprint."""
    defaults = {each.name: each.default for each in dataclasses.fields(kind)}
    assert {field.name for field in table} == defaults.keys() - others
    for field in table:
        assert defaults[field.name] in (field.default, dataclasses.MISSING)


@every_option
def test_the_form_saves_it_and_the_history_tells(term, signed_in, open_form, things, field):
    _json, typed, value, told = SAMPLES[field.kind]
    route = "class" if things == "classes" else "room", term.pk, first_key(term, things)
    form = open_form(signed_in, *route)
    assert f'name="{field.name}"' in form.response.text
    assert form.save(**{field.name: typed}) == {}
    assert held(snapshots.snapshot(term).problem, things, field) == value
    assert open_form(signed_in, *route).values[field.name] in (typed, [typed], [told])
    (entry,) = changelog.entries(term, changelog.of_term(term)[:1])
    assert [(line.label, line.after) for line in entry.lines] == [(field.label(), told)]


@every_option
def test_the_api_writes_and_reads_it(access, term, things, field):
    sent, _typed, value, _told = SAMPLES[field.kind]
    route = (
        ("api:class", term.unit_id, term.pk) if things == "classes" else ("api:room", term.unit_id)
    )
    url = reverse(route[0], args=[*route[1:], first_key(term, things)])
    assert Api(access.user)("PATCH", url, {field.name: sent})[field.name] == sent
    assert held(snapshots.snapshot(term).problem, things, field) == value


@pytest.mark.parametrize("language", ["en", "pt-br"])
@every_option
def test_it_is_exported_and_imported(make_term, things, field, language):
    sent, _typed, value, _told = SAMPLES[field.kind]
    data = small_instance()
    data[things][0][field.name] = sent
    with translation.override(language):
        edition = editions.draft(make_term(data))
        workbook = exporters.export(edition, "xlsx")
    reading = read_upload([Upload(workbook.name, workbook.content)], Choices())
    assert held(reading.problem, things, field) == value
    instance = exporters.export(edition, "instance").content
    assert held(solver.read_instance(instance), things, field) == value


@every_setting
def test_a_setting_goes_through_the_api_and_the_history(access, term, field):
    sent, _typed, value, told = SAMPLES[field.kind]
    url = reverse("api:term", args=[term.unit_id, term.pk])
    assert Api(access.user)("PATCH", url, {field.name: sent})[field.name] == sent
    (entry,) = changelog.entries(term, changelog.of_term(term)[:1])
    assert [(line.label, line.after[: len(told)]) for line in entry.lines] == [
        (field.label(), told)
    ]
    Api(access.user)("PATCH", url, {"name": "Renamed"})
    term.refresh_from_db()
    assert getattr(snapshots.snapshot(term).problem, field.name) == value


@pytest.mark.parametrize("field", TermForm.option_fields, ids=lambda field: field.name)
def test_the_settings_form_saves_it_and_keeps_the_others(make_term, signed_in, open_form, field):
    _json, typed, value, _told = SAMPLES[field.kind]
    term = make_term(small_instance() | {"criteria_order": ["empty_seats"]})
    form = open_form(signed_in, "term-settings", term.pk)
    assert f'name="{field.name}"' in form.response.text
    assert form.save(**{field.name: typed}) == {}
    term.refresh_from_db()
    assert (getattr(term, field.name), term.criteria_order) == (value, ["empty_seats"])


@pytest.mark.parametrize("language", ["en", "pt-br"])
@every_setting
def test_a_setting_is_exported_and_imported(make_term, field, language):
    sent, _typed, value, _told = SAMPLES[field.kind]
    with translation.override(language):
        edition = editions.draft(make_term(small_instance() | {field.name: sent}))
        workbook = exporters.export(edition, "xlsx")
    reading = read_upload([Upload(workbook.name, workbook.content)], Choices())
    assert getattr(reading.problem, field.name) == value
    instance = exporters.export(edition, "instance").content
    assert getattr(solver.read_instance(instance), field.name) == value

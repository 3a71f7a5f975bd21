"""Ana opens a form, Bia saves first, then Ana saves."""

import pytest
from django.urls import reverse

from tests.api.conftest import Api
from timetabling.services.catalog import classes, rooms, terms
from timetabling.services.history import edits
from timetabling.services.timetable import snapshots


@pytest.fixture(params=["class", "room", "term"])
def thing(request, solved):
    """The route of its form, two fields with two values each, and a reader of those fields."""
    klass, room = solved.classes.get(code="A"), solved.unit.rooms.get(code="Big")
    row, route, fields = {
        "class": (klass, ("class", solved.pk, klass.pk), ("students", "name")),
        "room": (room, ("room", solved.pk, room.pk), ("capacity", "building")),
        "term": (solved, ("term-settings", solved.pk), ("overfill_percent", "name")),
    }[request.param]
    stored = type(row).unscoped.filter(pk=row.pk).values_list(*fields)
    return route, *fields, stored.first


def test_changes_to_different_fields_are_both_kept(thing, signed_in, bia, open_form):
    route, number, text, read = thing
    form = open_form(signed_in, *route)
    open_form(bia, *route).save(**{number: 41})
    assert form.save(**{text: "Mine"}) == {}
    assert read() == (41, "Mine")
    assert "bia changed" in form.response.text and "to “41”" in form.response.text


def test_a_clash_shows_both_values_and_waits(thing, signed_in, bia, open_form):
    route, number, text, read = thing
    form = open_form(signed_in, *route)
    open_form(bia, *route).save(**{number: 41, text: "Hers"})
    errors = form.save(**{number: 42})
    assert list(errors) == [number] and "bia changed" in errors[number]
    assert (read(), form.values[number]) == ((41, "Hers"), ["42"])
    assert form.save() == {}
    assert read() == (42, "Hers")


def test_what_the_other_deleted_can_be_brought_back(thing, solved, signed_in, bia, open_form):
    route, _number, text, read = thing
    form, before = open_form(signed_in, *route), snapshots.snapshot(solved)
    if route[0] == "class":
        classes.delete_several(bia.access, solved, [route[2], solved.classes.get(code="E").pk])
    elif route[0] == "room":
        rooms.delete(bia.access, solved.unit.rooms.get(code="Big"))
    else:
        terms.delete(bia.access, solved)
    changes = solved.unit.changes.count()
    assert "bia deleted this" in form.save(**{text: "Mine"})["__all__"]
    assert solved.unit.changes.count() == changes
    assert form.save() == {}
    assert read()[1] == "Mine" and bia.access.terms().count() == 1
    if route[0] == "class":
        assert snapshots.snapshot(solved).lessons == [x for x in before.lessons if x.klass != "E"]


def test_a_form_survives_when_its_id_was_deleted_and_taken(term, signed_in, bia, open_form):
    key = term.classes.get(code="A").pk
    form = open_form(signed_in, "class", term.pk, key)
    classes.delete_several(bia.access, term, [key])
    open_form(bia, "new-class", term.pk).save(id="A", students=1, meetings="Mon 8-9")
    assert "added another with its id" in form.save(name="Mine")["__all__"]
    assert form.values["name"] == ["Mine"]


def test_two_peoples_closures_are_combined(term, signed_in, bia, open_form):
    route = "room", term.pk, term.unit.rooms.get(code="Big").pk

    def close(form, hours):
        """Each of these leaves some class no room, and so is asked about once."""
        assert "Nothing was saved yet" in form.save(closed=hours)["__all__"]
        assert form.save() == {}

    close(open_form(bia, *route), "Mon 08:00-12:00")
    form = open_form(signed_in, *route)
    close(open_form(bia, *route), "Mon 08:00-12:00; Tue 09:00-10:00 (week 2)")
    close(form, "Mon 08:00-10:00; Wed 08:00-09:00")
    assert open_form(bia, *route).values["closed"] == [
        "Mon 08:00-10:00; Wed 08:00-09:00; Tue 09:00-10:00 (week 2)"
    ]


def test_the_author_is_whoever_changed_that_field(term, send, bia, member, open_form):
    key, since = term.classes.get(code="B").pk, term.changes.get().pk
    open_form(bia, "class", term.pk, key).save(meetings="Mon 09:00-10:00")
    bia.force_login(member("coordinator", "caio").user)
    open_form(bia, "class", term.pk, key).save(students=3)
    seen = {"id": "B", "meetings": "Mon 08:00-10:00", "students": "35"}
    answer = send(term, [{"key": key, "seen": seen, "typed": {"students": "4"}}], since=since)
    assert answer["news"] == ["B: bia changed “Meetings” to “Mon 09:00-10:00” meanwhile."]
    assert answer["clashes"] == ["B: caio changed “Students” to “3” meanwhile."]


@pytest.mark.parametrize(
    ("route", "method", "first", "second"),
    [
        ("class", "patch", {"students": 1}, {"students": 2}),
        ("room", "patch", {"capacity": 1}, {"capacity": 2}),
        ("term", "patch", {"name": "One"}, {"name": "Two"}),
        ("term-room", "put", {"closed": [{"day": "Mon", "start": "08:00", "end": "09:00"}]}, {}),
    ],
)
def test_if_match_refuses_a_stale_write(access, term, route, method, first, second):
    room, klass = term.unit.rooms.first().pk, term.classes.first().pk
    keys = {"class": [term.pk, klass], "room": [room], "term": [term.pk]}.get(
        route, [term.pk, room]
    )
    url, client = reverse(f"api:{route}", args=[term.unit_id, *keys]), Api(access.user).client

    def write(body, tag):
        return getattr(client, method)(url, body, "application/json", headers={"If-Match": tag})

    old = client.get(url)["ETag"]
    written = write(first, old)
    assert written.status_code == 200
    assert write(second, old).status_code == 412
    assert client.delete(url, headers={"If-Match": old}).status_code == 412
    assert client.get(url)["ETag"] == written["ETag"] != old
    assert write(second, "W/" + written["ETag"]).status_code == 200


def test_a_cell_on_another_page_is_not_written_over_in_silence(term, bia, open_form, send):
    keys = dict(term.classes.values_list("code", "pk"))
    since = edits.latest(term.unit)

    def set_all(revive=False, **typed):
        rows = [{"key": keys[code], "typed": typed} for code in "AB"]
        return send(term, rows, since=since, unseen=2, revive=revive)["clashes"]

    def students():
        return [term.classes.get(code=code).students for code in "AB"]

    open_form(bia, "class", term.pk, keys["B"]).save(students=12, meetings="Tue 8-10")
    assert set_all(name="Mine") == []
    [clash] = set_all(students="5")
    assert "B" in clash and "bia changed “Students” to “12”" in clash
    assert students() == [30, 12]
    assert len(set_all(meetings="Wed 8-10")) == 1
    assert set_all(students="5", revive=True) == [] and students() == [5, 5]
    assert set_all(students="6") == [] and students() == [6, 6]

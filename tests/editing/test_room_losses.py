"""Changing a room shows first what each term loses, by every way in."""

import pytest
from django.urls import reverse

import solver
from tests.api.conftest import Api
from tests.fixtures import meeting
from tests.importers.test_storing import Importer
from tests.services.test_storing import change
from timetabling.models import Change
from timetabling.services.catalog import classes, terms
from timetabling.services.publishing import releases
from timetabling.services.timetable import snapshots, timetables

ROOMS = [{"id": "Big", "capacity": 40}, {"id": "Small", "capacity": 20}]


def klass(name, students, day, **place):
    return {"id": name, "students": students, "meetings": [meeting(day, **place)]}


def instance(*classes, rooms=ROOMS):
    return {"format": 1, "days": ["Mon", "Tue", "Wed"], "rooms": rooms, "classes": list(classes)}


@pytest.fixture
def current(access, make_term):
    """Published, with Large and Few in the big room."""
    placed = klass("Large", 35, "Mon", was="Big"), klass("Few", 10, "Tue", was="Big")
    term = make_term(instance(*placed, klass("Other", 10, "Mon", was="Small")))
    releases.publish(access, term, shown=None, acknowledged=True, note="")
    return term


@pytest.fixture
def following(current, make_term):
    """Not solved yet."""
    return make_term(instance(klass("Next", 33, "Wed"), klass("Tiny", 5, "Wed")), name="2027.2")


@pytest.fixture
def big(current):
    return current.unit.rooms.get(code="Big")


def told(response):
    return {
        loss["term"]: ([lesson["klass"] for lesson in loss["lessons"]], loss["stranded"])
        for loss in response.context["losses"]
    }


def seats(room):
    room.refresh_from_db()
    return room.capacity


def test_fewer_seats_from_the_next_term_ask_first(signed_in, open_form, current, following, big):
    form, changes = open_form(signed_in, "room", following.pk, big.pk), Change.unscoped.count()
    assert "Nothing was saved yet" in form.save(capacity="30")["__all__"]
    assert told(form.response) == {"2027.1": (["Large"], ["Large"]), "2027.2": ([], ["Next"])}
    assert "<strong>Large</strong>, Monday 08:00 to 10:00 <span" in form.response.text
    assert "already published" in form.response.text
    assert (seats(big), Change.unscoped.count()) == (40, changes)

    assert form.save(capacity="8")
    assert told(form.response)["2027.1"] == (["Large", "Few"], ["Large"])
    assert form.save() == {}
    assert (seats(big), timetables.draft(current).placed) == (8, 1)


def test_a_harmless_change_is_saved_at_once(access, signed_in, open_form, current, following, big):
    assert open_form(signed_in, "room", current.pk, big.pk).save(id="Hall", capacity="35") == {}
    terms.delete(access, current)
    assert open_form(signed_in, "room", following.pk, big.pk).save(capacity="33") == {}
    assert seats(big) == 33


def test_a_closure_asks_too(signed_in, open_form, current, following, big):
    form = open_form(signed_in, "room", current.pk, big.pk)
    assert form.save(closed="Tue 08:00-09:00")
    assert told(form.response) == {"2027.1": (["Few"], [])}
    assert not current.closures.exists()


def test_a_pinned_lesson_keeps_its_room(signed_in, open_form, make_term):
    term = make_term(instance(klass("Large", 35, "Mon", pin="Big")))
    big = term.unit.rooms.get(code="Big")
    assert open_form(signed_in, "room", term.pk, big.pk).save(capacity="30") == {}
    assert timetables.draft(term).placed == 1


@pytest.mark.parametrize(
    ("route", "names"), [("drop-room", ["2027.1"]), ("delete-room", ["2027.1", "2027.2"])]
)
def test_removing_asks_and_asks_again_if_more_is_at_stake(
    access, signed_in, current, following, big, route, names
):
    url = reverse(route, args=[current.pk, big.pk])
    asked = signed_in.post(url)
    assert list(told(asked)) == names
    late = solver.read_instance(instance(klass("Late", 9, "Wed", was="Big")))
    classes.save(access, current, late.classes[0])
    again = signed_in.post(url, {"seen": asked.context["seen"]})
    assert told(again)["2027.1"] == (["Large", "Few", "Late"], ["Large"])
    assert timetables.draft(current).placed == 4

    assert signed_in.post(url, {"seen": again.context["seen"]}).status_code == 302
    assert big.pk not in snapshots.rooms(current)


def test_deleting_an_idle_room_still_asks(signed_in, make_term):
    term = make_term(instance())
    url = reverse("delete-room", args=[term.pk, term.unit.rooms.first().pk])
    assert "No lesson depends on this room." in signed_in.post(url).text
    assert term.unit.rooms.count() == 2
    signed_in.post(url, {"seen": ""})
    assert term.unit.rooms.count() == 1


@pytest.mark.parametrize(
    ("route", "method", "body", "status", "lost"),
    [
        ("room", "PATCH", {"capacity": 30}, 200, ["Large"]),
        ("room", "DELETE", None, 204, ["Large", "Few"]),
        ("term-room", "PUT", {"closed": [meeting("Tue")]}, 200, ["Few"]),
        ("term-room", "DELETE", None, 204, ["Large", "Few"]),
        ("instance", "POST", instance(rooms=[{"id": "Big", "capacity": 30}]), 200, ["Large"]),
    ],
)
def test_the_api_previews_and_reports(access, current, big, route, method, body, status, lost):
    keys = {"room": [big.pk], "term-room": [current.pk, big.pk], "instance": [current.pk]}
    api, url = Api(access.user), reverse(f"api:{route}", args=[access.unit.pk, *keys[route]])
    changes = Change.unscoped.count()
    assert "preview" in api.refused(method, url + "?preview=yes", body)
    (loss,) = api(method, url + "?preview=true", body)["losses"]
    assert [lesson["class"] for lesson in loss["lessons"]] == lost
    assert (timetables.draft(current).placed, Change.unscoped.count()) == (3, changes)

    done = api.send(method, url, body)
    assert (done.status_code, done["Ensala-Lost-Lessons"]) == (status, str(len(lost)))
    assert timetables.draft(current).placed == 3 - len(lost)
    if status == 200:
        assert done.json()["losses"] == [loss]


def test_an_answer_with_losses_can_be_sent_back_under_its_etag(access, current, big):
    api, url = Api(access.user), reverse("api:room", args=[access.unit.pk, big.pk])
    done = api.send("PATCH", url, {"capacity": 30})
    lesson = {"class": "Large", "room": "Big", "meeting": meeting("Mon", weeks=None)}
    assert done.json()["losses"] == [
        {
            "term": current.pk,
            "name": "2027.1",
            "lessons": [lesson | {"published": True}],
            "stranded": ["Large"],
        }
    ]
    assert done["ETag"] == api.send("GET", url)["ETag"]
    assert api("PUT", url, done.json()) == api("GET", url)


def previewed(batch, case):
    losses = batch.preview["changes"]["losses"][case]
    return {loss["term"]: [lesson["klass"] for lesson in loss["lessons"]] for loss in losses}


def test_an_import_loses_only_what_it_showed(access, signed_in, finish, current, following, big):
    importer = Importer(access, following, finish)
    batch = importer.look("room,capacity\nBig,30\nSmall,20")
    assert previewed(batch, "changed") == {"2027.1": ["Large"], "2027.2": []}
    page = signed_in.get(reverse("import-preview", args=[following.pk, batch.pk])).text
    assert "What 2027.1 loses" in page and "no longer fits any room: <strong>Next" in page

    late = solver.read_instance(instance(klass("Late", 31, "Wed", was="Big")))
    classes.save(access, current, late.classes[0])
    batch = importer.confirm(batch)
    assert (batch.stored, batch.preview["overtaken"], seats(big)) == (False, True, 40)
    assert previewed(batch, "changed")["2027.1"] == ["Large", "Late"]
    assert importer.confirm(batch).stored
    assert seats(big) == 30


def test_an_import_shows_what_dropping_its_absent_rooms_costs(access, finish, current):
    importer = Importer(access, current, finish)
    sheet = "class,students,lessons,schedule\nLarge,25,1,Mon 8-10"
    batch = importer.look(sheet, "room,capacity\nBig,30")
    # The same file makes Large small enough for the fewer seats.
    assert (previewed(batch, "changed"), previewed(batch, "dropped")) == ({}, {"2027.1": ["Other"]})
    assert timetables.draft(current).placed == 3
    assert importer.confirm(batch, drop_rooms=True).stored
    assert timetables.draft(current).placed == 2


def test_undoing_a_rooms_change_asks_too(access, signed_in, open_form, current, following, big):
    open_form(signed_in, "room", following.pk, big.pk).save(capacity="50")
    url = reverse("undo-change", args=[following.pk, Change.unscoped.first().pk])
    change(access, current, "Large", students=45)
    asked = signed_in.post(url)
    assert (told(asked), seats(big)) == ({"2027.1": (["Large"], ["Large"])}, 50)
    done = signed_in.post(url, {"seen": asked.context["seen"]}, headers={"Referer": url})
    assert (done.url, seats(big)) == (reverse("history", args=[following.pk]), 40)

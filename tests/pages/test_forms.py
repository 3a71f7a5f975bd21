"""Creating and editing everything through the pages' forms."""

import pytest
from django.urls import reverse
from django.utils import translation

from timetabling.services.people import accounts
from timetabling.services.timetable import snapshots

CLASS = {"id": "F", "students": 12, "meetings": "Mon/Wed 09:00-11:00", "lessons": 1}
TERM = {"name": "2027.2", "days": [0, 1]}


def post(client, route, term, data, *more):
    return client.post(reverse(route, args=[term.pk, *more]), data)


def test_a_class_is_added_edited_and_deleted(signed_in, term):
    post(signed_in, "new-class", term, CLASS | {"needs": "linux; gpu", "rooms": ["Big"]})
    klass = snapshots.snapshot(term).problem.class_by_id["F"]
    assert (klass.needs, klass.rooms) == ({"linux", "gpu"}, {"Big"})
    assert [(m.day, m.start, m.end) for m in klass.meetings] == [(0, 540, 660), (2, 540, 660)]
    key = term.classes.get(code="F").pk
    post(signed_in, "class", term, CLASS | {"lessons": ""}, key)
    assert ">2 of 2 meetings<" in signed_in.get(reverse("classes", args=[term.pk])).text
    post(signed_in, "delete-class", term, {}, key)
    assert not term.classes.filter(code="F").exists()


def test_a_room_is_added_with_its_closures(signed_in, term):
    post(signed_in, "new-room", term, {"id": "New", "capacity": 9, "closed": "Fri 07:00-12:00"})
    room = snapshots.snapshot(term).problem.room_by_id["New"]
    assert (room.capacity, [str(c) for c in room.closed]) == (9, ["Friday 07:00 to 12:00"])


@pytest.mark.parametrize(
    ("route", "data", "field"),
    [
        ("new-class", CLASS | {"id": "A"}, "id"),
        ("new-class", CLASS | {"lessons": 3}, "lessons"),
        ("new-class", CLASS | {"students": -1}, "students"),
        ("new-class", CLASS | {"meetings": "Mon 11:00-09:00"}, "meetings"),
        ("new-class", CLASS | {"rooms": ["Elsewhere"]}, "rooms"),
        ("new-room", {"id": "Big", "capacity": 1}, "id"),
        ("new-room", {"id": "New", "capacity": 1, "closed": "whenever"}, "closed"),
        ("term-settings", TERM | {"slots": "M1 08:00-07:00"}, "slots"),
        ("term-settings", TERM | {"slots": "early"}, "slots"),
        ("term-settings", TERM | {"slots": "M1 07:00-08:00\nm1 08:00-09:00"}, "slots"),
        ("term-settings", TERM | {"start": "2027-03-01"}, "end"),
        ("term-settings", TERM | {"start": "2027-03-01", "end": "2027-02-01"}, "__all__"),
    ],
)
def test_bad_input_names_its_field_and_changes_nothing(signed_in, term, route, data, field):
    before = snapshots.snapshot(term)
    assert list(post(signed_in, route, term, data).context["form"].errors) == [field]
    term.refresh_from_db()
    assert snapshots.snapshot(term) == before


def test_a_preset_fills_the_slots_which_can_then_be_edited(signed_in, term):
    post(signed_in, "term-settings", term, TERM | {"preset": "ufba"})
    slots = signed_in.get(reverse("term-settings", args=[term.pk])).context["form"]["slots"].value()
    post(signed_in, "term-settings", term, TERM | {"slots": slots.replace("M1 07:00", "M1 07:10")})
    assert snapshots.named_slots(term)[:2] == (("M1", 430, 475), ("M2", 475, 530))


def test_the_methods_are_compared(signed_in, term, finish):
    url = post(signed_in, "compare", term, {}).url
    finish(term.runs.get())
    rows = signed_in.get(url).context["rows"]
    assert len(rows) == 6
    assert (rows[-1]["lessons"]["placed"], rows[-1]["conflicts"]["conflicts"]) == (4, 2)
    assert not snapshots.snapshot(term).lessons


def test_a_waiting_run_says_when_no_worker_is_up(signed_in, term):
    assert "No worker is running" in signed_in.get(post(signed_in, "solve", term, {}).url).text


def test_a_sign_in_link_works_once(db, client):
    link = accounts.sign_in_path(accounts.owner())
    assert client.get(link).url == "/"
    client.logout()
    assert client.get(link).status_code == 403


def test_pages_follow_the_browsers_language(signed_in, solved):
    # A request leaves its language active, and later tests would speak it.
    with translation.override("en"):
        url = reverse("timetable", args=[solved.pk])
        page = signed_in.get(url, headers={"Accept-Language": "pt"})
    assert "4 de 5 aulas alocadas." in page.text
    assert "Terça" in page.text


def test_the_settings_show_the_saved_time_zone(signed_in, term):
    dates = {"start": "2027-03-01", "end": "2027-07-03", "timezone": "America/Bahia"}
    post(signed_in, "term-settings", term, TERM | dates)
    page = signed_in.get(reverse("term-settings", args=[term.pk])).text
    assert '<option value="America/Bahia" selected>' in page
    assert '<option value="America/Recife">' in page


def test_an_address_that_only_answers_a_form_says_so(term, signed_in):
    answer = signed_in.get(reverse("drop-room", args=[term.pk, term.unit.rooms.first().pk]))
    assert (answer.status_code, answer["Allow"]) == (405, "POST")
    assert "only answers a button on another page" in answer.text
    assert f'href="{reverse("timetable", args=[term.pk])}"' in answer.text

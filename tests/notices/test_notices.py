"""Each person is told of their own changes, once."""

import pytest
from django.urls import reverse

from solver import InputError
from tests.agenda.conftest import book, change, key, lab, march, two_labs
from tests.fixtures import meeting
from timetabling.models import Outage, Placement, Teacher
from timetabling.services.catalog import joining
from timetabling.services.catalog.teachers import Directory
from timetabling.services.dates import bookings
from timetabling.services.notices import sending


@pytest.fixture
def term(make_term, publish, access):
    """Ana has A and Bia has B. Only Ana has an address."""
    instance = two_labs()
    instance["classes"][0]["teachers"] = ["Ana"]
    term = make_term(instance)
    Teacher.unscoped.filter(name="Ana").update(email="ana@example.org")
    publish(term)
    return term


@pytest.fixture
def tell(access, term):
    """Sends the notices, and returns each one's lines by name."""

    def call():
        sent = sending.send(access, term, sending.preview(term).digest)
        assert sending.preview(term).messages == []
        assert len({each.name for each in sent}) == len(sent)
        return {each.name: each.body for each in sent}

    return call


def move(term, code, number):
    Placement.unscoped.filter(meeting=key(term, code)).update(room=lab(term, number))


def teach(term, code, *names):
    Directory(term.unit).learn(names)
    term.classes.filter(code=code).update(teachers=list(names))


def test_the_first_notice_is_ones_timetable_and_later_ones_only_what_changed(term, tell, publish):
    first = tell()
    assert first["Ana"] == (
        "Ana, these are your rooms in 2027.1 (Computing).\n\n"
        "In the weekly timetable:\n\n- A\n  Lab 1, Monday 08:00–10:00\n"
    )
    assert "Lab 2" in first["Bia"]
    move(term, "A", 3)
    assert tell() == {}
    publish(term)
    (name, body), *others = tell().items()
    assert (name, others) == ("Ana", [])
    assert "- A\n  Was: Lab 1, Monday 08:00–10:00\n  Now: Lab 3, Monday 08:00–10:00\n" in body


def test_a_change_taken_back_before_anyone_was_told_sends_nothing(term, tell, publish):
    tell()
    for number in (3, 1):
        move(term, "A", number)
        publish(term)
    assert tell() == {}


def test_a_rename_sends_nothing(term, tell, publish):
    change(term, "A", march(8), room=lab(term, 3))
    tell()
    term.classes.filter(code="A").update(code="A2", name="Algebra")
    teach(term, "A2", "ANÁ")
    for number in (1, 3):
        term.unit.rooms.filter(pk=lab(term, number).pk).update(code=f"Room {number}")
    assert publish(term).number == 2
    assert tell() == {}


def test_a_class_that_changes_hands_concerns_both_teachers(term, tell, publish):
    change(term, "A", march(8), cancelled=True)
    tell()
    teach(term, "A", "Caio")
    publish(term)
    sent = tell()
    assert sent.keys() == {"Ana", "Caio"}
    assert "- A\n  No longer: Lab 1" in sent["Ana"] and "Cancelled" not in sent["Ana"]
    assert "- A\n  Now: Lab 1" in sent["Caio"] and "Cancelled" in sent["Caio"]


def test_joining_concerns_only_the_member_that_moves(make_term, access, publish):
    instance = two_labs()
    instance["classes"] = [
        {"id": who, "students": 5, "teachers": [who], "meetings": [meeting("Thu", was=room)]}
        for who, room in (("Eva", "Lab 1"), ("Ivo", "Lab 2"))
    ]
    term = make_term(instance)
    publish(term)
    sending.send(access, term, sending.preview(term).digest)
    joining.join(access, term, [row.pk for row in term.classes.order_by("code")])
    publish(term)
    assert [each.name for each in sending.preview(term).messages] == ["Ivo"]


def test_a_teacher_whose_class_got_no_room_is_told(term, tell, publish):
    Placement.unscoped.filter(meeting=key(term, "B")).delete()
    publish(term)
    assert "- B\n  Not all of its lessons have a room yet." in tell()["Bia"]


def test_an_outage_its_relocation_and_its_end(term, tell, today):
    tell()
    outage = Outage.unscoped.create(room=lab(term, 1), first=march(1), last=march(15))
    today(march(2))
    assert tell() == {
        "Ana": "Ana, this is what Computing has changed for you in 2027.1.\n\n"
        "On these dates:\n\n- A, Mon 8 Mar, Mon 15 Mar, 08:00–10:00 (Lab 1)\n  No room yet\n"
    }
    change(term, "A", march(8), room=lab(term, 3), shift=1, start=600, end=720, outage=outage)
    body = tell()["Ana"]
    assert "- A, Mon 8 Mar, 08:00–10:00 (Lab 1)\n  Now: Lab 3, Tue 9 Mar, 10:00–12:00" in body
    assert "15 Mar" not in body
    outage.delete()
    assert "Mon 8 Mar, Mon 15 Mar, 08:00–10:00\n  As usual again: Lab 1" in tell()["Ana"]


def test_a_teacher_hears_of_a_booking_in_their_name(term, tell, publish):
    tell()
    booking = book(term.unit, lab(term, 3), march(8))
    booking.responsible = "BIA"
    booking.save()
    assert tell() == {}
    move(term, "A", 3)
    publish(term)
    assert "- Exam, Mon 8 Mar, 08:00–10:00 (Lab 3)\n  No room yet" in tell()["Bia"]


def test_a_requester_hears_of_each_turn_of_a_booking(term, tell, publish, ask, approve, access):
    tell()
    request = ask(every=7, until="2027-03-15")
    approve(request, lab(term, 3))
    assert tell() == {}
    move(term, "A", 3)
    publish(term, effective=march(15))
    body = tell()["Rui Lima"]
    assert "- Mon 15 Mar, 08:00–10:00\n  Lab 3 is no longer available" in body
    assert "8 Mar" not in body and request.token in body
    request.booking.room = lab(term, 1)
    request.booking.start, request.booking.end = 600, 660
    request.booking.save()
    request.booking.dates.update(displaced=False)
    assert "10:00–11:00\n  Now: Lab 1" in tell()["Rui Lima"]
    bookings.cancel(access, request.booking)
    assert "- Mon 8 Mar, Mon 15 Mar\n  No longer booked." in tell()["Rui Lima"]


def test_one_who_teaches_and_asked_gets_one_message(term, tell, publish, ask, approve):
    tell()
    approve(ask(email="ANA@example.org"), lab(term, 3))
    move(term, "A", 3)
    publish(term)
    (body,) = tell().values()
    assert "Was: Lab 1" in body and "Lab 3 is no longer available" in body


def test_only_what_was_previewed_is_sent_and_only_once(term, access, signed_in, api):
    url = reverse("notices", args=[term.pk])
    assert "2 people have not been told" in signed_in.get(url + "due/").text
    digest = signed_in.get(url).context["digest"]
    assert not term.unit.outbox.exists()
    change(term, "B", march(8), cancelled=True)
    with pytest.raises(InputError, match="Review them again"):
        sending.send(access, term, digest)

    route = f"/api/v1/units/{term.unit_id}/terms/{term.pk}/notices/"
    seen = api("GET", route)
    sent = api("POST", route, {"digest": seen["digest"]})["messages"]
    assert [x["body"] for x in sent] == [x["body"] for x in seen["messages"]]
    signed_in.post(url, {"digest": seen["digest"]})
    assert term.unit.outbox.count() == 2


def test_notices_can_be_skipped(term, signed_in):
    url = reverse("notices", args=[term.pk])
    signed_in.post(url, {"digest": signed_in.get(url).context["digest"], "quietly": ""})
    assert (sending.preview(term).messages, term.unit.outbox.count()) == ([], 0)


def test_the_queries_do_not_grow_with_the_teachers(
    make_term, publish, access, django_assert_max_num_queries
):
    counts = []
    # The first is there so that each of the others has a neighbour's claims to read.
    for year, size in ((2028, 1), (2029, 2), (2030, 9)):
        instance = two_labs({"start": f"{year}-03-01", "end": f"{year}-04-30"})
        hours = [meeting("Mon", f"{h:02}:00", f"{h + 1:02}:00", was="Lab 1") for h in range(size)]
        instance["classes"] = [
            {"id": x["start"], "students": 5, "teachers": [f"T {x['start']}"], "meetings": [x]}
            for x in hours
        ]
        term = make_term(instance, name=str(year))
        publish(term)
        Outage.unscoped.create(room=lab(term, 1), first=term.start, last=term.end)
        digest = sending.preview(term).digest
        with django_assert_max_num_queries(90) as queries:
            assert len(sending.send(access, term, digest)) == size
        counts.append(len(queries))
    assert counts[1] == counts[2]


def test_only_a_unit_that_has_addresses_is_reminded(term, signed_in, ask):
    url = reverse("dates", args=[term.pk])
    due = reverse("notices-due", args=[term.pk])
    assert due in signed_in.get(url).text
    Teacher.unscoped.update(email="")
    assert due not in signed_in.get(url).text
    ask()
    term.unit.outbox.create(state="failed")
    shown = signed_in.get(url).text
    assert "1 request for a room waits" in shown and "1 message could not be sent" in shown

"""Asking for a room, and the answer."""

from datetime import date

import pytest
from django.urls import reverse

from solver import InputError
from tests.agenda.conftest import book, lab, march, told
from tests.notices.conftest import WHO, WISH
from timetabling.models import Booking, RoomRequest
from timetabling.services.dates import bookings
from timetabling.services.history import edits
from timetabling.services.room_requests import answering, page, progress


def own(request, route="own-request"):
    return reverse(route, args=[request.token])


def status(request):
    request.refresh_from_db()
    return answering.now(request).status


def test_the_page_shows_what_is_free_and_not_what_takes_the_rest(stranger, desk, term):
    book(term.unit, lab(term, 3), march(15), title="Secret exam")
    found = stranger.get(desk, WISH).text
    assert "1 room is free" in found and "Lab 3" in found and "Lab 1" not in found
    full = stranger.get(desk, WISH | {"date": "2027-03-15"}).text
    assert "No room is free then" in full and "Free 10:00–12:00" in full
    assert "Secret exam" not in full


@pytest.mark.parametrize(
    ("instead", "cause"),
    [
        ({"date": "2027-02-02"}, "The earliest date that you can ask for is Feb. 3, 2027."),
        ({"date": "2027-06-02"}, "The latest date that you can ask for is June 1, 2027."),
        ({"every": 7, "until": "2027-06-30"}, "The latest date"),
        ({"date": "2027-02-03", "every": 1, "until": "2027-06-01"}, "Give at most 60 dates."),
        ({"needs": "http://spam.example"}, "Select a valid choice"),
        ({"email": "a@example.org\nBcc: b@example.org"}, "Enter a valid email address."),
    ],
)
def test_a_bad_request_is_told_why_and_keeps_what_was_typed(send, instead, cause):
    answer = send(**instead).text
    assert cause in answer and WHO["activity"] in answer
    assert not RoomRequest.unscoped.exists()


def test_the_first_and_last_dates_can_be_asked_for(ask):
    assert [ask(date=day).dates for day in ("2027-02-03", "2027-06-01")] == [
        ["2027-02-03"],
        ["2027-06-01"],
    ]


def test_a_form_sent_twice_is_one_request(send):
    assert send(once="a" * 16).url == send(once="a" * 16).url != send(once="b" * 16).url
    assert RoomRequest.unscoped.count() == 2


def test_a_closed_page_takes_nothing_and_keeps_its_address(access, stranger, desk):
    for is_open, code in ((False, 403), (True, 302)):
        page.save(access, page.Settings(open=is_open, notice_days=0, horizon_days=90))
        assert stranger.post(desk, WISH | WHO | {"once": "a" * 16}).status_code == code
        assert RoomRequest.unscoped.count() == is_open


def test_approving_one_shows_its_rivals(ask, term, signed_in):
    first = ask()
    ask(activity="Overlapping", start="09:00", end="11:00")
    ask(activity="Afterwards", start="10:00", end="11:00")
    ask(activity="Next week", date="2027-03-15")
    ask(activity="Too large for any room", seats=99)
    url = reverse("room-request", args=[term.pk, first.pk])
    assert "No room is left" not in signed_in.get(url).text
    answer = {"seen": progress.version(first), "title": "Defence", "room": lab(term, 3).pk}
    shown = signed_in.post(url, answer, follow=True)
    assert [(x.request.activity, left) for x, left in shown.context["rivals"]] == [
        ("Overlapping", 0)
    ]
    assert (8, "Defence", "Lab 3", "planned") in told(term, march(8))
    assert "since you opened it" in signed_in.post(url, answer).text
    assert Booking.unscoped.count() == 1


def test_a_refusal_needs_its_reason_and_the_requester_reads_it(ask, term, signed_in, stranger):
    request = ask()
    url = reverse("room-request", args=[term.pk, request.pk])
    signed_in.post(url, {"seen": progress.version(request), "reason": " "})
    assert status(request) == "pending"
    signed_in.post(url, {"seen": progress.version(request), "reason": "<b>Exams</b> week"})
    assert "&lt;b&gt;Exams&lt;/b&gt; week" in stranger.get(own(request)).text
    assert "Reason: <b>Exams</b> week" in term.unit.outbox.get().body


def test_new_text_keeps_the_approval_and_a_new_time_needs_another(
    ask, approve, term, stranger, access
):
    request = ask()
    approve(request, lab(term, 3))
    stranger.post(own(request), {"activity": "Rude words", "name": "Rui"})
    stranger.post(own(request, "retime-own-request"), WISH)
    assert (status(request), request.activity) == ("approved", "Rude words")
    assert request.booking.title == "Talk"

    later = WISH | {"start": "09:00", "end": "11:00"}
    assert "1 room is free" in stranger.get(own(request, "retime-own-request"), later).text
    stranger.post(own(request, "retime-own-request"), later)
    assert (status(request), Booking.unscoped.get().start) == ("pending", 480)
    seen = progress.version(request)
    stranger.post(own(request, "retime-own-request"), later | {"end": "12:00"})
    with pytest.raises(InputError, match="since you opened it"):
        answering.approve(access, request, seen=seen, room=lab(term, 3), title="Talk")
    with pytest.raises(bookings.TakenError):
        approve(request, lab(term, 1))
    assert Booking.unscoped.get().start == 480
    approve(request, lab(term, 3))
    assert [(x.start, x.end) for x in Booking.unscoped.all()] == [(540, 720)]


def test_cancelling_frees_the_dates_to_come_and_keeps_the_past(
    ask, approve, term, stranger, today, signed_in
):
    request = ask(every=7, until="2027-03-22")
    approve(request, lab(term, 3))
    today(march(10))
    stranger.post(own(request, "cancel-own-request"))
    assert status(request) == "cancelled"
    assert [each.date for each in Booking.unscoped.get().dates.all()] == [march(8)]
    signed_in.force_login(term.unit.memberships.get().user)
    history = signed_in.get(reverse("history", args=[term.pk])).text
    assert f"Cancelled request {request.pk} through its link" in history
    with pytest.raises(InputError, match="has been cancelled"):
        approve(request, lab(term, 3))


def test_undo_and_the_booking_page_are_followed(ask, approve, term, access):
    request = ask()
    edits.undo(access, approve(request, lab(term, 3)))
    assert (status(request), Booking.unscoped.count()) == ("pending", 0)
    approve(request, lab(term, 3))
    cancelling = bookings.cancel(access, request.booking)
    assert status(request) == "withdrawn"
    edits.undo(access, cancelling)
    assert status(request) == "approved"


def test_a_series_can_be_approved_for_its_free_dates(ask, approve, term):
    book(term.unit, lab(term, 3), march(15))
    request = ask(every=7, until="2027-03-22")
    approve(request, lab(term, 3), skip_taken=True)
    assert answering.now(request).held == [march(8), march(22)]
    assert "are not booked: Mon 15 Mar." in term.unit.outbox.get().body


def test_a_request_whose_dates_have_passed_cannot_be_approved(ask, approve, term, today):
    request = ask()
    today(date(2027, 3, 9))
    with pytest.raises(InputError, match="have passed"):
        approve(request, lab(term, 3))
    assert progress.count_waiting(term.unit) == 0


def test_the_list_takes_the_same_queries_for_any_number(
    ask, approve, term, signed_in, django_assert_max_num_queries
):
    url, counts = reverse("room-requests", args=[term.pk]), []
    for days in ([9], [10, 11, 16, 17]):
        for day in days:
            ask(date=str(march(day)))
            approve(ask(date=str(march(day))), lab(term, 3))
        with django_assert_max_num_queries(60) as queries:
            signed_in.get(url)
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_the_api_answers_requests(api, ask, term):
    unit = f"/api/v1/units/{term.unit_id}/"
    assert "/private/" in api("GET", unit + "request-page/")["url"]
    settings = {"open": True, "notice_days": 5, "horizon_days": 4}
    assert "horizon_days" in api.refused("PUT", unit + "request-page/", settings)
    first, second = ask(), ask()
    listed = {x["key"]: x for x in api("GET", unit + "room-requests/?waiting=true")["results"]}
    assert listed[first.pk]["rivals"] == [second.pk]

    def answer(request, verb, body, status=200):
        body = body | {"version": listed[request.pk]["version"]}
        return api("POST", f"{unit}room-requests/{request.pk}/{verb}/", body, status)

    room = {"room": lab(term, 3).pk, "title": "Defence"}
    assert answer(first, "approve", room)["booking"] == Booking.unscoped.get().pk
    assert "taken by Defence" in str(answer(second, "approve", room, 400))
    assert answer(second, "refuse", {"reason": "Taken"})["status"] == "refused"
    assert api("GET", unit + "room-requests/?waiting=true")["count"] == 0


def test_changing_the_time_starts_from_the_preferred_room(term, ask, stranger, monkeypatch):
    monkeypatch.setattr("timetabling.views.asking.MOST_LISTED", 0)
    request = ask(room=lab(term, 3).pk)
    page = stranger.get(f"/private/{request.token}/request/time/", WISH)
    assert f'name="room" value="{lab(term, 3).pk}" checked' in page.text

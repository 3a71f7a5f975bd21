"""What an open form and a private link must not allow."""

import logging

import pytest
from django.apps import apps
from django.urls import reverse

from solver import InputError
from tests.agenda.conftest import lab, march
from tests.notices.conftest import WHO
from timetabling import logs
from timetabling.models import Outage, RoomRequest
from timetabling.services.base import rates
from timetabling.services.notices import sending
from timetabling.services.people import delivery
from timetabling.services.publishing import releases
from timetabling.services.room_requests import answering, asking, page, progress
from timetabling.views import open_pages


@pytest.fixture
def _one_span(monkeypatch):
    """No count starts afresh in the middle of a test."""
    monkeypatch.setattr(rates, "time", type("Still", (), {"time": lambda: 0}))


@pytest.mark.usefixtures("_one_span")
def test_no_mail_has_the_requesters_words(mail_server, ask, approve, term, access, stranger):
    access.user.email = "ana@example.org"
    access.user.save()
    words = {"activity": "BUY pills", "name": "BUY now", "remark": "BUY at spam.example"}
    approved, refused = ask(**words), ask(**words)
    answering.approve(
        access, approved, seen=progress.version(approved), room=lab(term, 3), title="BUY"
    )
    answering.refuse(access, refused, seen=progress.version(refused), reason="No")
    Outage.unscoped.create(room=lab(term, 3), first=march(8), last=march(8))
    sending.send(access, term, sending.preview(term).digest)
    delivery.deliver()
    assert [len(mail_server.to(x)) for x in (WHO["email"], "ana@example.org")] == [5, 1]
    for _to, message in mail_server.received:
        assert "BUY" not in f"{message.items()}{message.get_content()}"


@pytest.mark.usefixtures("_one_span")
def test_one_mailbox_one_place_and_one_unit_each_have_a_limit(send, monkeypatch):
    monkeypatch.setattr(asking, "FOR_ONE_ADDRESS", 2)
    monkeypatch.setattr(asking, "FROM_ONE_PLACE", 5)
    aliases = ("ab@example.org", "A.b@example.org", "ab+1@example.org")
    assert [send(email=each).status_code for each in aliases] == [302, 302, 429]
    monkeypatch.setattr(asking, "MOST_WAITING", 2)
    assert "too many requests to answer" in send(email="c@example.org").text
    monkeypatch.setattr(asking, "MOST_WAITING", 9)
    assert send(email="d@example.org").status_code == 302
    refused = send(email="e@example.org")
    assert (refused.status_code, refused["Retry-After"]) == (429, "3600")
    assert WHO["activity"] in refused.text
    assert RoomRequest.unscoped.count() == 3


@pytest.mark.usefixtures("_one_span")
def test_guessing_links_is_slowed(stranger, db, monkeypatch):
    monkeypatch.setattr(open_pages, "A_MINUTE", 2)
    guesses = (stranger.get(f"/private/guess{each}/request/") for each in range(3))
    assert [each.status_code for each in guesses] == [404, 404, 429]


def test_sizes_are_limited(send):
    assert "at most 1000 characters" in send(remark="x" * 1001).text
    assert send(remark="x" * 70_000).status_code == 413
    assert not RoomRequest.unscoped.exists()


def test_a_link_opens_one_thing_and_can_be_revoked(ask, access, stranger, desk):
    mine, _other = ask(), ask(activity="Another's", name="Zoe")
    url = reverse("own-request", args=[mine.token])
    seen = stranger.get(url)
    assert WHO["name"] in seen.text and "Zoe" not in seen.text
    assert seen["Referrer-Policy"] == "strict-origin" and "no-store" in seen["Cache-Control"]
    assert stranger.get(url.replace("request", "ask")).status_code == 404
    assert stranger.get(desk.replace("/ask/", "/request/")).status_code == 404

    answering.set_link(access, mine, works=True)
    renewed = reverse("own-request", args=[mine.token])
    assert [stranger.get(each).status_code for each in (url, renewed)] == [404, 200]
    answering.set_link(access, mine, works=False)
    page.renew_link(access)
    gone = (renewed, desk, "/private/None/request/")
    assert [stranger.get(each).status_code for each in gone] == [404] * 3


def test_the_log_hides_a_link(ask):
    token = ask().token
    line = logging.makeLogRecord({"msg": f"Error handling request /private/{token}/request/"})
    assert logs.Formatter().format(line).endswith("/private/[hidden]/request/")


def test_a_contact_is_never_public_and_erasing_leaves_it_in_no_table(
    ask, approve, term, access, stranger, signed_in
):
    request = ask(activity="Talk, call (71) 99999-1234 or rui@example.org", remark="Rui's phone")
    assert answering.title_for(answering.now(request)) == "Talk, call or"
    with pytest.raises(InputError, match="title is public"):
        options = {"seen": progress.version(request), "room": lab(term, 3)}
        answering.approve(access, request, title=request.activity, **options)
    stranger.post(reverse("own-request", args=[request.token]), WHO | {"remark": "Rui's phone"})
    approve(request, lab(term, 3))
    releases.create_link(access, term)
    week = stranger.get(reverse("public-week", args=[releases.token_of(term)]), {"from": march(8)})
    assert "Talk" in week.text and "Rui" not in week.text and "rui@" not in week.text

    def holding():
        models = apps.get_app_config("timetabling").get_models()
        texts = {x.__name__: str(list(x._base_manager.values())) for x in models}
        return sorted(name for name, text in texts.items() if "Rui" in text or "rui@" in text)

    assert holding() == ["Message", "RoomRequest"]
    stranger.post(reverse("erase-own-contact", args=[request.token]))
    assert holding() == []
    assert answering.now(RoomRequest.unscoped.get()).held == [march(8)]

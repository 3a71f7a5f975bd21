"""Stored messages: sent once, failing visibly, or given to copy."""

from datetime import UTC, datetime, timedelta

import pytest
from django.urls import reverse

from tests.servers import free_port
from timetabling.models import Message
from timetabling.services.people import delivery, outbox


@pytest.fixture
def post(access):
    def some(*addresses, topic="round:7"):
        details = {"name": "Eva", "subject": "Olá,\r\nBcc: x@example.org", "context": {"hours": 2}}
        details |= {"template": "accounts/reset.txt", "link": "http://127.0.0.1/private/k/x/"}
        letters = [outbox.compose(to=to, topic=topic, **details) for to in addresses]
        return outbox.post(access.unit, letters)

    return some


def states():
    return list(Message.unscoped.order_by("pk").values_list("state", flat=True))


def test_each_is_sent_once_and_a_refused_one_can_be_sent_again(
    mail_server, post, access, signed_in
):
    mail_server.unknown.add("b@example.org")
    post("a@example.org", "b@example.org", "c@example.org", "")
    delivery.deliver()
    delivery.deliver()
    assert states() == ["sent", "failed", "sent", "by_hand"]
    assert [to for to, _ in mail_server.received] == ["a@example.org", "c@example.org"]
    got = mail_server.wait("a@example.org")
    assert (got["Subject"], got["Bcc"]) == ("Olá, Bcc: x@example.org", None)
    assert (
        "take it: 550 No such mailbox"
        in signed_in.get(reverse("messages", args=[access.unit.pk])).text
    )

    mail_server.unknown.clear()
    signed_in.post(reverse("send-failed-again", args=[access.unit.pk]))
    delivery.deliver()
    assert states() == ["sent", "sent", "sent", "by_hand"]
    assert len(mail_server.received) == 3


def test_a_server_that_is_away_fails_them_all_at_one_try(mail_server, post, settings):
    settings.EMAIL_PORT = free_port()
    post("a@example.org", "b@example.org")
    delivery.deliver()
    assert states() == ["failed", "failed"]
    assert sorted(Message.unscoped.values_list("attempts", flat=True)) == [0, 1]


def test_what_a_dead_worker_held_is_sent_but_not_tried_for_ever(mail_server, post):
    held = post("a@example.org", "b@example.org", "c@example.org")
    for message, attempts, minutes in zip(held, (1, 3, 1), (5, 5, 0), strict=True):
        message.state, message.attempts = "sending", attempts
        message.touched = datetime.now(UTC) - timedelta(minutes=minutes)
        message.save()
    delivery.dispatch()
    delivery.deliver()
    assert states() == ["sent", "failed", "sending"]


def test_without_a_server_each_message_and_link_is_given_to_copy(post, access, signed_in):
    url = reverse("messages", args=[access.unit.pk])
    (message,) = post("a@example.org")
    page = signed_in.get(url).text
    assert f'value="{message.link}"' in page
    assert "no mail server" in page and "open only on this computer" in page
    signed_in.post(reverse("message-passed-on", args=[access.unit.pk, message.pk]))
    assert states() == ["passed_on"]


def test_erasing_takes_a_topic_and_what_is_under_it(post, access):
    for topic in ("round:7", "round:7:teacher:1", "round:70"):
        post("a@example.org", topic=topic)
    outbox.erase(access.unit, topic="round:7")
    assert [each.topic for each in outbox.of_unit(access.unit)] == ["round:70"]
    outbox.erase(access.unit, to="A@example.org")
    assert states() == []


def test_messages_written_together_keep_their_order_among_a_terms_pages(post, term, signed_in):
    [old] = post("old@example.org")
    Message.unscoped.update(created=old.created - timedelta(minutes=1))
    first, _second = post("a@example.org", "b@example.org")
    url = reverse("term-messages", args=[term.pk])
    page = signed_in.get(url)
    assert [each.to[0] for each in page.context["page"]] == ["a", "b", "o"]
    assert reverse("round", args=[term.pk]) in page.text
    assert f'name="term" value="{term.pk}"' in page.text
    passed_on = reverse("message-passed-on", args=[term.unit_id, first.pk])
    assert signed_in.post(passed_on, {"term": term.pk}).url == url
    assert signed_in.post(passed_on, {"term": 0}).url == reverse("messages", args=[term.unit_id])

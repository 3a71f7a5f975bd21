"""A unit's share of the web server, and a visitor's."""

from collections import defaultdict
from contextlib import ExitStack
from types import SimpleNamespace

import pytest
from django.core.cache import cache

from tests.agenda.conftest import two_labs
from tests.editing.conftest import OpenForm
from timetabling.models import User
from timetabling.services.base import admission, rates
from timetabling.services.base.quotas import BusyError
from timetabling.services.catalog import classes
from timetabling.services.people import api_tokens, units
from timetabling.services.publishing import releases


@pytest.fixture
def pauses(monkeypatch):
    slept = []
    clock = SimpleNamespace(sleep=slept.append, thread_time=lambda: 0, monotonic=lambda: 0)
    monkeypatch.setattr(admission, "time", clock)
    monkeypatch.setattr(admission, "_shares", defaultdict(admission._Share))
    return slept


def test_a_unit_with_its_share_of_threads_is_busy_and_loses_nothing_typed(
    access, term, signed_in, settings, pauses
):
    settings.UNIT_LIMITS = settings.UNIT_LIMITS | {"threads": 4}
    other = units.create(access.user, "Physics").unit
    form = OpenForm(signed_in, f"/terms/{term.pk}/classes/{term.classes.first().pk}/")
    typed = '"><b>Cálculo & I'
    with ExitStack() as held:
        for _ in range(4):
            held.enter_context(admission.admitted(access.unit))
        assert pauses == [0.5, 1]
        form._show(signed_in.post(form.url, form.values | {"name": typed}))
        by_api = signed_in.get(f"/api/v1/units/{access.unit.pk}/")
        for refused in (form.response, by_api):
            assert (refused.status_code, refused["Retry-After"]) == (429, "2")
            assert "busy with other work" in refused.text
        assert signed_in.get(f"/units/{other.pk}/").status_code == 200
    assert term.classes.first().name == ""
    assert form.save() == {}
    assert (term.classes.first().name, len(pauses)) == (typed, 2)


def test_a_flood_of_costly_requests_rests_longer(access, settings, pauses):
    settings.UNIT_LIMITS = settings.UNIT_LIMITS | {"threads": 4}
    with admission.admitted(access.unit):
        admission.time.thread_time = lambda: 0.25
    with ExitStack() as held:
        for _ in range(4):
            held.enter_context(admission.admitted(access.unit))
    assert pauses == [2, 3]


def test_a_program_that_heeds_no_refusal_rests_and_is_turned_away_for_nothing(
    access, client, settings, pauses, django_assert_num_queries
):
    def ask(token, at):
        admission.time.monotonic = lambda: at
        url = f"/api/v1/units/{access.unit.pk}/"
        return client.get(url, headers={"Authorization": f"Bearer {token}"})

    settings.UNIT_LIMITS = settings.UNIT_LIMITS | {"threads": 1}
    member = api_tokens.create(access.user, "flood")
    outsider = api_tokens.create(User.objects.create(username="outsider"), "other")
    with admission.admitted(access.unit):
        assert [ask(member, 0).status_code for _ in range(10)] == [429] * 10
        admission.time.thread_time = lambda: 0.02
    with django_assert_num_queries(0):
        refused = ask(member, 0.9)
    assert (refused.status_code, refused["Retry-After"]) == (429, "2")
    assert "busy with other work" in refused.json()["errors"][0]["cause"]
    assert [ask(token, 0.9).status_code for token in (outsider, "guessed")] == [404, 401]
    assert ask(member, 1.1).status_code == 200

    with admission.admitted(access.unit):
        admission.time.thread_time = lambda: 10
    assert ask(member, 1.2).status_code == 429
    cache.clear()
    assert ask(member, 3.1).status_code == 200, "the flood is over, and so is the rest"


def test_a_flood_in_one_process_is_known_in_another(access, settings, pauses, monkeypatch):
    def two_at_once():
        with admission.admitted(access.unit), admission.admitted(access.unit):
            pass

    settings.UNIT_LIMITS = settings.UNIT_LIMITS | {"threads": 1}
    for _ in range(10):
        with pytest.raises(BusyError):
            two_at_once()
    settings.UNIT_LIMITS = settings.UNIT_LIMITS | {"threads": 4}
    monkeypatch.setattr(admission, "_shares", defaultdict(admission._Share))
    with pytest.raises(BusyError):
        two_at_once()
    cache.clear()
    admission.time.monotonic = lambda: 1
    two_at_once()


def test_a_request_that_fails_gives_its_thread_back(access, term, signed_in, settings, monkeypatch):
    settings.UNIT_LIMITS = settings.UNIT_LIMITS | {"threads": 1}
    monkeypatch.setattr(classes, "delete", None)
    url = f"/api/v1/units/{access.unit.pk}/terms/{term.pk}/classes/{term.classes.first().pk}/"
    with pytest.raises(TypeError):
        signed_in.delete(url)
    assert signed_in.get(f"/terms/{term.pk}/classes/0/").status_code == 404
    assert signed_in.get(url).status_code == 200


@pytest.fixture
def public(access, make_term):
    term = make_term(two_labs())
    releases.publish(access, term, shown=None, acknowledged=True)
    releases.create_link(access, term)
    return term, f"/public/{releases.token_of(term)}/"


def test_public_pages_count_against_the_visitor_alone(public, signed_in, settings, monkeypatch):
    term, url = public
    settings.PUBLIC_REQUESTS = 2
    monkeypatch.setattr(rates, "time", SimpleNamespace(time=lambda: 45))
    answers = [signed_in.get(path) for path in (url, "/public/guessed/", url)]
    assert [answer.status_code for answer in answers] == [200, 404, 429]
    assert (answers[2]["Retry-After"], answers[2]["Referrer-Policy"]) == ("15", "no-referrer")
    assert signed_in.get(url, REMOTE_ADDR="127.0.0.2").status_code == 200
    assert signed_in.get(f"/terms/{term.pk}/").status_code == 200


def test_a_feed_that_has_not_changed_is_not_sent_again(access, public, client):
    term, url = public
    feed = f"{url}class/{term.classes.first().pk}/calendar.ics"
    tag = {"If-None-Match": client.get(feed)["ETag"]}
    again = client.get(feed, headers=tag)
    assert (again.status_code, again.content) == (304, b"")
    classes.delete(access, term, term.classes.first())
    assert client.get(feed, headers=tag).status_code == 304
    releases.publish(access, term, shown=None, acknowledged=True)
    assert client.get(feed, headers=tag).status_code == 200
    releases.revoke_link(access, term)
    assert client.get(feed, headers=tag).status_code == 404

import html
import re

import pytest
from django.utils import translation

from tests.fixtures import meeting, small_instance
from tests.publishing.terms import LAB, klass
from tests.publishing.test_calendars import occurrences
from timetabling.services.catalog import classes, terms
from timetabling.services.publishing import releases


def found(client, link, query):
    """The address of each match, by name."""
    text = client.get(link, {"q": query}).text
    matches = re.findall(r'<li><a href="([^"]+)">\s*<strong>([^<]+)', text)
    return {html.unescape(name): url for url, name in matches}


def test_search_finds_classes_teachers_and_rooms_without_accents(client, link, publish):
    publish()
    assert list(found(client, link, "COMPUTACAO")) == [LAB]
    assert list(found(client, link, "objetos introducao")) == ["T1"]
    assert list(found(client, link, "joao")) == ["<b>A & B", "João"]
    assert "Nothing matches “&lt;i&gt;”" in client.get(link, {"q": "<i>"}).text


def test_only_the_latest_release_is_shown(client, link, publish, edit):
    assert "not been published" in client.get(link).text
    publish()
    page = found(client, link, "T1")["T1"]
    edit("T1", {0: {"was": "B/2", "day": 4}}, name="Secret", rooms=None)
    assert "B/2" not in client.get(page).text
    assert not found(client, link, "Secret")
    assert occurrences(client.get(page + "calendar.ics").content)["T1"][0][2] == LAB
    publish()
    assert "What changed in release 2" in client.get(page).text
    assert occurrences(client.get(page + "calendar.ics").content)["T1"][0][2] == "B/2"


def test_each_feed_has_its_own_lessons(client, link, publish, access, term):
    publish()
    feeds = {name: found(client, link, name)[name] + "calendar.ics" for name in ("B/2", "Night")}
    feeds["teacher"] = found(client, link, "Silva")["Silva, Ana"] + "calendar.ics"
    assert {name: set(occurrences(client.get(url).content)) for name, url in feeds.items()} == {
        "B/2": {"<b>A & B", "Night"},
        "Night": {"Night"},
        "teacher": {"=1+1", "<b>A & B"},
    }
    classes.delete(access, term, term.classes.get(code="Night"))
    publish()
    assert occurrences(client.get(feeds["Night"]).content) == {}
    assert client.get(feeds["Night"].removesuffix("calendar.ics")).status_code == 404


@pytest.mark.parametrize("end", [releases.revoke_link, terms.delete])
def test_a_revoked_link_and_a_deleted_terms_are_dead(client, link, publish, access, term, end):
    publish()
    page = found(client, link, "T1")["T1"]
    urls = [link, link + "changes/", page, page + "calendar.ics"]
    for url in urls:
        response = client.get(url)
        assert (response.status_code, response["Referrer-Policy"]) == (200, "no-referrer")
        assert "noindex" in response["X-Robots-Tag"]
        assert not response.cookies
    end(access, term)
    releases.create_link(access, term)
    for url in urls:
        response = client.get(url)
        assert response.status_code == 404
        assert "2027.1" not in response.text


def test_a_link_opens_no_other_terms_release(client, link, publish, make_term):
    publish()
    instance = small_instance() | {"classes": [klass("Other", meeting("Mon", was="Big"))]}
    other = make_term(instance, name="Other")
    publish(other)
    assert client.get(f"{link}class/{other.classes.get().pk}/").status_code == 404


def test_a_term_without_dates_offers_no_calendar(client, access, publish, make_term):
    term = make_term(small_instance() | {"classes": [klass("A", meeting("Mon", was="Big"))]})
    publish(term)
    releases.create_link(access, term)
    page = f"/public/{releases.token_of(term)}/class/{term.classes.get().pk}/"
    assert "calendar.ics" not in client.get(page).text
    assert "has no dates" in client.get(page + "calendar.ics").text


def test_the_chosen_language_lasts(client, link, publish):
    publish()
    # A request leaves its language active in this thread.
    with translation.override("en"):
        assert "Versão 1" in client.get(link, {"lang": "pt-br"}).text
        assert "Versão 1" in client.get(link, {"lang": "xx"}).text

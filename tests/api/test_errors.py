import sys

import pytest

from tests.fixtures import meeting
from timetabling.models import Change

ODD = [None, True, -1, 10**400, 1e308, float("nan"), " ", "a\0", "\ud800", "x" * 300, [[]], {}]


@pytest.mark.parametrize(
    ("name", "body", "field", "cause"),
    [
        ("klass", {"students": "12"}, "students", "a whole number"),
        ("klass", {"studnets": 12}, "studnets", "no such field"),
        ("klass", {"detail": 12}, "detail", "no such field"),
        ("klass", {"\ud800": 12}, "?", "no such field"),
        ("klass", {"id": "B"}, "id", "already has a class “B”"),
        ("klass", {"meetings": [meeting("Mon"), meeting("Seg")]}, "meetings[1].day", "Mon, Tue"),
        ("klass", {"meetings": [meeting("Mon", "11:00")]}, "meetings[0]", "end after it starts"),
        ("klass", {"meetings": [meeting("Mon", pin="Big")]}, "meetings[0].pin", "no such field"),
        ("klass", {"lessons": 3}, None, "lessons must be from 0 to 2"),
        ("room", {"id": "Small"}, "id", "already has a room"),
        ("term", {"start": "2027-03-01"}, "end", "first and last day"),
        ("term", {"start": "2027-03-01", "end": "2027-01-01"}, "end", "ends before it starts"),
        ("term", {"preset": "mit"}, "preset", "ufba, unb, ufrn"),
        ("klass", b"{", None, "not valid JSON"),
        pytest.param("klass", b"[" * 100_000, None, "not valid JSON", id="deep"),
        ("klass", b"null", None, "dictionary"),
    ],
)
def test_an_error_names_the_field_and_the_cause(api, at, name, body, field, cause):
    changes = Change.unscoped.count()
    assert cause in api.refused("PATCH", getattr(at, name), body)[field]
    assert Change.unscoped.count() == changes


def test_errors_follow_the_callers_language(api, at):
    api.client.defaults["HTTP_ACCEPT_LANGUAGE"] = "pt-BR"
    assert api.refused("PATCH", at.klass, {"cor": 1}) == {"cor": "Este campo não existe."}


def spoilt(value):
    """The value with one part, or the whole, replaced by each odd value in turn."""
    yield from ODD
    if isinstance(value, dict):
        for name, inner in value.items():
            yield from (value | {name: odd} for odd in spoilt(inner))
    elif isinstance(value, list) and value:
        yield from ([odd, *value[1:]] for odd in spoilt(value[0]))


@pytest.mark.parametrize("name", ["unit", "room", "term", "term_room", "klass", "runs", "instance"])
@pytest.mark.slow
def test_no_value_anywhere_in_a_body_is_a_server_error(api, at, name):
    dates = {"start": "2027-03-01", "end": "2027-07-03", "holidays": ["2027-04-21"]}
    api("PATCH", at.term, dates | {"timezone": "UTC"})
    api("PUT", at.term_room, {"closed": [meeting("Fri", weeks=[1])]})
    api("PATCH", at.klass, {"teachers": ["Ana"], "needs": ["linux"], "rooms": ["Big"]})
    url, method = getattr(at, name), "POST" if name in ("runs", "instance") else "PUT"
    body = api("GET", url)
    if name == "runs":
        options = ("kind", "objective", "method", "time_limit", "seed", "afresh")
        body = {option: body["results"][0][option] for option in options}
    for odd in spoilt(body):
        assert api.send(method, url, odd).status_code in (200, 201, 400), odd
    api("GET", at.timetable)


@pytest.mark.parametrize(
    "key", [0, 10**18 - 1, 2**63, "9" * 5000, "%00"], ids=lambda k: str(k)[:20]
)
def test_no_key_or_page_is_a_server_error(api, at, key):
    for url in (at.units, at.rooms, at.terms, at.term_rooms, at.classes, at.runs):
        assert api.refused("GET", f"{url}{key}/", status=404)
        assert api.refused("GET", f"{url}?page={key}", status=404)
        assert api("GET", f"{url}?page_size={key}")["results"]


def test_a_body_must_be_json_of_a_sane_size(api, at, settings):
    assert api.client.post(at.terms, {"name": "A form"}).status_code == 415
    settings.DATA_UPLOAD_MAX_MEMORY_SIZE = 2**20
    for url in (at.terms, at.instance):
        assert "1 MB" in api.refused("POST", url, {"name": "x" * 2**20}, 413)[None]


def test_nesting_just_shallow_enough_to_parse_is_refused(api, at):
    for depth in range(sys.getrecursionlimit() - 160, sys.getrecursionlimit(), 2):
        assert api.refused("POST", at.instance, b'{"format": %s%s}' % (b"[" * depth, b"]" * depth))

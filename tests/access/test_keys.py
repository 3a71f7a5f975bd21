"""A key that belongs elsewhere is a key that does not exist, wherever in a request it stands."""

import json

import pytest

from tests.access.campus import MARK, OTHER_MARK
from tests.access.routes import ADMINISTRATOR, ROLES, ROUTES, Key
from timetabling.models import Placement, RoomClaim
from timetabling.services.timetable import snapshots

OF_A_TERM = {
    *("class", "change", "run", "search", "scenario", "export"),
    *("import", "stored_import", "import_run", "special_day"),
    *("date_change", "meeting", "unplaced_class", "twin", "joint"),
    "questionnaire",
}
OF_A_UNIT = OF_A_TERM | {
    *("unit", "term", "deleted_term", "room", "room_id", "class_id"),
    *("loan", "member", "invitation", "api_token", "booking", "outage"),
    *("teacher", "other_teacher"),
    "message",
    "request",
}
ABSENT = 987654321
# Here a stale key is an everyday thing, so the page says so or passes over it, and is no 404.
FORGIVEN = {
    "classes": {"change"},
    "rooms": {"change"},
    "outages": {"change"},
    "date-changes": {"change"},
    "free-dates": {"change"},
    "new-outage": {"room"},
    "edit-outage": {"room"},
    "lend": {"room"},
    "booking": {"room"},
    "room-request": {"room"},
    "term-calendar": {"change"},
    "remove-special-day": {"special_day"},
    "new-term": {"term"},
    "import-preview": {"import_run"},
    "merge-teachers": {"other_teacher"},
    "questionnaire": {"class"},
    "prospect": {"class"},
    "join-classes": {"twin"},
    "delete-classes": {"class"},
    "save-cells": {"class"},
    "check-cells": {"class"},
}


def keys_in(value):
    if isinstance(value, dict | list):
        inner = value.values() if isinstance(value, dict) else value
        return set().union(*map(keys_in, inner))
    return {value} if isinstance(value, Key) else set()


def cases():
    for route in ROUTES.values():
        for method in route.lowest:
            sent = {"GET": route.query, "DELETE": {}}.get(method, route.body)
            for place, value in (("path", route.parameters), ("data", sent)):
                for key in sorted(keys_in(value) & OF_A_UNIT):
                    yield route, method, place, key


@pytest.mark.parametrize("name", sorted({route.name for route, *_ in cases()}))
def test_a_key_from_elsewhere_is_like_one_that_does_not_exist(visit, campus, name):
    for route, method, place, key in (case for case in cases() if case[0].name == name):

        def send(value, route=route, method=method, place=place, key=key):
            keys = campus.own | {key: value}
            if place == "data":
                return visit(ADMINISTRATOR, method, route, keys, url=route.url(campus.own))
            return visit(ADMINISTRATOR, method, route, url=route.url(keys))

        is_id = key.endswith("_id")
        absent = "no-such-id" if is_id else ABSENT
        nothing = send(absent)
        for source in (campus.foreign, campus.sibling)[: 1 + (key in OF_A_TERM)]:
            value = source[key]
            answer, case = send(value), (method, place, key, value)
            if (name, key) == ("api:loan", "loan"):
                # The other unit's loan is to this one, which may read it but not withdraw it.
                assert (answer.status, answer.changed) == (200 if method == "GET" else 403, [])
                continue
            # Only an echo of the key may differ.
            texts = [a.text.replace(str(absent), str(value)) for a in (answer, nothing)]
            if answer.status == 201:  # PostgreSQL gives no key twice, even after a rollback.
                texts = [json.loads(text) | {"key": None} for text in texts]
            assert texts[0] == texts[1], case
            assert (answer.status, answer.changed) == (nothing.status, nothing.changed), case
            # An id is only a name within the term: a wrong one is a mistake in what was typed.
            if not is_id:
                forgiven = place == "data" and key in FORGIVEN.get(name, ())
                assert answer.status == 404 or forgiven, (case, answer)
                assert not answer.changed, case


def test_an_outsider_cannot_tell_a_unit_from_none(visit, campus):
    nowhere = campus.own | {"unit": ABSENT, "term": ABSENT}
    for route in ROUTES.values():
        for method in (method for method, lowest in route.lowest.items() if lowest in ROLES):
            real, none = (visit("outsider", method, route, keys) for keys in (None, nowhere))
            assert real.status == 404 and real == none, (route.name, method)


@pytest.mark.parametrize("name", ["room", "delete-room", "api:room", "api:loans", "lend"])
def test_a_borrowed_room_cannot_be_altered_or_lent_on(visit, campus, name):
    keys = campus.own | {"room": campus.foreign["lent_room"]}
    for method in ROUTES[name].lowest.keys() - {"GET"}:
        answer = visit(ADMINISTRATOR, method, ROUTES[name], keys)
        assert (answer.status, answer.changed) == (200 if name == "lend" else 404, []), method


def test_a_borrower_learns_nothing_of_the_lender_but_the_room(visit, campus):
    """The walk of roles looks for the lender's text on every route. These show the room itself."""
    lab, own = campus.foreign["lent_room"], campus.own
    assert RoomClaim.unscoped.filter(room=lab, term=campus.foreign["term"]).exists()
    lesson = Placement.unscoped.get(room=lab, meeting__klass__term=own["term"])
    klass = lesson.meeting.klass
    keys = own | {"room": lab, "room_id": snapshots.rooms(klass.term)[lab].id, "class": klass.pk}
    names = ("timetable", "rooms", "loans", "lesson", "room-use", "api:term-room", "api:instance")
    answers = [visit(ADMINISTRATOR, "GET", ROUTES[name], keys) for name in names]
    for format in ("csv", "json", "ics"):
        url = f"/terms/{own['term']}/timetable.{format}"
        answers.append(visit.send(ADMINISTRATOR, "GET", url))
    for answer in answers:
        assert answer.status == 200 and OTHER_MARK not in answer.text
        assert "Lab of Physics" in answer.text


def test_a_lender_learns_only_the_hours_of_the_borrowers_lessons(visit):
    page = visit(ADMINISTRATOR, "GET", ROUTES["withdraw-loan"]).text
    assert "10:00" in page and MARK in page and OTHER_MARK not in page

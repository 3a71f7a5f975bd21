import pytest
from django.urls import resolve

from tests.api.conftest import Api
from tests.fixtures import meeting, small_instance
from timetabling.models import User
from timetabling.services import units

FOR_ADMINISTRATORS = {"units", "unit", "rooms", "room", "term_room"}


def operations(at):
    for name, url in vars(at).items():
        for method in resolve(url).func.view_class().allowed_methods:
            if method != "OPTIONS":
                yield name, method, url


@pytest.fixture
def outsider(db):
    return units.create(User.objects.create(username="bia", is_superuser=True), "Physics")


def test_nothing_answers_before_signing_in(at):
    for _name, method, url in operations(at):
        assert Api().refused(method, url, status=403)


def test_an_outsider_cannot_tell_a_unit_from_none(at, outsider):
    api = Api(outsider.user)
    nothing = api("GET", "/api/v1/units/999999/", status=404)
    for _name, method, url in operations(at):
        if url.startswith(at.unit):
            assert api(method, url, {}, 404) == nothing
    assert [unit["name"] for unit in api("GET", at.units)["results"]] == ["Physics"]


def test_keys_of_another_unit_are_unknown_under_ones_own(at, term, outsider, make_term):
    instance = small_instance() | {"rooms": [{"id": "Mine", "capacity": 1}]}
    api, own = Api(outsider.user), make_term(instance, outsider)
    unit = f"/api/v1/units/{outsider.unit.pk}/"
    own_term = f"{unit}terms/{own.pk}/"
    for name, method, url in operations(at):
        if url.startswith(at.term) or name == "room":
            api(method, url.replace(at.unit, unit), {}, 404)
        if url.startswith(at.term) and "key" in resolve(url).kwargs:
            api(method, url.replace(at.term, own_term), {}, 404)
    body = {"id": "F", "students": 1, "meetings": [meeting("Mon")], "rooms": ["Big"]}
    assert "no room “Big”" in api.refused("POST", own_term + "classes/", body)[None]


@pytest.mark.parametrize("role", ["viewer", "coordinator"])
def test_each_role_does_what_it_may_and_no_more(at, member, role):
    api = Api(member(role).user)
    # Last, because a delete takes its row from the operations after it.
    for name, method, url in sorted(operations(at), key=lambda each: each[1] == "DELETE"):
        reserved = name in FOR_ADMINISTRATORS or (name, method) == ("term", "DELETE")
        allowed = method in ("GET", "HEAD") or (role == "coordinator" and not reserved)
        status = api.send(method, url, {}).status_code
        assert status in ((200, 201, 204, 400) if allowed else (403,)), (method, url)


def test_an_instance_is_no_way_round_the_role_for_rooms(at, member):
    api, instance = Api(member("coordinator").user), small_instance()
    instance["rooms"][0]["capacity"] = 99
    assert "Administrator" in api.refused("POST", at.instance, instance, 403)[None]
    assert api("GET", at.room)["capacity"] == 40


def test_a_change_needs_the_csrf_token(at, access):
    api = Api(access.user, enforce_csrf_checks=True)
    assert "CSRF" in api.refused("PATCH", at.unit, {"name": "X"}, 403)[None]

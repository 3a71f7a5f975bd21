"""What the walk of every route in tests/access leaves to the API."""

from tests.api.conftest import Api
from tests.fixtures import small_instance


def test_an_instance_is_no_way_round_the_role_for_rooms(at, member):
    api, instance = Api(member("coordinator").user), small_instance()
    instance["rooms"][0]["capacity"] = 99
    assert "Administrator" in api.refused("POST", at.instance, instance, 403)[None]
    assert api("GET", at.room)["capacity"] == 40


def test_a_change_needs_the_csrf_token(at, access):
    api = Api(access.user, enforce_csrf_checks=True)
    assert "CSRF" in api.refused("PATCH", at.unit, {"name": "X"}, 403)[None]

"""Every route, with every method, as everyone."""

import pytest
from django.urls import reverse

from tests.access.campus import MARK, OTHER_MARK
from tests.access.routes import (
    ADMINISTRATOR,
    ANYONE,
    NAMES,
    ROLES,
    ROUTES,
    SITE,
    SITE_ALONE,
    TOKEN_OWNER,
    USER,
)

METHODS = ("GET", "POST", "PUT", "PATCH", "DELETE")
EVERYONE = ("nobody", "outsider", SITE, *ROLES)
# Let in, and then told that there is nothing to do: no provider is set up, nothing was undone.
DECLINED = {
    "openid_connect_login": 404,
    "openid_connect_callback": 404,
    "api:undo-move": 400,
    "api:redo-move": 400,
    "api:undo-import": 400,
    "healthz": 503,
}
CHANGE_NOTHING = [
    # By their nature.
    *("set-language", "sign-out", "account_reset_password", "account_reset_password_from_key"),
    *("check-class", "check-cells", "paint-week", "calendar-file", "prospect"),
    # The campus is already as they would leave it, or later work rests on what they would undo.
    *("stop-run", "api:stop-run", "api:stop-fix-search", "use-room", "create-public-link"),
    *("create-unit-link", "dismiss-lender-news"),
    *("releases", "api:releases", "restore-release", "api:restore-release", "undo-import"),
    "leave-unit",  # Its only administrator may not.
]


def test_the_table_knows_every_route():
    assert sorted(NAMES) == sorted([*ROUTES, "api:timetabling.api.errors.no_route"])


def refusal(route, lowest, who):
    """The status that turns `who` away, or None."""
    if lowest == ANYONE:
        return None
    if who == "nobody":
        return 403 if route.is_api else 302
    if lowest in ROLES and who in ROLES:
        return 403 if ROLES.index(who) < ROLES.index(lowest) else None
    if lowest == SITE:
        return None if who == SITE else 403
    let_in = {USER: who, TOKEN_OWNER: ADMINISTRATOR, SITE_ALONE: SITE}
    return None if let_in.get(lowest) == who else 404


@pytest.mark.parametrize("name", ROUTES)
def test_each_does_what_the_role_allows_and_no_more(visit, name):
    route = ROUTES[name]
    for method, lowest in route.lowest.items():
        for who in EVERYONE:
            answer, status = visit(who, method, route), refusal(route, lowest, who)
            case = (who, method, answer)
            to_sign_in = answer.location.startswith(reverse("sign-in") + "?next=")
            if status is None:
                assert answer.status < 400 or answer.status == DECLINED.get(name), case
                assert not to_sign_in, case
                assert method != "GET" or name == "sign-in-link" or not answer.changed, case
            else:
                assert (answer.status, answer.changed) == (status, []), case
                assert to_sign_in == (status == 302), case
            if who in ROLES:
                assert OTHER_MARK not in answer.text, case
            elif status:
                assert MARK not in answer.text and "Computing" not in answer.text, case
            elif lowest != ANYONE:
                assert MARK not in answer.text, case


@pytest.mark.parametrize("name", ROUTES)
def test_a_method_that_is_not_in_the_table_does_nothing(visit, name):
    route = ROUTES[name]
    for method in set(METHODS) - set(route.lowest):
        answer = visit(route.actor(method), method, route)
        assert (answer.status, answer.changed) == (405, []), method


def test_an_unknown_route_of_the_api_is_not_found_for_anyone(visit):
    for who in EVERYONE:
        assert visit.send(who, "POST", "/api/v1/nothing/").status == 404


def test_a_unit_with_people_is_not_handed_over(visit, campus):
    keys = campus.own | {"empty_unit": campus.own["unit"]}
    for who in EVERYONE[1:]:
        answer = visit(who, "POST", ROUTES["hand-over"], keys)
        assert (answer.status, answer.changed) == (404, []), who


def test_the_tables_requests_are_carried_out(visit):
    """One that failed for a reason of its own would make every refusal look harmless."""
    assert MARK in visit(ADMINISTRATOR, "GET", ROUTES["classes"]).text
    idle = {
        route.name
        for route in ROUTES.values()
        for method in {"POST", "DELETE"} & route.lowest.keys()
        if not visit(route.actor(method), method, route).changed
    }
    assert sorted(idle - DECLINED.keys()) == sorted(CHANGE_NOTHING)

"""No request is a server error: each route's own request, with one thing at a time made odd."""

import pytest

from tests.access.routes import ROUTES, AsJson, Key

MISSING = object()
HUGE = 10**30
TEXTS = (MISSING, "", "a\0b", "²", "-1", str(HUGE), "9" * 5000, "{[ é🧪 '%s\r\n")
JSON_VALUES = (MISSING, None, "", "a\0b", "\ud800", "x" * 5000, -1, HUGE, float("nan"), [[]], {})
DATES = ("0001-01-01", "9999-12-31")
BODIES = (b"", b"{", b"[]", b"null", b"\xff\xfe=%", b"[" * 5000, b"9" * 5000)


def variants(value, odd):
    """(where, what, the value with that one part replaced), for each part of it."""
    if not isinstance(value, dict | list):
        return
    inner_odd = JSON_VALUES if isinstance(value, AsJson) else odd
    parts = value if isinstance(value, dict) else dict(enumerate(value[:1]))
    for name, part in parts.items():
        is_date = isinstance(part, str) and part.startswith("2027-")
        replacements = [("", each, each) for each in inner_odd + DATES * is_date]
        if inner_odd is JSON_VALUES or isinstance(part, AsJson):
            replacements += variants(part, inner_odd)
        for where, what, new in replacements:
            copy = type(value)(value)
            copy[name] = new
            if new is MISSING:
                del copy[name]
            yield f"{name}.{where}", what, copy


def requests(route, keys):
    for method in route.lowest:
        for name, key in route.parameters.items():
            if isinstance(key, Key) and isinstance(keys[key], int):
                for number in (0, 2**63):
                    # As text, because `reverse` refuses what the route would not match.
                    url = route.url(keys | {key: 123456789}).replace("123456789", str(number))
                    yield method, name, number, {"url": url}
        if method == "GET":
            for where, what, query in variants(route.query, TEXTS):
                yield method, where, what, {"query": query}
        elif method != "DELETE" and (route.is_api or method == "POST"):
            for body in BODIES if route.body else BODIES[4:5]:
                yield method, "body", body, {"body": body}
            if method != "PATCH":
                odd = JSON_VALUES if route.takes_json else TEXTS
                for where, what, body in variants(route.body, odd):
                    yield method, where, what, {"body": body}


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in ROUTES if name != "healthz"])
def test_odd_input_is_no_server_error(visit, campus, name):
    route, faults = ROUTES[name], []
    for method, where, what, instead in requests(route, campus.own):
        answer = visit(route.actor(method), method, route, **instead)
        if (
            answer.status >= 500
            or answer.status == 429
            or (answer.status >= 400 and answer.changed)
        ):
            faults.append(f"{method} {where} {what!r:.20}: {answer}")
    assert not faults, "\n".join(faults)

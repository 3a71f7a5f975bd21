"""Requests drawn from our OpenAPI schema, valid and not, against a real server and worker.

ENSALA_TEST_EXAMPLES is the number of each kind for an operation. With -s the counts are printed.
"""

import json
import os
from collections import Counter

import pytest
import requests
import schemathesis
from django.urls import resolve
from hypothesis import HealthCheck, Phase, given, settings
from schemathesis import GenerationMode

from tests.access.routes import ROUTES, Key, filled

EXAMPLES = int(os.environ.get("ENSALA_TEST_EXAMPLES", "4"))
NO_LIMITS = {f"ENSALA_UNIT_{name}": "0" for name in ("REQUESTS", "WAITING")}
BUILD = """
import json
from tests.access.campus import build
campus = build()
User.objects.filter(pk=campus.people["administrator"].pk).update(is_superuser=True)
print(json.dumps(campus.own))"""


def route_of(operation):
    return ROUTES[resolve(operation.path.format(unit=1, term=1, key=1, number=1)).view_name]


def turn(operation):
    """What removes rows comes after what needs them."""
    name, method = route_of(operation).name, operation.method.upper()
    if method == "GET":
        return 0
    if method == "DELETE":
        return {"api:room": 3, "api:round": 3, "api:term": 5}.get(name, 2)
    # A term that is given other dates no longer lists its outage.
    return 4 if name in ("api:term", "api:instance", "api:undo-change", "api:undo-import") else 1


def drawn(operation, mode, path):
    found = []

    @settings(
        max_examples=EXAMPLES, phases=[Phase.generate], suppress_health_check=list(HealthCheck)
    )
    @given(operation.as_strategy(generation_mode=mode, path_parameters=path))
    def draw(case):
        case.path_parameters = path
        found.append(case)

    draw()
    return found


def cases(operation, keys):
    """With real keys, since Schemathesis's own would all end at 404, and its tags at 412."""
    route = route_of(operation)
    path = filled(route.parameters, keys)
    real = {name: keys[key] for name, key in route.body.items() if isinstance(key, Key)}
    found = drawn(operation, GenerationMode.POSITIVE, path)
    for case in found:
        case.query.pop("page", None)
        if isinstance(case.body, dict):
            case.body |= real
    if len(operation.body) or len(operation.query):
        found += drawn(operation, GenerationMode.NEGATIVE, path)
    for case in found[:-1] or found:
        case.headers.pop("If-Match", None)
    return found


@pytest.mark.slow
def test_schemathesis_finds_no_server_error(new_stack):
    stack = new_stack(**NO_LIMITS).start()
    keys = json.loads(stack.shell(BUILD))
    statuses, faults, unreached = Counter(), [], []
    with requests.Session() as session:
        session.trust_env = False
        headers = {"Authorization": f"Bearer {keys['secret']}"}
        document = session.get(f"{stack.url}/api/v1/schema/", headers=headers).json()
        # Or else Schemathesis would draw credentials of its own.
        del document["components"]["securitySchemes"]
        schema = schemathesis.openapi.from_dict(document)
        operations = sorted((each.ok() for each in schema.get_all_operations()), key=turn)
        for operation in operations:
            seen = Counter()
            for case in cases(operation, keys):
                status = case.call(stack.url, session=session, headers=headers).status_code
                seen[status] += 1
                if status >= 500:
                    faults.append(f"{operation.label} {case.query} {case.body!r:.500}")
            statuses += seen
            if set(seen) <= {404}:
                unreached.append(operation.label)

    print(f"{len(operations)} operations, {statuses.total()} requests: {sorted(statuses.items())}")
    assert not faults, "\n".join([*faults, stack.log[-5000:]])
    described = {(route_of(each).name, each.method.upper()) for each in operations}
    served = {(r.name, method) for r in ROUTES.values() if r.is_api for method in r.lowest}
    # That one is for the grid alone, and is no part of what the API promises.
    assert described == served - {("api:week-moves", "POST")}
    assert not unreached
    assert not statuses.keys() & {401, 403, 429}

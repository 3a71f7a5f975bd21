import io

import jsonschema
from django.core.management import call_command
from django.urls import resolve

from tests.fixtures import meeting


def test_the_schema_is_valid_and_has_no_warnings():
    output = io.StringIO()
    call_command("spectacular", "--validate", "--fail-on-warn", stdout=output)
    assert "/api/v1/units/{unit}/terms/{term}/runs/{key}/result/" in output.getvalue()


def strict(node):
    """OpenAPI 3.0 as JSON Schema, in which an object has no fields but those listed."""
    if isinstance(node, list):
        return [strict(item) for item in node]
    if not isinstance(node, dict):
        return node
    node = {name: strict(inner) for name, inner in node.items()}
    if "properties" in node:
        node["additionalProperties"] = False
    return {"anyOf": [{"type": "null"}, node]} if node.get("nullable") else node


def test_every_answer_is_as_the_schema_says(api, at):
    dates = {"start": "2027-03-01", "end": "2027-07-03", "holidays": ["2027-04-21"]}
    api("PATCH", at.term, dates)
    api("PUT", at.term_room, {"closed": [meeting("Fri", weeks=[1])]})
    api("POST", at.runs, {}, 201)
    schema = strict(api("GET", "/api/v1/schema/"))
    for url in vars(at).values():
        route = "/" + resolve(url).route.replace("<key:", "{").replace(">", "}")
        if operation := schema["paths"][route].get("get"):
            expected = operation["responses"]["200"]["content"]["application/json"]["schema"]
            jsonschema.validate(api("GET", url), expected | {"components": schema["components"]})

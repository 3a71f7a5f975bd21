"""Bodies as they travel to a real Gunicorn: in chunks, or cut short."""

import http.client
import json
import socket
from contextlib import closing
from urllib.parse import urlsplit

import requests

from tests.fixtures import meeting, small_instance

PREPARE = """
import solver
from timetabling.services.catalog import terms
from timetabling.services.people import accounts, api_tokens, units
access = units.create(accounts.owner(), "Chunks")
term = terms.create(access, terms.Settings(name="2027.1"))
terms.load(access, term, solver.read_instance(%r), "a test")
print(access.unit.pk, term.pk, api_tokens.create(access.user, "test"))
"""


def raw(method, url, headers, body):
    """The status of a request whose sender hangs up after these bytes."""
    address = urlsplit(url)
    lines = [f"{method} {address.path} HTTP/1.1", f"Host: {address.netloc}"]
    lines += [f"{name}: {value}" for name, value in headers.items()]
    with socket.create_connection((address.hostname, address.port), 30) as wire:
        wire.sendall("\r\n".join([*lines, "", body]).encode())
        wire.shutdown(socket.SHUT_WR)
        with http.client.HTTPResponse(wire) as response:
            response.begin()
            return response.status


def test_an_upload_that_is_refused_unread_leaves_its_connection_usable(stack):
    with closing(http.client.HTTPConnection(urlsplit(stack.url).netloc, timeout=30)) as wire:
        for size in (2**17, 2**24, 0):
            wire.request("POST", "/api/v1/units/", bytes(size), {"Authorization": "Bearer none"})
            with wire.getresponse() as answer:
                assert (answer.status, b"revoked" in answer.read()) == (401, True)


def test_a_body_counts_whole_or_not_at_all(stack):
    unit, key, token = stack.shell(PREPARE % small_instance()).split()
    term = f"{stack.url}/api/v1/units/{unit}/terms/{key}/"
    headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
    chunked = headers | {"Transfer-Encoding": "chunked"}
    with requests.Session() as web:
        web.trust_env = False

        def in_chunks(method, url, body):
            text = json.dumps(body).encode()
            return web.request(method, url, data=iter([text[:5], text[5:]]), headers=headers)

        def name():
            return web.get(term, headers=headers).json()["name"]

        room = web.get(f"{term}rooms/", headers=headers).json()["results"][0]
        closed = room | {"closed": [meeting("Mon")]}
        answer = in_chunks("PUT", f"{term}rooms/{room['key']}/", closed)
        assert [each["day"] for each in answer.json()["closed"]] == ["Mon"]
        refusal = in_chunks("POST", f"{term}releases/", {"fingerprint": "0" * 64})
        assert refusal.status_code == 400
        assert web.get(f"{term}releases/", headers=headers).json()["results"] == []
        assert in_chunks("PATCH", term, {"name": "x" * (21 << 20)}).status_code == 413

        body = '{"name": "Lost"}'
        assert raw("PATCH", term, chunked, f"10\r\n{body}\r\n") == 400
        assert raw("PATCH", term, chunked, f"zz\r\n{body}\r\n0\r\n\r\n") == 400
        assert raw("PATCH", term, headers | {"Content-Length": 17}, body) == 400
        assert name() == "2027.1"
        assert raw("PATCH", term, headers | {"Content-Length": 16}, body) == 200
        assert name() == "Lost"

    secret = "a" * 32
    form = {
        "Cookie": f"ensala_csrftoken={secret}",
        "Content-Type": "application/x-www-form-urlencoded",
    }
    body, url = f"csrfmiddlewaretoken={secret}&language=en", f"{stack.url}/language/"
    whole = f"{len(body):x}\r\n{body}\r\n0\r\n\r\n"
    assert raw("POST", url, form | {"Transfer-Encoding": "chunked"}, whole) == 302
    assert raw("POST", url, form | {"Content-Length": len(body) + 3}, body) == 400

import json
import sqlite3
from contextlib import closing, contextmanager
from urllib.request import HTTPCookieProcessor, Request

import psycopg

from tests.fixtures import small_instance
from tests.servers import wait_for
from tests.stack import client, fetch


def _signed_in(stack):
    opener = client()
    fetch(stack.sign_in_url(), opener)
    jar = next(h for h in opener.handlers if isinstance(h, HTTPCookieProcessor)).cookiejar
    return opener, next(cookie.value for cookie in jar if cookie.name == "ensala_csrftoken")


def test_a_term_is_created_and_solved_by_a_real_worker(stack):
    opener, token = _signed_in(stack)

    def call(path, body=None):
        headers = {"Content-Type": "application/json", "X-CSRFToken": token}
        data = None if body is None else json.dumps(body).encode()
        response = fetch(Request(f"{stack.url}/api/v1/{path}", data, headers), opener)
        assert response.status in (200, 201), response.text
        return json.loads(response.text)

    def create(path, body):
        return f"{path}{call(path, body)['key']}/"

    unit = create("units/", {"name": "Through the API"})
    term = create(unit + "terms/", {"name": "2027.1"})
    call(term + "instance/", small_instance())
    run = create(term + "runs/", {"time_limit": 30})
    wait_for(lambda: call(run)["finished"], "the run's end", 60)

    assert (call(run)["status"], call(run)["decision"]) == ("done", "accepted")
    result = call(run + "result/")
    assert (result["placed"], result["unplaced"], result["optimal"]) == (4, 1, True)
    assert call(term + "timetable/")["assignments"] == result["assignments"]


@contextmanager
def _edit_in_progress(stack, unit):
    if url := stack.environment.get("DATABASE_URL"):
        with psycopg.connect(url) as writer:
            writer.execute("SELECT 1 FROM timetabling_unit WHERE id = %s FOR NO KEY UPDATE", [unit])
            yield
    else:
        with closing(sqlite3.connect(stack.data / "ensala.sqlite3", timeout=30)) as writer:
            writer.execute("BEGIN IMMEDIATE")
            yield


def test_an_edit_that_waits_for_another_is_told_that_it_is_busy(stack):
    opener, token = _signed_in(stack)

    def send(path, body, kind="application/json"):
        request = Request(
            stack.url + path, body.encode(), {"Content-Type": kind, "X-CSRFToken": token}
        )
        # Less than SQLite's own patience, which a worker keeps.
        return fetch(request, opener, seconds=25)

    unit = json.loads(send("/api/v1/units/", '{"name": "Waiting"}').text)["key"]
    terms = f"/api/v1/units/{unit}/terms/"
    term = json.loads(send(terms, '{"name": "First"}').text)["key"]
    room = f"/terms/{term}/rooms/new/", "id=Typed&capacity=9", "application/x-www-form-urlencoded"
    with _edit_in_progress(stack, unit):
        refused = [send(terms, '{"name": "Second"}'), send(*room)]
        assert fetch(stack.url + terms, opener, seconds=25).status == 200
    assert [(x.status, "busy with other work" in x.text) for x in refused] == [(429, True)] * 2
    assert "Typed" in refused[1].text
    assert send(terms, '{"name": "Second"}').status == 201

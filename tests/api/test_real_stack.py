import json
from urllib.request import HTTPCookieProcessor, Request

from tests.fixtures import small_instance
from tests.servers import wait_for
from tests.stack import client, fetch


def test_a_term_is_created_and_solved_by_a_real_worker(stack):
    opener = client()
    fetch(stack.sign_in_url(), opener)
    jar = next(h for h in opener.handlers if isinstance(h, HTTPCookieProcessor)).cookiejar
    token = next(cookie.value for cookie in jar if cookie.name == "ensala_csrftoken")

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

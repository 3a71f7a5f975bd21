"""Units that use one server at the same moment."""

import threading
from concurrent.futures import ThreadPoolExecutor

import psycopg

from tests.fixtures import meeting, small_instance
from tests.hosting.conftest import CROWDED, ENDLESS, Watched
from tests.loans.conftest import one_class

ROUNDS = 6


def test_long_solves_starve_neither_a_small_one_nor_an_export(site):
    first, second, third, small = site.units(CROWDED, CROWDED, CROWDED, small_instance())
    going = Watched(first, **ENDLESS).solving()
    again = Watched(first, **ENDLESS)
    assert "Waiting for another run of this unit" in first.page().text
    Watched(second, **ENDLESS).solving()
    newcomer = Watched(third, **ENDLESS)

    assert Watched(small).ended()["status"] == "done"
    assert Watched(first, "exports/", format="csv").ended()["status"] == "done"
    assert [run.now()["status"] for run in (going, again, newcomer)] == [
        "running",
        "queued",
        "queued",
    ]

    # The unit that has had no turn goes before the one that asked earlier.
    going.stop()
    newcomer.solving()
    assert again.now()["status"] == "queued"


def at_once(*calls):
    gate = threading.Barrier(len(calls))

    def call(action):
        gate.wait()
        return action()

    with ThreadPoolExecutor(len(calls)) as pool:
        return list(pool.map(call, calls))


def publish(member):
    return lambda: member.api("POST", "releases/", {})


def test_many_publishing_one_draft_at_once_make_one_release(site):
    for member in site.units(*[one_class("A", meeting("Mon", was="Lab"), rooms=["Lab"])] * ROUNDS):
        answers = at_once(*[publish(member)] * 4)
        assert sorted(answer.status_code for answer in answers) == [200, 200, 200, 201]
        assert [release["number"] for release in member.get("releases/")["results"]] == [1]


def test_of_two_units_publishing_one_room_and_hour_at_once_one_is_stopped(site):
    lending = one_class("OURS", meeting("Mon", was="Lab"), rooms=["Lab"])
    members = site.units(*[lending, one_class("THEIRS", meeting("Mon"))] * ROUNDS)
    for lender, borrower in zip(members[::2], members[1::2], strict=True):
        room = lender.get("rooms/")["results"][0]["key"]
        hours = [meeting("Mon", "07:00", "12:00")]
        lender.post(f"/units/{lender.unit}/loans/", room=room, borrower=borrower.unit, hours=hours)
        assert borrower.api("PUT", f"rooms/{room}/", {}).ok
        assert Watched(borrower).ended()["progress"]["placed"] == 1

        answers = at_once(publish(lender), publish(borrower))
        won, lost = sorted(answers, key=lambda answer: answer.status_code)
        assert (won.status_code, lost.status_code) == (201, 400), lost.text
        assert "another unit has taken the room" in lost.text
        booked = site.sql("SELECT count(*) FROM timetabling_roomclaim WHERE room_id = %s", room)
        assert booked == [(1,)]
        assert sum(each.get("releases/")["count"] for each in (lender, borrower)) == 1


def test_edits_behind_a_lock_answer_busy_and_hold_up_nobody(site):
    busy, other = site.units(small_instance(), small_instance())
    route = f"classes/{busy.get('classes/')['results'][0]['key']}/"

    def edit(number):
        return busy.twin().api("PATCH", route, {"name": f"edit {number}"})

    with psycopg.connect(site.database_url) as importing, ThreadPoolExecutor(20) as pool:
        importing.execute(
            "SELECT id FROM timetabling_unit WHERE id = %s FOR NO KEY UPDATE", [busy.unit]
        )
        edits = [pool.submit(edit, number) for number in range(20)]
        assert other.page().status_code == 200
        # The lock is still held, so none of these would be answered if it waited.
        refusals = [each.result() for each in edits]
        refusals.append(busy.submit(route, id="A", name="Typed with care"))
        assert {(each.status_code, each.headers["Retry-After"]) for each in refusals} == {
            (429, "2")
        }
        assert 'name="name" value="Typed with care"' in refusals[-1].text
        assert busy.get(route)["name"] == ""
    assert edit(0).json()["name"] == "edit 0"

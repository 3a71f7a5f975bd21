import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.fixtures import meeting, small_instance
from timetabling.models import Change, Run

ALONE = {"members": [], "joint": None, "split": None}
FULL_CLASS = {
    "id": "=1+1 <b>Lógica",
    "name": " spaced ",
    "teachers": ["Zé", "Ana"],
    "students": 12,
    "lessons": 1,
    "meetings": [meeting("Wed", weeks=[1, 3]), meeting("Sat", "23:00", "24:00", weeks=None)],
    "needs": ["linux"],
    "rooms": ["Big", "Small"],
    "priority": 2,
    "tier": 1,
    "every_week": True,
    "preferred_rooms": ["Big"],
    "cohorts": ["Law 2", "Art 1"],
    "preferred_buildings": ["North"],
    "software": ["Octave"],
    "notes": "Ask for the key",
    "wishes": ["gpu"],
    "preferred_days": ["Mon", "Wed"],
}
DATES = {"start": "2027-03-01", "end": "2027-07-03", "timezone": "America/Bahia"}


def test_a_new_unit_is_listed_with_the_callers_role(api):
    made = api("POST", "/api/v1/units/", {"name": "Physics"}, 201)
    assert made == {"key": made["key"], "name": "Physics", "role": "administrator"}
    assert [u["name"] for u in api("GET", "/api/v1/units/")["results"]] == ["Computing", "Physics"]


def test_a_class_reads_back_as_written_until_deleted(api, at):
    response = api.send("POST", at.classes, FULL_CLASS)
    url = response["Location"]
    assert (
        api("GET", url) == response.json() == FULL_CLASS | ALONE | {"key": response.json()["key"]}
    )
    api("DELETE", url, status=204)
    api("GET", url, status=404)


def test_a_class_needs_a_room_for_every_meeting_unless_it_says(api, at):
    body = {"id": "F", "students": 1, "meetings": [meeting("Mon"), meeting("Tue")]}
    made = api("POST", at.classes, body, 201)
    assert (made["lessons"], made["rooms"]) == (2, None)


def test_a_preset_stands_for_its_slots(api, at):
    made = api("POST", at.terms, {"name": "2027.2", "preset": "ufba", **DATES}, 201)
    assert made["slots"][0] == {"code": "M1", "start": "07:00", "end": "07:55"}
    assert made["days"] == ["Mon", "Tue", "Wed", "Thu", "Fri"]
    changed = api("PATCH", f"{at.terms}{made['key']}/", {"preset": "unb"})
    assert changed["slots"][0]["start"] == "08:00"
    assert changed | {"slots": made["slots"]} == made


def test_putting_back_what_was_read_changes_nothing(api, at):
    api("PATCH", at.term, {"preset": "unb", "holidays": ["2027-04-21"], **DATES})
    api("PUT", at.term_room, {"closed": [meeting("Fri", weeks=[2])]})
    api("POST", at.classes, FULL_CLASS, 201)
    classes = [f"{at.classes}{c['key']}/" for c in api("GET", at.classes)["results"]]
    changes = Change.unscoped.count()
    for url in (at.unit, at.room, at.term, at.term_room, *classes):
        body = api("GET", url)
        assert api("PUT", url, body) == body
    assert Change.unscoped.count() == changes


@pytest.mark.parametrize(
    ("name", "patch"),
    [
        ("unit", {"name": "Maths"}),
        ("room", {"capacity": 41}),
        ("term", {"end": "2027-08-01"}),
        ("klass", {"students": 29}),
    ],
)
def test_a_patch_changes_only_what_it_names(api, at, name, patch):
    api("PATCH", at.term, {"overfill_percent": 5, "holidays": ["2027-04-21"], **DATES})
    api("PATCH", at.klass, {"teachers": ["Ana"], "rooms": ["Big"], "priority": 1})
    url = getattr(at, name)
    before, lessons = api("GET", url), api("GET", at.timetable)["assignments"]
    api("PATCH", url, patch)
    assert api("GET", url) == before | patch
    assert api("GET", at.timetable)["assignments"] == lessons


def test_a_room_joins_and_leaves_a_term(api, at):
    room = api("POST", at.rooms, {"id": "New", "capacity": 50}, 201)
    url, closed = f"{at.term_rooms}{room['key']}/", [meeting("Fri", weeks=None)]
    api("GET", url, status=404)
    assert api("PUT", url, {"closed": closed}) == room | {"closed": closed}
    assert [r["id"] for r in api("GET", at.term_rooms)["results"]] == ["Big", "Small", "New"]
    api("DELETE", url, status=204)
    assert (api("GET", at.term_rooms)["count"], api("GET", at.rooms)["count"]) == (2, 3)
    api("DELETE", f"{at.rooms}{room['key']}/", status=204)
    assert api("GET", at.rooms)["count"] == 2


def test_a_deleted_term_is_gone_with_all_below_it(api, at):
    api("DELETE", at.term, status=204)
    assert api("GET", at.terms)["results"] == []
    api("GET", at.classes, status=404)


def test_an_instance_carries_a_term_to_another(api, at):
    instance = api("GET", at.instance)
    url = f"{at.terms}{api('POST', at.terms, {'name': 'Copy'}, 201)['key']}/instance/"
    loaded = api("POST", url, instance | {"colour": "red"})
    assert (loaded["rooms"], loaded["classes"]) == (2, 5)
    assert "colour" in loaded["warnings"][0]
    assert api("GET", url) == instance


def test_the_draft_has_its_verdict_and_knows_when_it_is_stale(api, at):
    draft = api("GET", at.timetable)
    assert draft["verdict"] == "4 of 5 lessons placed. No timetable can place more."
    assert (draft["placed"], draft["unplaced"], draft["bound"], draft["stale"]) == (4, 1, 4, False)
    assert {"class": "A", "meeting": 1, "room": "Big"} in draft["assignments"]
    api("PATCH", at.klass, {"students": 31})
    draft = api("GET", at.timetable)
    assert (draft["bound"], draft["optimal"], draft["stale"]) == (None, False, True)


def started(api, at, **options):
    key = api("POST", at.runs, options, 201)["key"]
    return Run.unscoped.get(pk=key), f"{at.runs}{key}/"


def test_a_later_run_waits_to_be_accepted(api, at, finish):
    api("PATCH", f"{at.rooms}{api('GET', at.rooms)['results'][1]['key']}/", {"capacity": 25})
    api("PATCH", at.room, {"capacity": 45})
    api("DELETE", f"{at.classes}{api('GET', at.classes)['results'][4]['key']}/", status=204)
    run, url = started(api, at)
    api("GET", url + "result/", status=404)
    assert "no timetable waiting" in api.refused("POST", url + "accept/")[None]
    finish(run)
    api("POST", at.classes, FULL_CLASS, 201)
    assert len(api("GET", url + "instance/")["classes"]) == 4
    assert api("GET", url)["decision"] == "pending"
    assert api("GET", at.timetable)["placed"] == 3
    assert api("POST", url + "accept/") == {"skipped": [FULL_CLASS["id"]]}
    assert api("GET", at.timetable)["assignments"] == api("GET", url + "result/")["assignments"]
    assert api("GET", at.timetable)["placed"] == 4


def test_a_run_can_be_stopped_or_discarded(api, at, finish):
    assert api("POST", started(api, at)[1] + "stop/")["status"] == "stopped"
    run, url = started(api, at, objective="conflicts", method="const1", afresh=True)
    finish(run)
    assert api("POST", url + "discard/")["decision"] == "discarded"
    assert api("GET", url + "result/")["method"] == "const1"
    assert api("GET", at.timetable)["objective"] == "lessons"


def test_a_comparison_has_a_row_per_method_and_objective(api, at, finish):
    run, url = started(api, at, kind="compare")
    finish(run)
    rows = {(r["method"], r["objective"]): r for r in api("GET", url)["comparison"]}
    assert len(rows) == 12
    assert rows["auto", "lessons"]["placed"] == 4


def test_lists_are_paged_in_a_fixed_number_of_queries(api, at):
    def queries():
        counts = {}
        for url in (at.units, at.rooms, at.terms, at.term_rooms, at.classes, at.runs, at.timetable):
            with CaptureQueriesContext(connection) as made:
                api("GET", url)
            counts[url] = len(made)
        return counts

    few, instance = queries(), small_instance()
    instance["rooms"] = [{"id": f"R{n}", "capacity": 9, "closed": [meeting("Mon")]} for n in "123"]
    instance["classes"] = [instance["classes"][0] | {"id": f"K{n}"} for n in range(120)]
    api("POST", at.instance, instance)
    for url in (at.units, at.terms):
        api("POST", url, {"name": "Another"}, 201)
    started(api, at)
    assert queries() == few
    page = api("GET", at.classes)
    assert (page["count"], len(page["results"])) == (125, 100)
    assert api("GET", page["next"])["results"][-1]["id"] == "K119"

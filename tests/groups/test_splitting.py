"""A class in groups: solved, edited, imported, read on paper, and put together again."""

import json
import re
import subprocess
import sys
from dataclasses import replace
from datetime import timedelta

import pytest
from django.urls import reverse

import solver
from solver import InputError
from solver.explain.fixes import find_fixes
from tests.agenda.conftest import change, key, march
from tests.fixtures import meeting
from tests.groups.conftest import door_sheets, events, held, instance, keys, pair, planned
from tests.outages.test_outages import shut
from timetabling.exporters import export
from timetabling.services.catalog import changelog, class_table, joining, renumbering, terms
from timetabling.services.history import edits
from timetabling.services.planning import fixes, scenarios, solves
from timetabling.services.publishing import editions, releases, restore
from timetabling.services.timetable import diff, shown, snapshots, timetables

WAYS = ("meetings", "rooms", "weeks")


def big(meetings=("Mon", "Wed"), lessons=1, seats=(20, 20)):
    klass = {"id": "Big", "students": 39, "lessons": lessons}
    return instance([klass | {"meetings": [meeting(day) for day in meetings]}], seats)


@pytest.fixture
def term(make_term):
    return make_term(big())


@pytest.fixture
def type_in(access, term):
    def call(code="Big", **cells):
        rows = [class_table.TypedRow(*keys(term, code), cells)]
        return class_table.save(access, term, rows, edits.latest(access.unit))

    return call


@pytest.fixture
def split(access, term, type_in, finish):
    def call(by):
        assert not type_in(split=f"2 {by}").faults
        assert finish(solves.start(access, term, solves.Options())).progress["unplaced"] == 0

    return call


@pytest.mark.parametrize(
    ("by", "days", "rooms"), [("meetings", [0, 2], 1), ("rooms", [0, 0], 2), ("weeks", None, 1)]
)
def test_groups_fit_where_the_class_did_not(term, split, by, days, rooms):
    split(by)
    klass = planned(term)["Big"]
    found = [klass.meetings[index].day for _name, index, _room in held(term)]
    assert (klass.students, klass.split.students) == (20, 39)
    assert found == days if days else len(found) == 1
    assert len({room for _name, _index, room in held(term)}) == rooms


@pytest.mark.parametrize("by", WAYS)
def test_the_referee_passes_a_split_and_a_joint_class(
    access, make_term, shared, tmp_path, term, split, by
):
    split(by)
    other = make_term(pair(), name="Joint")
    joining.join(access, other, keys(other, "A", "B"))
    for each in (term, other):
        problem = snapshots.snapshot(each).problem
        (tmp_path / "in.json").write_text(json.dumps(solver.write_instance(problem)))
        solution = json.dumps(solver.write_solution(solver.solve(problem)))
        command = [sys.executable, shared / "tools" / "referee.py", tmp_path / "in.json", "-"]
        done = subprocess.run(command, input=solution, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize("by", WAYS)
def test_groups_follow_the_size_and_keep_their_rooms(term, split, type_in, load, by):
    split(by)
    before = held(term)
    type_in(students="35")
    assert (planned(term)["Big"].students, held(term)) == (18, before)
    preview = load("class;students;schedule\nBig;31;Mon/Wed 8-10")
    (difference,) = preview["classes"]["changed"]["items"][0]["fields"]
    assert (difference["before"], difference["after"]) == ("35", "31")
    assert (planned(term)["Big"].students, held(term)) == (16, before)


@pytest.mark.parametrize("by", WAYS)
def test_it_can_be_put_together_again_and_that_undone(access, term, split, type_in, by):
    split(by)
    in_groups = snapshots.snapshot(term)
    together = type_in(split="").change
    klass = planned(term)["Big"]
    assert (klass.students, klass.lessons, klass.split) == (39, 1, None)
    assert [each.day for each in klass.meetings] == [0, 2]
    edits.undo(access, together)
    assert snapshots.snapshot(term) == in_groups


def test_the_history_speaks_of_the_whole_class(term, type_in):
    changes = [type_in(split="2 weeks").change, type_in(students="40").change]
    assert [entry.lines for entry in changelog.entries(term, changes)] == [
        [("Big", "split", "", "2 groups, in alternate weeks")],
        [("Big", "students", "39", "40")],
    ]


def test_an_undo_cannot_move_one_group_away_from_the_other(access, type_in):
    retimed = type_in(meetings="Tue/Wed 8-10").change
    type_in(split="2 rooms", preferred_days="Tue")
    with pytest.raises(InputError, match="Put it together first"):
        edits.undo(access, retimed)


def test_preferred_days_steer_groups_in_separate_rooms(term, type_in):
    type_in(split="2 salas")
    type_in(preferred_days="Wed")
    assert [each.day for each in planned(term)["Big"].meetings] == [2, 2]


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ({"split": "3 meetings"}, "3 groups on different meetings need 3; Big has 2."),
        ({"split": "10 rooms"}, "A class is split into 2 to 9 groups."),
        ({"split": "2"}, "Write how many groups and where"),
        ({"split": "2 rooms", "lessons": "0"}, "Big needs no lab, so it has no groups."),
        ({"split": "2 weeks", "meetings": "Mon 8-10 (weeks 3)"}, "Big meets in too few weeks"),
    ],
)
def test_what_cannot_be_split_says_why(term, type_in, cells, cause):
    (fault,) = type_in(**cells).faults
    assert (fault.column, fault.text[: len(cause)]) == ("split", cause)
    assert planned(term)["Big"].split is None


@pytest.mark.parametrize(
    ("wrong", "cause"),
    [
        ({"students": 50}, "are not those that"),
        ({"groups": 0}, "2 to 9 groups"),
        ({"first_group": 2}, "must be one of its groups"),
        ({"by": "luck"}, "one of meetings, rooms, weeks"),
    ],
)
def test_a_split_that_does_not_add_up_is_bad_input(term, type_in, wrong, cause):
    type_in(split="2 rooms")
    written = solver.write_instance(snapshots.snapshot(term).problem)
    written["classes"][0]["split"] |= wrong
    with pytest.raises(InputError, match=cause):
        solver.read_instance(written)


@pytest.mark.parametrize("by", WAYS)
@pytest.mark.parametrize(("format", "language"), [("xlsx", "pt-br"), ("instance", "en")])
def test_an_export_brings_groups_and_their_rooms_along(term, split, imported, by, format, language):
    split(by)
    assert planned(imported(term, format, language)) == planned(term)


def test_a_sheet_splits_a_class_until_a_person_knows_better(term, load, type_in):
    sheet = "turma;alunos;horario;dividida em\nBig;39;seg/qua 8-10;2 semanas"
    load(sheet)
    assert planned(term)["Big"].split.by == "weeks"
    type_in(split="")
    load(sheet)
    assert planned(term)["Big"].split is None


def test_a_class_left_with_too_few_meetings_is_whole_again_as_the_preview_says(term, split, load):
    split("meetings")
    fields = load("class;students;schedule\nBig;39;Mon 8-10")["classes"]["changed"]["items"][0]
    assert {"split"} < {one["field"] for one in fields["fields"]}
    assert planned(term)["Big"].students == 39


@pytest.mark.parametrize(
    ("by", "first"),
    [
        ("meetings", [("03-01", "A"), ("03-03", "B"), ("03-08", "A")]),
        ("rooms", [("03-01", "A"), ("03-01", "B"), ("03-08", "A")]),
        ("weeks", [("03-01", "A"), ("03-08", "B"), ("03-15", "A")]),
    ],
)
def test_the_feed_and_the_agenda_name_each_dates_group(
    access, api, client, term, term_url, type_in, split, publish, by, first
):
    type_in(preferred_days="Mon")
    split(by)
    publish(term)
    releases.create_link(access, term)
    address = f"/public/{releases.token_of(term)}/class/{keys(term, 'Big')[0]}/"
    wanted = [(day, f"Big · Group {letter}") for day, letter in first]
    assert [x[:2] for x in events(client.get(address + "calendar.ics").content)[:3]] == wanted
    draft = events(export(editions.draft(term), "ics").content)
    assert [(day, title.removeprefix("[Draft] ")) for day, title, _room in draft[:3]] == wanted
    found = api("GET", term_url + "agenda/?from=2027-03-01&to=2027-03-21")["results"]
    assert [(x["date"][5:], x["group"]) for x in found[:3]] == first
    coming, _heading, usual = client.get(address).text.partition("The usual week")
    assert "Group A" in coming
    assert "Group B" in usual


@pytest.mark.parametrize(
    ("groups", "weeks", "start"),
    [(2, "", march(8)), (3, "", march(1) - timedelta(14)), (2, "(weeks 1-8)", march(8))],
)
def test_a_corrected_first_day_leaves_each_group_its_dates(
    access, term, type_in, finish, publish, groups, weeks, start
):
    def coming():
        found = events(export(editions.draft(term), "ics").content)
        return [(day, title) for day, title, _room in found if day >= "03-08"]

    assert not type_in(split=f"{groups} weeks", meetings=f"Mon 8-10 {weeks}").faults
    finish(solves.start(access, term, solves.Options()))
    release, before, old = publish(term), coming(), snapshots.dates(term)
    settings = replace(terms.settings_of(term), dates=replace(old, start=start))
    assert renumbering.at_stake(term, old, settings.dates) == 1
    terms.change(access, term, settings, keep_dates=True)
    assert coming() == before
    type_in(students="35")
    assert coming() == before
    restore.restore(access, term, release)
    assert coming() == before


def test_a_real_week_and_an_outage_name_that_dates_group(access, signed_in, term, split, publish):
    split("weeks")
    publish(term)
    ((_name, index, room),) = held(term)
    day = march(8 + planned(term)["Big"].meetings[index].day)
    outage = shut(access, term, int(room[-1]), day)
    pages = (
        reverse("real-week", args=[term.pk]) + f"?date={day}",
        reverse("outage", args=[term.pk, outage.pk]),
        reverse("new-date-change", args=[term.pk, key(term, "Big", index), day]),
    )
    for page in pages:
        assert set(re.findall(r"Group [A-Z]", signed_in.get(page).text)) == {"Group B"}


def test_one_groups_date_is_cancelled_alone(api, term, term_url, split, publish):
    split("rooms")
    publish(term)
    change(term, "Big", march(1), cancelled=True)
    found = api("GET", term_url + "agenda/?from=2027-03-01&to=2027-03-01")["results"]
    assert [(x["group"], x["status"]) for x in found] == [("A", "cancelled"), ("B", "planned")]


def test_one_group_is_moved_on_the_grid_and_keeps_its_letter(api, term, term_url, split):
    split("rooms")
    (_name, _index, first), (_name, _index, second) = held(term)
    swap = [
        {"class": "Big", "from": {"meeting": n, "room": old}, "to": {"meeting": n, "room": new}}
        for n, (old, new) in enumerate([(first, second), (second, first)])
    ]
    api("POST", term_url + "timetable/moves/", {"moves": swap, "allow_clashes": False})
    found = {x.attendance: x.room for x in shown.lessons(timetables.draft(term))}
    assert found == {"Group A": second, "Group B": first}


def test_each_door_names_its_group(term, split):
    split("rooms")
    named = [("Group A" in page, "Group B" in page) for page in door_sheets(term)]
    assert sorted(named) == [(False, True), (True, False)]


def test_a_door_says_in_which_weeks_each_group_comes(term, split):
    split("weeks")
    text = " ".join(door_sheets(term))
    assert "Group A: Odd weeks" in text
    assert "Group B: Even weeks" in text


def test_restoring_a_release_brings_its_groups_back(access, term, split, type_in, publish):
    split("rooms")
    release = publish(term)
    before = snapshots.snapshot(term)
    type_in(split="")
    restore.restore(access, term, release)
    assert snapshots.snapshot(term) == before


@pytest.mark.parametrize(
    ("data", "text"),
    [
        (big(), "Split Big into 2 groups, on different meetings."),
        (big(["Mon"]), "Split Big into 2 groups, in separate rooms at once."),
        (big(["Mon"], seats=[20]), "Split Big into 2 groups that have the lab in alternate weeks."),
    ],
)
def test_the_split_that_costs_least_is_offered_before_a_new_lab(data, text):
    first, *others = find_fixes(solver.read_instance(data)).fixes
    assert (first.text, first.gain, first.exact) == (text, 1, True)
    assert [fix.changes[0].kind for fix in others] == ["room"]


def test_a_split_is_tried_and_adopted_like_any_fix(access, make_term, finish):
    term = make_term(big(lessons=2), name="Twice a week")
    finish(solves.start(access, term, solves.Options()))
    search = finish(fixes.start(access, term, solves.Options()))
    assert fixes.of_run(search)[0].gain == 2
    run = finish(scenarios.start(access, search, [0]))
    tried = scenarios.timetable(run, snapshots.snapshot(term))
    told = diff.between(timetables.draft(term), tried)
    assert sorted(x.after.attendance for x in told) == ["Group A"] * 2 + ["Group B"] * 2
    scenarios.adopt(access, run)
    assert held(term) == sorted(map(tuple, tried.assignments))
    edits.undo(access, term.changes.first())
    assert (planned(term)["Big"].students, held(term)) == (39, [])


def test_the_api_shows_the_whole_class_and_keeps_a_split_that_is_left_out(api, term, term_url):
    address = f"{term_url}classes/{keys(term, 'Big')[0]}/"
    body = api("PATCH", address, {"split": {"by": "rooms", "groups": 2}})
    assert (body["students"], body["lessons"], len(body["meetings"])) == (39, 1, 2)
    assert body["split"]["sizes"] == [20, 19]
    assert [each["day"] for each in body["split"]["meetings"]] == ["Mon", "Mon"]
    assert api("PUT", address, body) == body
    del body["split"]
    assert api("PUT", address, body | {"students": 30})["split"]["sizes"] == [15, 15]
    assert api("PATCH", address, {"split": None})["split"] is None
    assert list(api.refused("PATCH", address, {"split": {"by": "rooms", "groups": 1}})) == ["split"]

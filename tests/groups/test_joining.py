"""Joining classes, editing them while they are joined, and parting them."""

from dataclasses import replace

import pytest

import solver
from solver import InputError
from solver.model.problem import Meeting
from tests.fixtures import meeting
from tests.groups.conftest import held, instance, keys, pair, planned
from timetabling.services.catalog import changelog, classes, joining, terms
from timetabling.services.history import concurrent_edits, edits
from timetabling.services.planning import solves
from timetabling.services.timetable import snapshots


@pytest.fixture
def joint(access, term):
    return joining.join(access, term, keys(term, "A", "B"))[0]


def edit(access, term, code, **values):
    row = term.classes.get(code=code)
    klass = snapshots.of_class(term, row.pk).classes[0]
    classes.save(access, term, replace(klass, **values), row)


def test_a_joint_class_adds_its_members_up_and_counts_once(term, joint):
    klass = planned(term)["A + B"]
    assert list(planned(term)) == ["C", "A + B"]
    assert (klass.students, klass.lessons, klass.priority) == (32, 1, 3)
    assert (klass.name, klass.teachers) == ("Algebra / Bridging", ("Eva", "Rui"))
    assert [member.meetings[0].weeks for member in klass.members] == [None, {1, 2, 3}]
    assert held(term) == [("A + B", 0, "Lab 1")]


def test_joining_frees_the_room_that_two_classes_fought_over(access, make_term, finish):
    both = [{"id": code, "students": 9, "meetings": [meeting("Mon")]} for code in "AB"]
    term = make_term(instance(both, seats=[20]), name="2027.2")
    assert finish(solves.start(access, term, solves.Options())).progress["unplaced"] == 1
    joining.join(access, term, keys(term, "A", "B"))
    assert held(term) == [("A + B", 0, "Lab 1")]
    assert finish(solves.start(access, term, solves.Options())).progress["unplaced"] == 0


def test_undo_and_redo_of_joining_and_of_parting(access, term):
    apart = snapshots.snapshot(term)
    row, change = joining.join(access, term, keys(term, "A", "B"))
    together = snapshots.snapshot(term)
    undone = edits.undo(access, change)
    assert snapshots.snapshot(term) == apart
    edits.undo(access, undone)
    assert snapshots.snapshot(term) == together
    edits.undo(access, joining.part(access, term, row.pk))
    assert snapshots.snapshot(term) == together


def test_parted_members_are_as_they_were_and_the_first_keeps_the_room(access, term):
    before = keys(term, "A", "B")
    joining.part(access, term, joining.join(access, term, before)[0].pk)
    found = planned(term)
    assert keys(term, "A", "B") == before
    assert [(k.id, k.students, k.priority) for k in found.values()] == [
        ("A", 20, 0),
        ("B", 12, 3),
        ("C", 5, 0),
    ]
    assert held(term) == [("A", 0, "Lab 1")]


def test_the_history_names_the_joint_class_of_each_member(term, joint):
    (entry,) = changelog.entries(term, term.changes.all()[:1])
    assert entry.text == "Joined A + B"
    assert ("B", "joint", "", "A + B") in entry.lines


@pytest.mark.parametrize(
    ("codes", "cause"), [("AC", "their times differ"), ("A", "Choose from 2 to 50")]
)
def test_what_cannot_be_joined_is_refused(access, term, codes, cause):
    with pytest.raises(InputError, match=cause):
        joining.join(access, term, keys(term, *codes))
    assert list(planned(term)) == ["A", "B", "C"]


def test_a_joint_class_takes_in_a_third_but_a_member_is_not_joined_twice(access, term, joint):
    edit(access, term, "C", meetings=(Meeting(0, 480, 600),))
    with pytest.raises(InputError, match=r"already taught as part of A \+ B"):
        joining.join(access, term, keys(term, "A", "C"))
    row, _change = joining.join(access, term, keys(term, "A + B", "C"))
    assert row.pk == joint.pk
    assert {k.id: k.students for k in planned(term).values()} == {"A + B + C": 37}


def test_a_members_size_and_id_reach_the_joint_class(access, term, joint):
    edit(access, term, "B", id="B2", students=15)
    assert planned(term)["A + B2"].students == 35
    assert held(term) == [("A + B2", 0, "Lab 1")]
    with pytest.raises(InputError, match="Change the times there"):
        edit(access, term, "A", meetings=(Meeting(3, 480, 600),))


def test_an_edit_of_the_joint_class_reaches_each_member(access, term, joint):
    thursday = (Meeting(3, 480, 600),)
    edit(access, term, "A + B", meetings=thursday, teachers=("Rui", "Ivo"))
    first, second = planned(term)["A + B"].members
    assert (first.teachers, second.teachers) == (("Ivo",), ("Rui", "Ivo"))
    assert first.meetings == thursday
    assert second.meetings == (Meeting(3, 480, 600, frozenset({1, 2, 3})),)
    with pytest.raises(InputError, match="the students of its members, 32"):
        edit(access, term, "A + B", students=30)


def test_an_undo_cannot_alter_a_member_behind_its_joint_classs_back(access, term):
    edit(access, term, "B", students=15)
    resized = term.changes.first()
    joining.join(access, term, keys(term, "A", "B"))
    with pytest.raises(InputError, match="Part it first"):
        edits.undo(access, resized)
    assert planned(term)["A + B"].members[1].students == 15


def test_deleting_a_member_leaves_the_other_in_the_room(access, term, joint):
    classes.delete(access, term, term.classes.get(code="A"))
    assert list(planned(term)) == ["B", "C"]
    assert held(term) == [("B", 0, "Lab 1")]


def test_deleting_a_joint_class_takes_its_members_and_they_come_back_with_it(access, term, joint):
    before = snapshots.snapshot(term)
    since = edits.latest(access.unit)
    classes.delete_several(access, term, [joint.pk])
    assert [row.code for row in term.classes.all()] == ["C"]
    concurrent_edits.revive(access, term, concurrent_edits.Thing("class", joint.pk), since)
    assert snapshots.snapshot(term) == before


def test_a_copied_term_has_members_of_its_own(access, term, joint):
    settings = replace(terms.settings_of(term), name="Next")
    copy = terms.copy(access, term, settings, timetable=True)
    assert planned(copy) == planned(term)
    assert joint.members.count() == 2


def test_the_instance_format_carries_members_to_another_term(term, joint, make_term):
    written = solver.write_instance(snapshots.snapshot(term).problem)
    assert planned(make_term(written, name="Other")) == planned(term)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda k: k.update(students=31), "the students of its members, 32"),
        (lambda k: k["members"].pop(), "at least two"),
        (lambda k: k["members"][0].update(id="C"), "“C” is listed twice"),
        (lambda k: k["members"][0].update(meetings=[meeting("Fri")]), "their times differ"),
        (lambda k: k["members"][0].update(members=[{}]), "members of its own"),
    ],
)
def test_members_that_do_not_add_up_are_bad_input(term, joint, spoil, cause):
    written = solver.write_instance(snapshots.snapshot(term).problem)
    spoil(written["classes"][1])
    with pytest.raises(InputError, match=cause):
        solver.read_instance(written)


def test_joining_is_suggested_for_one_teacher_at_the_same_times_in_shared_weeks():
    def suggested(data):
        found = joining.suggestions(solver.read_instance(data))
        return [[klass.id for klass in some] for some in found]

    data = pair()
    assert suggested(data) == [["A", "B"]]
    data["classes"][0]["meetings"][0]["weeks"] = [4, 5]
    assert suggested(data) == []


def test_the_api_suggests_joins_edits_and_parts(api, term, term_url):
    members = keys(term, "A", "B")
    (body,) = api("GET", term_url + "joint-suggestions/")["results"]
    joint = api("POST", term_url + "joint-classes/", body, 201)
    assert (joint["id"], joint["members"]) == ("A + B", members)
    assert api("GET", term_url + "joint-classes/")["results"] == [joint]
    assert [x["id"] for x in api("GET", term_url + "classes/")["results"]] == ["C", "A + B"]
    member = api("PATCH", f"{term_url}classes/{members[1]}/", {"students": 10})
    assert member["joint"] == joint["key"]
    address = f"{term_url}classes/{joint['key']}/"
    assert api("PATCH", address, {"needs": ["linux"]})["students"] == 30
    assert list(api.refused("PATCH", address, {"students": 1})) == ["students"]
    api("DELETE", f"{term_url}joint-classes/{joint['key']}/", status=204)
    assert planned(term)["B"].needs == {"linux"}

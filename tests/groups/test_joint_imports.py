"""Joint classes through imports: made by them, and kept by them."""

import pytest

from tests.groups.conftest import held, keys, planned
from timetabling.exporters import export
from timetabling.services.catalog import joining
from timetabling.services.history import edits
from timetabling.services.publishing import editions
from timetabling.services.timetable import snapshots

HEAD = "class;students;schedule\n"
LISTED = "class;students;schedule;weeks;Cross-listed\nX;9;Fri 8-10;;Y\nY;8;Fri 8-10;1-4;X"


@pytest.fixture
def joint(access, term):
    return joining.join(access, term, keys(term, "A", "B"))[0]


def changed(preview):
    return {
        (item["id"], one["field"]): (one["before"], one["after"])
        for item in preview["classes"]["changed"]["items"]
        for one in item["fields"]
    }


def test_cross_listed_rows_become_members_with_their_own_dates(term, load):
    load(LISTED)
    klass = planned(term)["X + Y"]
    assert klass.students == 17
    assert [member.meetings[0].weeks for member in klass.members] == [None, {1, 2, 3, 4}]
    again = load(LISTED)["classes"]
    assert (again["same"], again["changed"]["count"], again["added"]["count"]) == (2, 0, 0)


def test_what_a_person_parted_stays_parted_when_the_same_file_comes_again(access, term, load):
    load(LISTED)
    joining.part(access, term, *keys(term, "X + Y"))
    load(LISTED)
    assert list(planned(term)) == ["A", "B", "C", "X", "Y"]
    load(LISTED, file_wins=True)
    assert list(planned(term)) == ["A", "B", "C", "X + Y"]


def test_a_joint_class_survives_a_file_that_lists_its_members_apart(access, term, joint, load):
    before = snapshots.snapshot(term)
    preview = load(HEAD + "A;25;Mon 8-10\nB;12;Mon 8-10 (weeks 1-3)\nC;5;Tue 8-10")
    assert changed(preview) == {("A", "students"): ("20", "25")}
    assert preview["classes"]["gone"]["count"] == 0
    assert planned(term)["A + B"].students == 37
    assert keys(term, "A + B") == [joint.pk]
    assert held(term) == [("A + B", 0, "Lab 1")]
    edits.undo(access, term.changes.first())
    assert snapshots.snapshot(term) == before


def test_members_whose_times_no_longer_agree_are_parted_and_the_preview_says_so(term, joint, load):
    preview = load(HEAD + "A;20;Thu 8-10")
    assert changed(preview)["B", "cross_listed"] == ("A", "")
    assert list(planned(term)) == ["A", "B", "C"]
    assert held(term) == [("B", 0, "Lab 1")]


def test_a_member_that_the_file_drops_can_be_deleted(term, joint, load):
    load.confirm(load.look(HEAD + "A;20;Mon 8-10"), delete_classes=True)
    assert [row.code for row in term.classes.all()] == ["A"]
    assert held(term) == [("A", 0, "Lab 1")]


def test_a_row_for_the_joint_class_itself_changes_all_its_members(term, joint, load):
    load(HEAD + "A + B;99;Wed 8-10")
    klass = planned(term)["A + B"]
    assert (klass.students, [member.meetings[0].day for member in klass.members]) == (32, [2, 2])


@pytest.mark.parametrize(("students", "told"), [(99, True), (32, False)])
def test_a_size_that_a_joint_class_cannot_take_is_pointed_out(joint, load, students, told):
    notices = load.look(HEAD + f"A + B;{students};Mon 8-10").preview["notices"]
    assert any("keep their sizes: “A + B”" in notice for notice in notices) == told


@pytest.mark.parametrize("format", ["xlsx", "instance"])
@pytest.mark.parametrize("language", ["en", "pt-br"])
def test_an_export_brings_its_joint_classes_to_a_new_term(term, joint, imported, format, language):
    assert planned(imported(term, format, language)) == planned(term)


def test_an_export_changes_nothing_in_its_own_term(term, joint, load):
    found = load(export(editions.draft(term), "xlsx").content)["classes"]
    assert (found["same"], found["changed"]["count"], found["gone"]["count"]) == (3, 0, 0)

import json

import pytest

from solver import InputError
from tests.teachers.conftest import TAUGHT_BY, taught, teachers_of
from timetabling.models import Change, Event
from timetabling.services.catalog import class_text, joining, teacher_contacts, teacher_edits
from timetabling.services.catalog.teachers import Directory
from timetabling.services.history import edits
from timetabling.services.timetable import snapshots

HEAD = "class,teacher,students,day,start,end\n"


def names(access):
    return [teacher.name for teacher in Directory(access.unit).everyone()]


def test_case_and_accents_make_no_second_teacher(access, term, edit, who):
    edit("E", teachers=("JOÃO",))
    assert who("joao") == who("João") != who("Rui")
    assert Directory(access.unit).spellings(who("joao")) == ["JOAO", "João", "JOÃO"]
    assert len(names(access)) == 4


def test_a_teachers_classes_are_in_natural_order(access, term, edit, who):
    edit("A", id="T10")
    edit("B", id="T2")
    classes = Directory(access.unit).classes(term)[who("João").pk]
    assert [row.code for row in classes] == ["T2", "T10"]


def test_a_rename_reaches_every_term_outlasts_an_import_and_is_undone(
    access, term, make_term, who, import_sheet
):
    other = make_term(taught(), name="2027.2")
    change = teacher_edits.rename(access, who("JOAO"), "João Lima")
    assert teachers_of(term)["B"] == teachers_of(other)["A"] == ["João Lima"]
    import_sheet(HEAD + "B,JOÃO,35,Mon,08:00,10:00\n")
    assert teachers_of(term)["B"] == ["João Lima"]
    edits.undo(access, change)
    assert teachers_of(term) == teachers_of(other) == TAUGHT_BY


def test_a_file_corrects_a_name_that_nobody_has_chosen(term, who, import_sheet):
    import_sheet(HEAD + "E,Ruí,15,Tue,08:00,10:00\n")
    assert teachers_of(term)["E"] == ["Ruí"]
    assert who("rui").name == "Ruí"


def test_a_merge_keeps_the_address_and_holds_for_files_and_cells(access, term, who, import_sheet):
    teacher_contacts.set_email(access, who("B. Reis"), "bia@example.org")
    change = teacher_edits.merge(access, who("B. Reis"), who("Bia Reis"))
    assert (who("B. Reis").name, who("Bia Reis").email) == ("Bia Reis", "bia@example.org")
    import_sheet(HEAD + "D,B. Reis,10,Tue,08:00,10:00\n")
    assert teachers_of(term)["D"] == ["Bia Reis"]
    problem = snapshots.snapshot(term).problem
    typed, _faults = class_text.Cells(term, problem).read(
        problem.classes[0], {"teachers": "b. reis"}
    )
    assert typed.teachers == ("Bia Reis",)
    edits.undo(access, change)
    assert teachers_of(term) == TAUGHT_BY
    assert (who("B. Reis").email, who("Bia Reis").email) == ("bia@example.org", "")


def test_a_namesake_stays_apart_when_the_class_is_imported_again(access, term, who, import_sheet):
    namesake, _change = teacher_edits.tell_apart(access, term, who("JOAO"), "João (Física)", ["B"])
    assert namesake == who("João (Física)") != who("João")
    term.classes.get(code="B").delete()
    import_sheet(HEAD + "B,João,35,Mon,08:00,10:00\nF,João,5,Wed,10:00,11:00\n")
    assert [teachers_of(term)[code] for code in "ABF"] == [["JOAO"], ["João (Física)"], ["JOAO"]]


def test_a_file_respells_a_teacher_only_if_it_has_all_their_classes(term, edit, import_sheet):
    edit("B", teachers=("JOAO",))
    import_sheet(HEAD + "B,João,35,Mon,08:00,10:00\n")
    assert [teachers_of(term)[code] for code in "AB"] == [["JOAO"]] * 2
    import_sheet(HEAD + "A,João,30,Wed,08:00,10:00\nB,João,35,Mon,08:00,10:00\n")
    assert [teachers_of(term)[code] for code in "AB"] == [["João"]] * 2


def test_a_joint_class_follows_a_member_that_is_told_apart(access, term, edit, who):
    edit("D", teachers=("Rui",))
    joining.join(
        access, term, list(term.classes.filter(code__in="DE").values_list("pk", flat=True))
    )
    teacher_edits.tell_apart(access, term, who("Rui"), "Rui II", ["E"])
    assert term.classes.filter(members__code="E").get().teachers == ["Rui", "Rui II"]


def test_a_wrong_merge_is_mended_by_telling_apart(access, term, who):
    teacher_edits.merge(access, who("Rui"), who("Bia Reis"))
    teacher_edits.tell_apart(access, term, who("Bia Reis"), "Rui", ["E"])
    assert teachers_of(term) == TAUGHT_BY
    assert who("Rui").name == "Rui"


def test_undoing_out_of_order_cannot_merge_two_teachers_into_each_other(access, term, edit, who):
    namesake, apart = teacher_edits.tell_apart(access, term, who("Rui"), "Rui II", ["E"])
    teacher_edits.merge(access, who("Rui"), namesake)
    with pytest.raises(InputError, match="has since been merged"):
        edits.undo(access, apart)
    assert who("Rui").name == "Rui II"


@pytest.mark.parametrize(
    ("name", "cause"),
    [("bia reis", "another teacher"), (" ", "empty"), ("A; B", "no “;”"), ("x" * 201, "at most")],
)
def test_a_bad_name_is_refused(access, term, who, name, cause):
    with pytest.raises(InputError, match=cause):
        teacher_edits.rename(access, who("Rui"), name)
    assert teachers_of(term) == TAUGHT_BY


def test_an_erased_address_is_nowhere(access, term, who):
    with pytest.raises(InputError, match="not an e-mail address"):
        teacher_contacts.set_email(access, who("Rui"), "rui@example.org\nBcc: x@example.org")
    teacher_contacts.set_email(access, who("Rui"), "rui@example.org")
    teacher_edits.merge(access, who("Rui"), who("JOAO"))
    teacher_edits.rename(access, who("JOAO"), "João Rui")
    teacher_contacts.set_email(access, who("JOAO"), "")
    kept = [access.unit.teachers, Change.objects.of(access.unit), Event.objects.of(access.unit)]
    assert "example.org" not in json.dumps([list(rows.values()) for rows in kept], default=str)

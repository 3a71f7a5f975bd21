"""Sheets with no sizes or no list of rooms, and what is doubted before anything is stored."""

import json

import pytest

from solver.model.problem import Room
from tests.importers.helpers import look, read, times, xlsx

HEAD = "class;students;schedule;room\n"


def rooms(reading):
    return {room.id: room.capacity for room in reading.problem.rooms}


def test_no_column_of_sizes_leaves_them_unknown():
    reading = read("class;schedule\nA;Mon 8-9")
    assert reading.problem.classes[0].students == 0
    assert "students" not in reading.class_fields["A"]
    assert "Sizes are unknown" in reading.warnings[0]


def test_several_empty_sizes_are_unknown_and_named():
    reading = read(HEAD + "A;9;Mon 8-9\nB;;Mon 8-9\nC;-;Mon 8-9\nD;?;Mon 8-9")
    assert [klass.students for klass in reading.problem.classes] == [9, 0, 0, 0]
    assert "“B”, “C”, “D”" in reading.warnings[0]


def test_the_rooms_that_classes_name_need_no_sheet():
    rows = "A;9;Mon 8-9;Lab 1\nB;20;Tue 8-9;LAB-1\nC;5;Mon 8-9;Lab 2\nD;5;Mon 8-9;A definir"
    reading = read(HEAD + rows)
    assert rooms(reading) == {"Lab 1": 20, "Lab 2": 5}
    assert reading.room_fields == {"Lab 1": frozenset(), "Lab 2": frozenset()}
    assert rooms(read(HEAD + rows, answers={"new-rooms": "leave"})) == {}


def test_named_rooms_take_their_building_and_seats_from_the_row():
    sheet = "turma;hora;bloco;sala;capacidade da sala\nA;seg 8-9;N;1;40\nB;seg 8-9;S;1;25"
    assert rooms(read(sheet)) == {"N 1": 40, "S 1": 25}


def test_a_term_that_has_rooms_gains_none_unasked():
    known = (Room(id="707 21", capacity=30),)
    sheet = HEAD + "A;9;Mon 8-9;707-21\nB;9;Mon 8-9;Annex"
    reading = read(sheet, rooms=known)
    assert [klass.meetings[0].was for klass in reading.problem.classes] == ["707 21", None]
    added = read(sheet, rooms=known, answers={"new-rooms": "add"})
    assert rooms(added) == {"707 21": 30, "Annex": 9}


def test_rooms_that_fit_no_meeting_are_not_added():
    found = look(HEAD + "A;9;Mon 8-9;L1, L2\nB;9;Tue 8-9;L3")
    assert rooms(found.reading) == {"L3": 9}
    assert "“L1, L2”" in found.notices[0]


def test_a_campus_is_no_room():
    assert rooms(read(HEAD + "".join(f"{name};9;Mon 8-9;Centro\n" for name in "ABC"))) == {}


def test_a_room_that_is_not_available_is_left_out():
    found = look("Sala;Lugares;Disponível\n1;9;Sim\n2;9;Não\n3;9;")
    assert [(room.id, room.features) for room in found.reading.problem.rooms] == [
        ("1", frozenset()),
        ("3", frozenset()),
    ]
    assert [(fault.severity, fault.row) for fault in found.faults] == [("skipped", 3)]


@pytest.mark.parametrize(
    "sheet",
    [
        "turma;horário;obs\nA;seg 8-9;\nB;seg 8-9;Turma cancelada",
        "turma;horário\nA;seg 8-9\nB;TURMA CANCELADA",
        "turma;horário;Turma cancelada\nA;seg 8-9;\nB;seg 8-9;X",
    ],
)
def test_a_cancelled_class_is_left_out(sheet):
    found = look(sheet)
    assert (list(times(found.reading)), found.errors) == (["A"], [])
    assert found.questions["cancelled"].rows[1][0] == "B"


@pytest.mark.parametrize(
    ("headers", "old", "new", "answer"),
    [("Período", "2026/2", "2027/1", "2027/1"), ("Ano;Semestre", "2027;1", "2027;2", "2027 2")],
)
def test_a_file_of_several_terms_asks_which(headers, old, new, answer):
    sheet = f"{headers};turma;horário\n{old};A;seg 8-9\n{new};A;ter 8-9\n{new};B;ter 8-9"
    waiting = look(sheet, usual_answers={"term": answer})
    assert (waiting.reading, waiting.questions["term"].answer) == (None, None)
    found = look(sheet, answers={"term": answer})
    assert times(found.reading) == {"A": ["Tue 08:00-09:00"], "B": ["Tue 08:00-09:00"]}
    assert (found.sheets[0].read, found.sheets[0].skipped) == (3, 1)


def test_a_programmes_stages_are_no_terms():
    assert "term" not in look("período;turma;horário\n1;A;seg 8-9\n2;B;seg 8-9").questions


def test_a_tab_for_each_programme_is_one_list():
    head, shared = ["Turma", "Alunos", "Horário"], ["A", 9, "seg 8-9"]
    book = xlsx(
        Artes=[head, shared], Letras=[head, shared, ["B", 9, "ter 8-9"], ["C", 9, "ter 8-9"]]
    )
    assert list(times(read(book))) == ["A", "B", "C"]
    assert list(times(read(book, answers={"tabs": "first"}))) == ["A"]


@pytest.mark.parametrize("listings", [("Also B 2", "See A 1", ""), ("X7", "X7", "X8")])
def test_cross_listed_rows_are_one_class_with_all_its_codes(listings):
    rows = (
        f"{code};9;Mon 8-9;{cell}"
        for code, cell in zip(("A 1", "B 2", "C 3"), listings, strict=True)
    )
    sheet = "\n".join(["code;students;schedule;Cross-listed", *rows])
    found = look(sheet)
    assert {k.id: k.students for k in found.reading.problem.classes} == {"A 1 + B 2": 18, "C 3": 9}
    assert (found.sheets[0].imported, found.sheets[0].merged) == (2, 1)
    assert len(times(read(sheet, answers={"cross-listed": "several"}))) == 3


def test_one_teacher_in_one_room_under_two_codes_is_asked_about():
    sheet = "class;teacher;schedule;room\nA;Eva;Mon 8-9;L1\nB;Eva;Mon 8-9;L1"
    assert list(times(read(sheet))) == ["A", "B"]
    assert list(times(read(sheet, answers={"cross-listed": "one"}))) == ["A + B"]


@pytest.mark.parametrize(
    ("rows", "key", "count"),
    [
        ("A;Eva;Mon;8-9;L1\nA;Rui;Tue;8-9;L1", "other-teachers", 2),
        ("A;Eva;Mon;8-9;L1\nA;Rui;Mon;8-9;L1", "other-teachers", 1),
        ("A;;Mon;8-9;L1\nA;;Mon;8-9;L2\nA;;Tue;8-9;L3", "other-rooms", 2),
    ],
)
def test_rows_of_a_code_that_differ_in_teacher_or_room_are_asked_about(rows, key, count):
    sheet = f"code;teacher;day;time;room\n{rows}"
    found = look(sheet)
    assert len(found.reading.problem.classes) == count
    assert [row[0] for row in found.questions[key].rows[:3]] == ["code", "A", "A"]
    other = "one" if count > 1 else "several"
    assert len(read(sheet, answers={key: other}).problem.classes) == 3 - count


def test_a_number_among_named_days_is_an_error():
    rows = (f"C{n};{day};8-9" for n, day in enumerate(["Mon", "Tue", "Wed", "Thu", "0"]))
    assert [error.value for error in look("\n".join(["class;day;time", *rows])).errors] == ["0"]


@pytest.mark.parametrize(
    ("header", "cells", "doubt"),
    [
        ("extra", ["Tue", "Fri"] * 2, "seems to hold days"),
        ("extra", ["14:00", "15:00"] * 2, "seems to hold times"),
        ("turma ingresso", ["2025.1", "2026.1"] * 2, "several terms"),
        ("extra", ["aulas quinzenais", ""] * 2, "how often"),
        ("extra", ["P1", "P2"] * 2, "tell sections apart"),
    ],
)
def test_an_ignored_column_that_looks_important_is_pointed_out(header, cells, doubt):
    rows = (f"A;9;Mon;{8 + n}-{9 + n};{cell}" for n, cell in enumerate(cells))
    found = look("\n".join([f"class;students;day;time;{header}", *rows]))
    (notice,) = found.notices
    assert doubt in notice
    assert f"“{header}”" in notice


def test_an_empty_weekday_is_pointed_out():
    (notice,) = look(HEAD + "".join(f"C{n};9;MTRF 8-9\n" for n in range(4))).notices
    assert notice.startswith("No class meets on Wednesday.")


def test_two_classes_in_a_room_at_once_are_pointed_out():
    listed = "room;capacity\nL1;9"
    (notice,) = look(HEAD + "A;9;Mon 8-10;L1\nB;9;Mon 9-11;L1", listed).notices
    assert "“L1”. The first has “A” and “B”" in notice
    assert look(HEAD + "A;9;Mon 8-10;L1\nB;9;Mon 10-11;L1", listed).notices == []


def test_a_need_that_differs_only_in_case_is_pointed_out_in_an_instance():
    meeting = {"day": "Mon", "start": "08:00", "end": "09:00"}
    instance = {
        "format": 1,
        "days": ["Mon"],
        "rooms": [{"id": "L", "capacity": 9, "features": ["Linux"]}],
        "classes": [{"id": "A", "students": 9, "needs": ["linux"], "meetings": [meeting]}],
    }
    (warning,) = read(json.dumps(instance)).warnings
    assert "“linux” and the feature “Linux”" in warning

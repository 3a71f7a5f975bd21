"""Sheets that could be misread without a word."""

import pytest

from tests.importers.helpers import UFBA, look, read, said, times

HEAD = "class;students;schedule\n"


@pytest.mark.parametrize(
    "sheet",
    [
        HEAD + "A;9;LX 8-10\nB;9;M 8-10",
        HEAD + "A;9;Lu/Mi 8-10\nB;9;Ma 8-10",
        "class;students;día;hora\nA;9;L,X;8-10\nB;9;M;8-10",
        "class;students;L;M;X;J;V;S;hora\nA;9;X;;X;;;;8-10\nB;9;;M;;;;;8-10",
    ],
)
def test_in_spanish_m_is_tuesday(sheet):
    assert times(read(sheet)) == {
        "A": ["Mon 08:00-10:00", "Wed 08:00-10:00"],
        "B": ["Tue 08:00-10:00"],
    }


def test_portuguese_initials_are_all_refused():
    assert [e.row for e in look(HEAD + "A;9;S 8-10\nB;9;T 8-10\nC;9;Q 8-10").errors] == [2, 3, 4]


@pytest.mark.parametrize(
    ("sheet", "key", "assumed", "other", "answered"),
    [
        (
            HEAD + "A;9;seg e qua 8h-9h e 14h-15h",
            "days-and-times",
            ["Mon 08:00-09:00", "Wed 14:00-15:00"],
            "all",
            ["Mon 08:00-09:00", "Mon 14:00-15:00", "Wed 08:00-09:00", "Wed 14:00-15:00"],
        ),
        (
            "class;students;schedule;weeks\nA;9;Mon 8-9;15",
            "weeks",
            ["Mon 08:00-09:00"],
            "week",
            ["Mon 08:00-09:00 w15"],
        ),
        (
            "class;students;day;time;status\nA;9;Mon;8-9;\nA;9;Tue;8-9;CANCELADA",
            "cancelled",
            ["Mon 08:00-09:00"],
            "keep",
            ["Mon 08:00-09:00", "Tue 08:00-09:00"],
        ),
    ],
)
def test_what_could_mean_two_things_is_asked(sheet, key, assumed, other, answered):
    found = look(sheet)
    assert found.questions[key].assumed
    assert times(found.reading) == {"A": assumed}
    assert times(read(sheet, answers={key: other})) == {"A": answered}


def test_rooms_listed_beside_codes_follow_their_order():
    sheet = "class;students;schedule;room\nA;9;642M1 3T1 2M5;L1, L2, L3, L4, L5"
    rooms = "room;capacity\n" + "\n".join(f"L{n};9" for n in range(1, 6))
    (klass,) = read(sheet, rooms, named_slots=UFBA).problem.classes
    assert {said([m])[0][:9]: m.was for m in klass.meetings} == {
        "Fri 07:00": "L1",
        "Wed 07:00": "L2",
        "Mon 07:00": "L3",
        "Tue 13:00": "L4",
        "Mon 10:40": "L5",
    }


def test_hours_with_a_clocks_minutes_are_refused():
    found = look("class;students;day;start;duration\nA;9;Mon;8:00;1.30\nB;9;Mon;8:00;1.5")
    assert [error.value for error in found.errors] == ["1.30"]
    assert times(found.reading) == {"B": ["Mon 08:00-09:30"]}


def test_an_odd_cell_among_ticks_is_no_feature():
    sheet = "sala;lugares;pcs\n1;9;25\n2;9;não\n3;9;quebrados"
    found = look(sheet, columns={"rooms": {"pcs": "features"}})
    assert [room.features for room in found.reading.problem.rooms] == [{"pcs"}, set()]
    assert [(error.column, error.value) for error in found.errors] == [("pcs", "quebrados")]


def test_unread_remarks_and_times_are_pointed_out():
    sheet = "[2027] Oferta\nturma;vagas;horario;extra\nA;9;2M12 (quinzenal);Qua 8h-10h"
    remark, column = look(sheet, named_slots=UFBA).notices
    assert "2M12 (quinzenal)" in remark
    assert "“extra” seems to hold times" in column


def test_a_joiner_stays_only_where_it_shows():
    reading = read(HEAD + "A\u200d1 \U0001f469\u200d\U0001f52c;9;Mon 8-9")
    assert list(times(reading)) == ["A1 \U0001f469\u200d\U0001f52c"]


def test_a_pin_that_cannot_be_read_is_not_dropped():
    rows = ["A;9;Mon 8-9;L1;x", "B;9;Mon 8-9;L1;maybe", "C;9;Mon 8-9;L9;x", "D;9;Mon 8-9;L1;não"]
    found = look("\n".join(["class;students;schedule;room;pinned", *rows]), "room;seats\nL1;9")
    assert [(error.row, error.column) for error in found.errors] == [(3, "pinned"), (4, "pinned")]
    assert [klass.meetings[0].pin for klass in found.reading.problem.classes] == ["L1", None]


@pytest.mark.parametrize(("turn", "clash"), [("even", False), ("odd", True), ("", True)])
def test_classes_that_take_turns_are_no_clash(turn, clash):
    head = "class;students;schedule;room;takes turns in\n"
    sheet = f"{head}A;9;Mon 8-10;Lab;odd\nB;9;Mon 8-10;Lab;{turn}"
    notices = look(sheet, "room;capacity\nLab;20").notices
    assert any("two classes at once" in notice for notice in notices) == clash

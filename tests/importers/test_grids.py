"""Timetables that are drawn, with classes in the cells. Every grid here is invented."""

import pytest
from django.core.management import CommandError, call_command
from hypothesis import given
from hypothesis import strategies as st

from solver.model.times import DAYS, clock
from tests.importers.helpers import UFBA, look, read, xlsx
from timetabling.notation.presets import NamedSlot


def plan(reading):
    return {
        klass.id: [
            f"{DAYS[m.day]} {clock(m.start)}-{clock(m.end)} {m.was or ''}".strip()
            for m in klass.meetings
        ]
        for klass in reading.problem.classes
    }


def drawn(text, *merges):
    """A tab, from lines of cells between bars. `¶` breaks a line inside a cell."""
    rows = [line.strip().replace("¶", "\n").split("|") for line in text.strip("\n").split("\n")]

    def fill(sheet):
        for merge in merges:
            sheet.merge_range(merge, "")
        for number, row in enumerate(rows):
            for column, cell in enumerate(row):
                if cell:
                    sheet.write_string(number, column, cell)

    return fill


def book(tabs):
    return xlsx(**{name: drawn(t) if isinstance(t, str) else t for name, t in tabs.items()})


WEEK = {
    "Redes": ["Mon 08:00-10:00 Sala 1", "Tue 09:00-10:00 Sala 2"],
    "Física": ["Mon 10:00-11:00 Sala 2"],
}
LAYOUTS = {
    "a tab for each room": {
        "Sala 1": "Horário|Seg|Ter\n8:00-9:00|Redes\n9:00-10:00|Redes\n10:00-11:00",
        "Sala 2": "Horário|Seg|Ter\n8:00-9:00\n9:00-10:00||Redes\n10:00-11:00|Física",
    },
    "a tab for each room, days down": {
        "Sala 1": "|8h|9h|10h\nSegunda|Redes|Redes\nTerça",
        "Sala 2": "|8h|9h|10h\nSegunda|||Física\nTerça||Redes",
    },
    "a tab for each day, rooms across": {
        "2ª feira": "|Sala 1|Sala 2\n08:00|Redes\n09:00|Redes\n10:00||Física",
        "3ª feira": "|Sala 1|Sala 2\n08:00\n09:00||Redes\n10:00",
    },
    "a tab for each day, rooms down": {
        "Lunes": "Aula|8-9|9-10|10-11\nSala 1|Redes|Redes|libre\nSala 2|-|-|Física",
        "Martes": "Aula|8-9|9-10|10-11\nSala 1\nSala 2||Redes",
    },
    "blocks under titles": {
        "Plan1": """
            Universidade do Vale
            Ocupação - Sala 1
            Início|Fim|Segunda-feira|Terça-feira
            08:00|09:00|Redes
            09:00|10:00|Redes

            Ocupação - Sala 2
            Início|Fim|Segunda-feira|Terça-feira
            09:00|10:00||Redes
            10:00|11:00|Física"""
    },
    "blocks side by side": {
        "Plan1": """
            |Sala 1||||Sala 2
            Hora|Seg|Ter||Hora|Seg|Ter
            8h às 9h|Redes|||9h às 10h||Redes
            9h às 10h|Redes|||10h às 11h|Física"""
    },
    "a block for each day, rooms across": {
        "Plan1": """
            SEGUNDA-FEIRA
            Horário|Sala 1|Sala 2
            08:00-10:00|Redes
            10:00-11:00||Física
            TERÇA-FEIRA
            Horário|Sala 1|Sala 2
            08:00-09:00
            09:00-10:00||Redes"""
    },
    "a block for each day, rooms down": {
        "Plan1": """
            Segunda|08:00-09:00|09:00-10:00|10:00-11:00
            Sala 1|Redes|Redes
            Sala 2|||Física
            Terça|08:00-09:00|09:00-10:00|10:00-11:00
            Sala 1
            Sala 2||Redes"""
    },
    "days and times down, rooms across": {
        "Plan1": """
            Dia|Horário|Sala 1|Sala 2
            Seg|08:00-09:00|Redes
            |09:00-10:00|"
            |10:00-11:00||Física
            Ter|08:00-09:00
            |09:00-10:00||Redes"""
    },
    "days as lines among the times": {
        "Plan1": """
            Horário|Sala 1|Sala 2
            Segunda
            08:00-10:00|Redes
            10:00-11:00||Física
            Terça
            08:00-09:00
            09:00-10:00||Redes"""
    },
    "rooms and times down, days across": {
        "Plan1": drawn(
            """
            Sala|Horário|L|M|X|J|V
            Sala 1|08:00-09:00|Redes
            |09:00-10:00
            Sala 2|09:00-10:00||Redes
            |10:00-11:00|Física""",
            *("A2:A3", "A4:A5", "C2:C3"),
        )
    },
    "days over rooms": {
        "Plan1": drawn(
            """
            Hora|Lunes||Martes
            |Sala 1|Sala 2|Sala 1|Sala 2
            08:00-09:00|Redes
            09:00-10:00|Redes|||Redes
            10:00-11:00||Física""",
            *("B1:C1", "D1:E1", "A1:A2"),
        )
    },
    "rooms over days": {
        "Plan1": """
            |Sala 1||Sala 2
            |Seg|Ter|Seg|Ter
            08:00-09:00|Redes
            09:00-10:00|Redes|||Redes
            10:00-11:00|||Física"""
    },
    "days over times": {
        "Plan1": drawn(
            """
            |Monday|||Tuesday
            Room|8 AM|9 AM|10 AM|8 AM|9 AM|10 AM
            Sala 1|Redes
            Sala 2|||Física||Redes""",
            "B3:C3",
        )
    },
    "rooms in the cells": {
        "Plan1": """
            |Seg 01/03|Ter 02/03
            1º - 08:00 - 09:00|Redes (Sala 1)
            2º - 09:00 - 10:00|Redes¶Sala 1|Redes - Sala 2
            3º - 10:00 - 11:00|Física¶Sala 2"""
    },
    "a column for each field": {
        "Plan1": """
            Horário|Segunda||Terça
            |Disciplina|Sala|Disciplina|Sala
            08:00-09:00|Redes|Sala 1
            09:00-10:00|Redes|Sala 1|Redes|Sala 2
            10:00-11:00|Física|Sala 2"""
    },
    "times in the cells": {
        "Plan1": """
            Sala|Segunda|Terça
            Sala 1|Redes 8h às 10h
            Sala 2|10:00-11:00 Física|09:00–10:00¶Redes"""
    },
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_however_the_week_is_drawn_it_reads_the_same(layout):
    reading = read(book(LAYOUTS[layout]))
    assert plan(reading) == WEEK
    assert sorted(reading.problem.room_by_id) == ["Sala 1", "Sala 2"]
    assert any("drawn grid" in warning for warning in reading.warnings)


def test_a_page_with_a_table_under_each_heading():
    table = "<h2>{}</h2><table><tr><th>Hora<th>Seg<th>Ter{}</table>"
    first = "<tr><td>08:00<td rowspan=2>Redes<td><tr><td>09:00<td>"
    second = "<tr><td>09:00<td><td>Redes<tr><td>10:00<td>Física<td>"
    page = "<html>" + table.format("Sala 1", first) + table.format("Sala 2", second)
    assert plan(read(page)) == WEEK


def one_cell(text):
    (klass,) = read(book({"A": f"|Seg|Ter\n08:00-10:00|{text}\n10:00-12:00"})).problem.classes
    return klass.id, klass.name, klass.teachers, klass.meetings[0].was, klass.students


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("QUI101¶Química I¶Ana Lima¶B204", ("QUI101", "Química I", ("Ana Lima",), "B204", 0)),
        ("QUI101 - Química - T2 (30 alunos)", ("QUI101-T2", "Química", (), None, 30)),
        ("Química (QUI101)¶Turma B¶Lab 3", ("QUI101-B", "Química", (), "Lab 3", 0)),
        ("Química - Profª. Ana / Rui - Sala 12", ("Química", "", ("Ana", "Rui"), "Sala 12", 0)),
        ("Laboratório de¶Química", ("Laboratório de Química", "", (), None, 0)),
        ("Prof. Ana Lima", ("Ana Lima", "", ("Ana Lima",), None, 0)),
    ],
)
def test_what_a_cell_holds(text, said):
    assert one_cell(text) == said


def test_a_slot_of_several_rows_and_a_legend():
    grid = """
        Hora|Lunes|Martes
        07:00-08:00|QUI 101|FIS 200
        |Química|Física
        08: 00-09:00|QUI101
        |Quimica
        |Firma del director"""
    reading = read(book({"Aula 3": grid}))
    assert plan(reading) == {
        "FIS 200": ["Tue 07:00-08:00 Aula 3"],
        "QUI 101": ["Mon 07:00-09:00 Aula 3"],
    }
    assert any("Firma del director” (B6)" in warning for warning in reading.warnings)


def test_a_short_break_is_inside_a_meeting_but_lunch_and_an_empty_slot_are_not():
    grid = """
        |Seg|Ter
        10:30|A|B
        11:00|A
        11:30|INTERVALO|B
        12:00|Almoço|Almoço
        1:00|A|B
        1:30|A"""
    assert plan(read(book({"A": grid}))) == {
        "A": ["Mon 10:30-11:30", "Mon 13:00-14:00"],
        "B": ["Tue 10:30-11:00", "Tue 11:30-12:00", "Tue 13:00-13:30"],
    }
    grid = "|Seg|Ter\n7:30-8:20|Redes\nINTERVALO\n8:40-9:30|Redes"
    assert plan(read(book({"A": drawn(grid, "A3:C3")}))) == {"Redes": ["Mon 07:30-09:30"]}


def test_another_teacher_or_two_rooms_at_once_is_another_class():
    grid = """
        |Sala 1|Sala 2
        08:00-09:00|Redes¶Prof. Ana|Redes¶Prof. Rui
        09:00-10:00|Monitoria|Monitoria"""
    reading = read(book({"Segunda": grid}))
    assert sorted(plan(reading)) == ["Monitoria", "Monitoria (2)", "Redes", "Redes (2)"]
    (doubt,) = (warning for warning in reading.warnings if "two rooms at once" in warning)
    assert doubt.endswith(": “Monitoria”.")


def test_the_weeks_of_cohorts_share_a_class_that_is_in_both():
    first = "|Seg|Ter\n08:00-10:00|Cálculo¶Sala 1|Ética¶Sala 9\n10:00-12:00"
    second = "|Seg|Ter\n08:00-10:00||Ética¶Sala 9\n10:00-12:00|Cálculo¶Sala 1"
    classes = read(book({"1º ano": first, "2º ano": second})).problem.classes
    assert {klass.id: klass.cohorts for klass in classes} == {
        "Cálculo - 1º ano": ("1º ano",),
        "Cálculo - 2º ano": ("2º ano",),
        "Ética": ("1º ano", "2º ano"),
    }


def test_bare_headings_are_rooms_unless_a_person_says_otherwise():
    content = book({"Seg": "|B1|B2\n08:00-09:00|Redes\n09:00-10:00||Física"})
    assert sorted(read(content).problem.room_by_id) == ["B1", "B2"]
    problem = read(content, answers={"grid-headings": "cohorts"}).problem
    assert (problem.rooms, [k.cohorts for k in problem.classes]) == ((), [("B2",), ("B1",)])


SHIFTS = """\
Salas,Manhã,,Noite,,Lugares
,Seg,Ter,Seg,Ter,
Bloco A
1,Redes,,,Física,40
2,,,,,25
Bloco B
1,,Ética,,,30
"""


def test_shifts_wait_for_their_times_and_the_margin_gives_seats_and_buildings():
    found = look(SHIFTS, answers={"time:manha": "cedo"})
    waiting = {key: q for key, q in found.questions.items() if q.answer is None}
    assert list(waiting) == ["time:manha", "time:noite"]
    assert "“cedo” is not a start and an end" in waiting["time:manha"].text
    reading = read(SHIFTS, answers={"time:manha": "8h às 12h", "time:noite": "19:00-22:30"})
    assert plan(reading) == {
        "Física": ["Tue 19:00-22:30 Bloco A 1"],
        "Redes": ["Mon 08:00-12:00 Bloco A 1"],
        "Ética": ["Tue 08:00-12:00 Bloco B 1"],
    }
    assert [(room.id, room.capacity, room.building) for room in reading.problem.rooms] == [
        ("Bloco A 1", 40, "Bloco A"),
        ("2", 25, "Bloco A"),
        ("Bloco B 1", 30, "Bloco B"),
    ]


PERIODS = "Lab 4 (24 lugares)\nAula,Seg,Ter,Qua\n1ª,Redes,,\n2ª,Redes,,\n3ª,,Física,\n"


def test_numbered_periods_take_the_slots_that_the_term_has_by_those_names():
    slots = tuple(NamedSlot(str(n), 420 + 60 * n, 470 + 60 * n) for n in (1, 2, 3))
    reading = read(PERIODS, named_slots=slots)
    assert plan(reading) == {
        "Física": ["Tue 10:00-10:50 Lab 4"],
        "Redes": ["Mon 08:00-09:50 Lab 4"],
    }
    assert reading.problem.rooms[0].capacity == 24


def test_convert_says_that_it_is_a_grid_and_takes_the_times(tmp_path, capsys):
    path = tmp_path / "mapa.csv"
    path.write_text(PERIODS)
    with pytest.raises((CommandError, SystemExit)) as refusal:
        call_command("convert", path)
    said = str(refusal.value) + capsys.readouterr().err
    assert "drawn grid with no clock times" in said
    assert '--times "3=HH:MM-HH:MM"' in said
    call_command("convert", path, *(f"--times={n}={6 + n}h-{7 + n}h" for n in (1, 2, 3)))
    assert '"start": "09:00"' in capsys.readouterr().out


def test_slot_codes_need_their_table():
    grid = "Sala 5\n,Seg,Ter\nM1,Redes,\nM2,Redes,\nT1,,Física\n"
    assert look(grid).questions["slots"].answer is None
    week = {"Física": ["Tue 13:00-13:55 Sala 5"], "Redes": ["Mon 07:00-08:50 Sala 5"]}
    assert plan(read(grid, answers={"slots": "ufba"})) == week
    (error,) = look(grid + "N7,Ética,", named_slots=UFBA).errors
    assert (error.row, error.column, error.value) == (6, "B", "Ética")


def test_a_grid_that_names_no_day_asks_for_it():
    grid = "Sala,08:00-09:00,09:00-10:00\nB1,Redes,Redes\nB2,,\n"
    assert look(grid).questions["day:1.csv"].answer is None
    assert plan(read(grid, answers={"day:1.csv": "Thu"})) == {"Redes": ["Thu 08:00-10:00 B1"]}


def test_an_error_in_a_grid_names_its_cell():
    grid = ",Seg,Ter\n08:00-09:00,Redes,#REF!\n09:00-10:00,Redes,\n"
    (error,) = look(grid).errors
    assert (error.row, error.column, error.value) == (2, "C", "#REF!")
    assert list(plan(read(grid, skip_errors=True))) == ["Redes"]


def test_a_sheet_of_rooms_gives_the_seats_and_a_list_goes_before_its_grids():
    tabs = LAYOUTS["a tab for each room"] | {"Salas": "Sala|Capacidade\nSala 1|20\nSala 2|35"}
    reading = read(book(tabs))
    assert (plan(reading), [room.capacity for room in reading.problem.rooms]) == (WEEK, [20, 35])
    listed = book(tabs | {"Lista": "Turma|Alunos|Horário\nT1|9|Sex 8h-10h"})
    assert list(plan(read(listed))) == ["T1"]
    only = {"1.csv [Sala 1]": "classes"}
    assert plan(read(listed, roles=only)) == {"Redes": ["Mon 08:00-10:00 Sala 1"]}


def test_a_tab_for_each_term_is_not_one_week():
    grid = "|Seg|Ter\n08:00-09:00|{}\n09:00-10:00"
    content = book({"2027.1": grid.format("Redes"), "2026.2": grid.format("Física")})
    assert list(plan(read(content))) == ["Redes"]


@pytest.mark.parametrize(
    "sheet",
    [
        "Turma,Seg,Ter,Qua\nA,08:00-10:00,,08:00-10:00\nB,,8h-10h Sala 3,\n",
        "Turma,Horário,Seg,Ter,Qua\nA,08:00-10:00,x,,x\nB,10:00-12:00,,x,\n",
        "Dia,Horário,Disciplina,Sala\nSeg,08:00-10:00,Redes,B1\nSeg,10:00-12:00,Física,B2\n",
        "Seg,08:00,10:00,MAT101,B1\nSeg,10:00,12:00,MAT102,B2\nTer,08:00,10:00,MAT103,B1\n",
        "Sala,Capacidade,Bloco\nD3-01,40,D3\nD3-02,40,D3\nD3-04,43,D3\nD3-05,43,D3\n",
    ],
)
def test_a_list_is_not_taken_for_a_grid(sheet):
    assert "drawn" not in look(sheet).questions


WORDS = ["", "", "Seg", "Ter", "Qua", "08:00", "9h-10h", "M1", "2M12", "Tarde", "1", "2ª", "24:00"]
WORDS += ["Sala 1", "B2", "Bloco A", "Sala:", "Lugares", "Redes", "Prof. Ana", "#N/A", "idem", "-"]


@given(
    st.sampled_from(["", ",Seg,Ter\n", "Seg,B1,B2\n8h,A\n9h,,B\n", "Sala,8-9,9-10\n"]),
    st.lists(st.lists(st.sampled_from(WORDS), max_size=5), max_size=7),
)
def test_any_drawing_gives_a_result_or_an_error(top, rows):
    found = look(top + "\n".join(map(",".join, rows)), named_slots=UFBA)
    assert found.reading or found.errors

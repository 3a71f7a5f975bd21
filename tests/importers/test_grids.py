"""Timetables that are drawn, with classes in the cells. Every grid here is invented."""

import pytest
from django.core.management import CommandError, call_command
from hypothesis import given
from hypothesis import strategies as st

from tests.importers.drawing import book, drawn, plan
from tests.importers.helpers import UFBA, look, read
from tests.importers.test_grid_layouts import LAYOUTS, WEEK
from timetabling.notation.presets import NamedSlot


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
        (
            "Disciplina: Química¶Professor: Ana¶Turma: 1",
            ("Química-1", "Química", ("Ana",), None, 0),
        ),
        ("Química [verde_2]", ("Química", "", (), "verde_2", 0)),
        ("['QUI101', '1B303']", ("QUI101", "", (), "1B303", 0)),
        ("1881-QUI61500", ("1881", "QUI61500", (), None, 0)),
        ("2080-6", ("2080-6", "", (), None, 0)),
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
        08: 00 - 09-00|QUI101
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
        10:30|Arte|Bases
        11:00|Arte
        11:30|INTERVALO|Bases
        12:00|Almoço|Almoço
        1:00|Arte|Bases
        1:30|Arte"""
    assert plan(read(book({"A": grid}))) == {
        "Arte": ["Mon 10:30-11:30", "Mon 13:00-14:00"],
        "Bases": ["Tue 10:30-11:00", "Tue 11:30-12:00", "Tue 13:00-13:30"],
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


def test_rooms_as_lines_among_the_days_and_times_with_stray_seconds():
    grid = ",08:30:48,09:00:48,09:30:48\nAULA 2A (15 alumnos)\nLUNES,Redes,Redes\nMARTES\n"
    reading = read(grid + ",AULA 2B\nLUNES\nMARTES,,,02/05 - Examen\n")
    assert list(plan(reading).values()) == [
        ["Tue 09:30-10:00 AULA 2B"],
        ["Mon 08:30-09:30 AULA 2A"],
    ]
    assert [room.capacity for room in reading.problem.rooms] == [15, 0]
    assert any("read as every week: “02/05 - Examen”" in line for line in reading.warnings)


def test_a_name_that_comes_back_too_often_is_doubted():
    grid = ",Seg,Ter,Qua\n08:00-09:00,Redes,Redes,Redes\n14:00-15:00,Redes,Redes,{}\n"
    assert not any("several classes" in line for line in read(grid.format("")).warnings)
    assert any("several classes" in line for line in read(grid.format("Redes")).warnings)


def test_a_sheet_of_rooms_may_leave_out_the_word_for_room():
    grid = "Aula 12\n,Seg,Ter\n08:00-09:00,Redes,\n09:00-10:00,,\n"
    assert plan(read(grid, "Aula,Capacidad\n12,30")) == {"Redes": ["Mon 08:00-09:00 12"]}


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


def test_the_size_of_grids_is_limited(monkeypatch):
    content = book(LAYOUTS["a tab for each room"])
    monkeypatch.setattr("timetabling.importers.files.limits.DRAWN_CELLS", 24)
    assert not look(content).errors
    monkeypatch.setattr("timetabling.importers.files.limits.DRAWN_CELLS", 23)
    assert "limit of 23 cells" in look(content).errors[0].cause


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
        "Bloque,Clave,Estado\nLunes 8-9,X1,Y1\nsin hora,X2,Y2\n"
        "Martes 8-9,X3,Y3\nLunes 9-10,X4,Y4\n",
        ",Seg,Ter\n08:00-09:00,M,\n09:00-10:00,M,N\n",
        "Sala,Capacidade,Bloco\nD3-01,40,D3\nD3-02,40,D3\nD3-04,43,D3\nD3-05,43,D3\n",
    ],
)
def test_a_list_is_not_taken_for_a_grid(sheet):
    assert "drawn" not in look(sheet).questions


WORDS = ["", "", "Seg", "Ter", "Qua", "08:00", "9h-10h", "M1", "2M12", "Tarde", "1", "2ª", "24:00"]
WORDS += ["Sala 1", "B2", "Bloco A", "Sala:", "Lugares", "Redes", "Prof. Ana", "#N/A", "idem", "-"]


@given(
    st.sampled_from(["", ",Seg,Ter\n", "Seg,B1,B2\n8h,Arte\n9h,,Bases\n", "Sala,8-9,9-10\n"]),
    st.lists(st.lists(st.sampled_from(WORDS), max_size=5), max_size=7),
)
def test_any_drawing_gives_a_result_or_an_error(top, rows):
    found = look(top + "\n".join(map(",".join, rows)), named_slots=UFBA)
    assert found.reading or found.errors

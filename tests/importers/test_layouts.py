"""Columns for each weekday or meeting, web pages, and what Ensala's own exports hold."""

from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver.model.problem import Room, Term
from tests.importers.helpers import UFBA, look, read, said, times, xlsx
from timetabling.importers.storing.matching import ids_in_term
from timetabling.notation.cells import read_list, write_list


@pytest.mark.parametrize(
    "sheet",
    [
        "Turma;Vagas;Segunda;Terça;Quarta\nA;9;7h-8h50;;07:00-08:50 / 13:00-13:55",
        'Turma;Vagas;2ª feira;3ª feira;4ª feira\nA;9;M12;-;"M12\nT1"',
        "Turma;Vagas;SEG;TER;QUA\nA;9;M12;;M12 T1",
        "class,students,M,T,W,R,F,time\nA,9,M,,W,,,7:00-8:50\nA,9,,,W,,,1:00-1:55 PM",
        "class,students,Mon,Wed,start,end\nA,9,X,x,7:00,8:50\nA,9,N,Y,13:00,13:55",
    ],
)
def test_a_column_for_each_weekday(sheet):
    (klass,) = read(sheet, named_slots=UFBA).problem.classes
    assert said(klass.meetings) == ["Mon 07:00-08:50", "Wed 07:00-08:50", "Wed 13:00-13:55"]
    assert not klass.needs


@pytest.mark.parametrize(
    ("sheet", "cause"),
    [
        ("class,students,M,T,W,T,time\nA,9,,,,X,8-10", "no other column names"),
        ("class,students,Mon,Wed\nA,9,8-10 or Fri,", "expected days and times"),
        ("class,students,Mon,Wed\nA,9,x,8-10", "expected times"),
        ("class,students,Mon,Wed\nA,9,F,8-10", "expected times"),
        ("class,students,Mon,Wed\nA,9,Fri 8-10,", "expected times"),
        ("class,students,Mon,Wed\nA,9,8-10 then M12,", "expected days and times"),
    ],
)
def test_weekday_columns_are_never_half_read(sheet, cause):
    found = look(sheet, named_slots=UFBA)
    assert cause in found.errors[0].cause


@pytest.mark.parametrize(
    "sheet",
    [
        "Turma;Vagas;Dia 1;Horário 1;Dia 2;Hora 2;Dia 3;Hora 3\nA;9;seg;7h-8h50;-;;qua;13h-14h50",
        "Turma;Vagas;Horário 1;Horário 2\nA;9;2M12;4T12",
        "class,students,day,start,end,day,start,end\nA,9,2,7:00,8:50,4,13:00,14:50",
        "class,students,day1,day2,start1,start2,duration\nA,9,Mon,Wed,7:00,13:00,1h50",
    ],
)
def test_columns_for_each_meeting(sheet):
    reading = read(sheet, named_slots=UFBA)
    assert times(reading) == {"A": ["Mon 07:00-08:50", "Wed 13:00-14:50"]}
    assert any("starts another meeting" in warning for warning in reading.warnings)


def test_each_meeting_has_its_own_room_weeks_and_faults():
    sheet = """class,students,time,day 1,weeks 1,room 1,day 2,weeks 2,room 2
A,9,8-10,Mon,1-4,Big,Tue,,Small
B,9,8-10,,,,Wed,5-6,Small
C,9,8-10,Mon,,,Someday,,
D,9,,,,,,,"""
    rooms = "room,capacity\nBig,9\nSmall,9"
    assert [(f.severity, f.row, f.column, f.value) for f in look(sheet, rooms).faults] == [
        ("error", 4, "day 2", "Someday"),
        ("skipped", 5, "time", ""),
    ]
    reading = read(sheet, rooms, skip_errors=True)
    assert times(reading) == {
        "A": ["Mon 08:00-10:00 w1-4", "Tue 08:00-10:00"],
        "B": ["Wed 08:00-10:00 w5-6"],
    }
    held = [meeting.was for klass in reading.problem.classes for meeting in klass.meetings]
    assert held == ["Big", "Small", "Small"]


@pytest.mark.parametrize(
    ("cells", "answers", "first"),
    [
        (["Silva, Ana|Costa, Rui", "Lee, Bo", "Staff"], {}, ("Silva, Ana", "Costa, Rui")),
        (["Ana, Rui", "Eva", "Bo"], {}, ("Ana", "Rui")),
        (["Ana, Rui", "Eva, Bo", "Eva, Rui"], {"names": "list"}, ("Ana", "Rui")),
        (["Silva, Ana"], {"names": "surname"}, ("Silva, Ana",)),
    ],
)
def test_a_comma_in_a_teachers_name(cells, answers, first):
    rows = (f"C{number};9;Mon 8-10;{cell}" for number, cell in enumerate(cells))
    found = look("\n".join(["class;students;schedule;teacher", *rows]), answers=answers)
    assert found.reading.problem.classes[0].teachers == first
    assert "names" in found.questions


def test_a_web_page_saved_as_xls():
    head = "<tr><th>Turma<th>Docente<th>Vagas<th>Dia<th>Hor&aacute;rio"
    page = f"""<html><style>td {{}}</style><body><table><tr><td>
      <table>{head}
        <tr><td rowspan=2>A &amp;
            B</td><td rowspan="2">Ana<br>Rui</td><td rowspan=2>9<td>Seg<td>8h-10h
        <tr><td>Ter</td><td><b>10h</b>-12h<script>1</script></td></tr></table>
      <table>{head}<tr><td colspan=2>Cê<td>&nbsp;7<td>Sex<td>14h-16h</table></td></tr></table>"""
    reading = read(page.encode("cp1252"))
    assert times(reading) == {
        "A & B": ["Mon 08:00-10:00", "Tue 10:00-12:00"],
        "Cê": ["Fri 14:00-16:00"],
    }
    assert [(c.teachers, c.students) for c in reading.problem.classes] == [
        (("Ana", "Rui"), 9),
        ((), 7),
    ]


PIECES = "<table> </table> <tr> <td> </td> <td rowspan=9> <th colspan=999999> <![x <!-- &# sala , 1"


@given(st.lists(st.sampled_from([*PIECES.split(), "capacidade"]), max_size=25))
def test_any_page_gives_a_result_or_an_error(pieces):
    found = look("<html>" + " ".join(pieces))
    assert found.reading or found.errors


ROWS = ["MAT1,30,Ana,Mon 8-10", "MAT1,20,Rui,Tue 8-10", "MAT1,25,Eva,Wed 8-10"]


def sections(*rows):
    return read("\n".join(["code,students,teacher,schedule", *rows]))


@given(st.permutations(ROWS))
def test_numbered_ids_do_not_follow_the_order_of_rows(rows):
    students = {klass.id: klass.students for klass in sections(*rows).problem.classes}
    assert students == {"MAT1": 30, "MAT1 (2)": 20, "MAT1 (3)": 25}


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (ROWS[2:], {"Eva": "MAT1 (3)"}),
        (
            ["mat1,9,Ivo,Mon 7-8", *ROWS],
            {"Ivo": "mat1", "Ana": "MAT1", "Rui": "MAT1 (2)", "Eva": "MAT1 (3)"},
        ),
        (
            ["MAT1,9,Ivo,Mon 7-8", "MAT1,30,Ana,Fri 8-10", "MAT1,21,Rui,Tue 8-10", ROWS[2]],
            {"Ivo": "MAT1 (4)", "Ana": "MAT1", "Rui": "MAT1 (2)", "Eva": "MAT1 (3)"},
        ),
    ],
)
def test_classes_of_one_code_keep_their_ids_in_a_term(rows, expected):
    new = sections(*rows)
    ids = ids_in_term(new.problem.classes, new.codes, sections(*ROWS).problem.classes)
    assert {klass.teachers[0]: ids[klass.id] for klass in new.problem.classes} == expected


@pytest.mark.parametrize("footer", ["", "Total;;18;"])
def test_a_footer_does_not_change_the_ids(footer):
    sheet = f"Turma;Disciplina;Vagas;Horário\nA;Lógica;9;seg 8-10\nB;Redes;9;ter 8-10\n{footer}"
    assert list(times(read(sheet))) == ["Lógica-A", "Redes-B"]


def test_a_known_room_keeps_its_id():
    known = Room(id="101", capacity=9, building="North"), Room(id="LAB 1", capacity=9)
    sheet = "room,building,capacity\n101,North,10\n101,South,20\nLab 1,,30"
    rooms = read(sheet, rooms=known).problem.rooms
    assert {room.id: room.capacity for room in rooms} == {"101": 10, "South 101": 20, "LAB 1": 30}


def test_a_guard_against_formulas_is_undone():
    rows = "'=1+1,'-x,9,Mon 8-10\n''@b,'tis,9,Mon 8-10"
    classes = read(f"class,name,students,schedule\n{rows}").problem.classes
    assert [(c.id, c.name) for c in classes] == [("=1+1", "-x"), ("'@b", "'tis")]


@given(st.lists(st.text('a ,;|"-', min_size=1).map(lambda t: " ".join(t.split())), unique=True))
def test_a_written_list_reads_back(items):
    items = [item for item in items if item]
    assert list(read_list(write_list(items))) == items


def test_a_workbook_with_all_that_a_term_has():
    headers = "Class,Students,Rooms allowed,Schedule,Current room,Pinned,Priority,Preferred days"
    settings = "First day,Last day,Time zone,Holidays,Overfill,Days,Slots"
    book = xlsx(
        Lessons=[["Class", "Students", "Schedule"], ["wrong", 1, "Mon 8-9"]],
        Rooms=[["Room", "Capacity", "Closed"], ["L, 1", 9, "Friday 07:00-12:00 (weeks 1-2)"]],
        Classes=[
            headers.split(","),
            ["A", 9, '"L, 1"', "Mon 8-9", "L, 1", "X", 2, "Monday; Friday"],
            ["B", 9, "-", "Mon 8-9"],
        ],
        Term=[
            settings.split(","),
            ["2027-03-01", "2027-07-03", "UTC", "2027-04-21", 10, "Monday", "M1 8-9; 9:00-10:00"],
        ],
    )
    reading = read(book)
    problem, (a, b) = reading.problem, reading.problem.classes
    assert (a.rooms, a.meetings[0].pin, a.priority) == ({"L, 1"}, "L, 1", 2)
    assert (a.preferred_days, b.rooms) == ({0, 4}, frozenset())
    assert said(problem.rooms[0].closed) == ["Fri 07:00-12:00 w1-2"]
    assert reading.named_slots == (("M1", 480, 540), ("", 540, 600))
    assert (problem.days, problem.overfill_percent) == ((0,), 10)
    assert problem.term == Term(
        start=date(2027, 3, 1), end=date(2027, 7, 3), timezone="UTC", holidays=(date(2027, 4, 21),)
    )

from datetime import date

import pytest

from solver import InputError
from solver.model.problem import Room, Term
from tests.importers.helpers import UFBA, look, read, times

LABS = "room,capacity,features\nLAB 1,30,Linux\nLAB 2,20,"
MON_WED = ["Mon 08:00-10:00", "Wed 08:00-10:00"]


def test_every_field_of_the_plain_sheet():
    reading = read(
        "class,name,teacher,students,lessons,needs,rooms,weeks,day,start,end\n"
        "A,Logic,Ana;Bia,28,1,linux,lab 1|LAB 2,1-2,Wed,07:00,08:50\n"
        "A,,Caio,,,,,1-2,Wed,08:50,09:45\n"
        "A,Logic,Ana,28,1,,,,Mon,07:00,08:50\n",
        LABS,
    )
    (klass,) = reading.problem.classes
    assert times(reading) == {"A": ["Mon 07:00-08:50", "Wed 07:00-09:45 w1-2"]}
    assert (klass.name, klass.students, klass.lessons) == ("Logic", 28, 1)
    assert klass.teachers == ("Ana", "Bia", "Caio")
    assert (klass.needs, klass.rooms) == ({"Linux"}, {"LAB 1", "LAB 2"})
    assert reading.warnings == ()


@pytest.mark.parametrize(
    "sheet",
    [
        "CÓDIGO;Nº de alunos;Dias da semana;Horário\nA;9;SEG,QUA;8h às 10h",
        "Clave;Alumnos;Día;Hora de inicio;Hora de fin\nA;9;lunes y miércoles;8.00;10.00",
        "courseCode;Enrollment;Days;Start Time;End Time\nA;9;MW;8:00 AM;10:00 AM",
        "class;students;day;start;duration\nA;9;2ª feira;8h;2h\nA;9;4ª-feira;0800;120 min",
        "class;students;start;end\nA;9;Mon 08:00;10:00\nA;9;Wed 08:00;10:00",
        "class;students;day;start;end\nA;9;Mon,Wed;08:00,08:00;10:00,10:00",
        "class;students;day;start;end\nA;9;Mon;08:00;10:00\n;;Wed;08:00;10:00",
        "class;students;time;duration\nA;9;MW 8:00 AM;2:00",
        "class;code;students;schedule\nA;MAT1;9;MW 8-10",
        "class;students;schedule\nA;9;Mon 8-10\nA;9;Wed 8-10",
        "class;students;day;time\nA;9;2.0;das 8h às 10h\nA;9;4.0;08:00-09:00 09:00-10:00",
        "class;students;day;time\nA;9;2,4;08:00-10:00",
        "class;students;schedule\nA;9;Seg-Qua 8-10",
    ],
)
def test_spellings(sheet):
    assert times(read(sheet)) == {"A": MON_WED}


def test_parallel_lists_and_their_lab_meetings():
    sheet = 'code,students,day,time,type\nA,9,"SEG,SEX","13:00-15:00,08:00-10:00","T,P"'
    assert times(read(sheet)) == {"A": ["Mon 13:00-15:00", "Fri 08:00-10:00"]}
    assert times(read(sheet, columns={"classes": {"type": "kind"}})) == {"A": ["Fri 08:00-10:00"]}


def test_a_class_repeated_for_each_teacher_is_one():
    sheet = "codigo,docente,vagas,horario\nA,Ana,9,24M12\nA,Bia,9,24M12"
    assert [c.teachers for c in read(sheet, named_slots=UFBA).problem.classes] == [("Ana", "Bia")]


def test_a_code_with_other_sections_or_times_is_several_classes():
    sections = "codigo,turma,vagas,horario\nA,T01,9,2M1\nA,T02,9,2M1\nB,T01,9,2M1"
    assert list(times(read(sections, named_slots=UFBA))) == ["A-T01", "A-T02", "B-T01"]
    repeats = "codigo,vagas,horario\nA,9,2M1\nA,9,3M1\nA (2),9,4M1"
    assert list(times(read(repeats, named_slots=UFBA))) == ["A", "A (3)", "A (2)"]
    joined = read(repeats, named_slots=UFBA, answers={"other-times": "one"})
    assert times(joined)["A"] == ["Mon 07:00-07:55", "Tue 07:00-07:55"]


def test_a_short_section_goes_with_the_course_name():
    sheet = (
        "disciplina,turma,turno,alunos,horario\nFísica,A,Noite,9,Seg 8-10\nArte,A,Noite,9,Seg 8-10"
    )
    assert list(times(read(sheet))) == ["Física-A", "Arte-A"]


def test_the_same_slot_in_disjoint_dates_does_not_clash():
    reading = read(
        "class,students,schedule\n"
        "A,9,2M12 (01/03/2027 - 27/03/2027)\nB,9,2M12 (29/03/2027 - 30/04/2027)",
        named_slots=UFBA,
    )
    assert times(reading) == {"A": ["Mon 07:00-08:50 w1-4"], "B": ["Mon 07:00-08:50 w5-9"]}
    assert reading.problem.term == Term(start=date(2027, 3, 1), end=date(2027, 4, 30))


def test_a_row_for_each_date_and_the_current_timetable():
    reading = read(
        "class,students,date,start,end,room\n"
        "A,9,15/03/2027,8:00,10:00,LAB 1\nA,9,01/03/2027,8:00,10:00,lab 1\n"
        "A,9,08/03/2027,8:00,10:00,LAB 2\nA,9,,8:00,10:00,",
        LABS,
        term=Term(start=date(2027, 2, 24), end=date(2027, 6, 1)),
    )
    assert times(reading) == {"A": ["Mon 08:00-10:00 w2, 4", "Mon 08:00-10:00 w3"]}
    assert [meeting.was for meeting in reading.problem.classes[0].meetings] == ["LAB 1", "LAB 2"]
    assert any("row 5" in line and "no date" in line for line in reading.warnings)


def test_dates_with_other_needs_are_another_class():
    reading = read(
        "class,students,date,time,needs\nA,9,2027-03-01,8-10,linux\nA,9,2027-03-08,8-10,Sem sala"
    )
    assert [(c.id, c.lessons) for c in reading.problem.classes] == [("A", 1), ("A (2)", 0)]


@pytest.mark.parametrize(
    "sheet",
    [
        "turma,alunos,horario,inicio,fim\nA,9,Ter 8-10,01/03/2027,17/03/2027",
        "turma,alunos,horario,período\nA,9,Ter 8-10,01/03/2027 a 17/03/2027",
        "turma,alunos,horario\n" + "".join(f"A,9,{day}/03/2027 8-10\n" for day in (2, 9, 16)),
    ],
)
def test_dates_become_weeks(sheet):
    assert times(read(sheet)) == {"A": ["Tue 08:00-10:00 w1-3"]}


def test_a_time_off_the_grid_is_never_rounded():
    reading = read("class,students,schedule\nA,9,Mon 07:10-07:55", named_slots=UFBA)
    assert times(reading) == {"A": ["Mon 07:10-07:55"]}
    assert reading.problem.slots[:2] == ((420, 430), (430, 475))


def test_dates_that_miss_their_day_are_told():
    schedule = "Mon 8-10 (01/03/2027 - 15/03/2027); Tue 8-10 (17/03/2027 - 18/03/2027)"
    reading = read(f"class,students,schedule\nA,9,{schedule}")
    assert times(reading) == {"A": ["Mon 08:00-10:00 w1-3"]}
    assert "1.csv, row 2: none of its days falls from 2027-03-17 to 2027-03-18." in reading.warnings


def test_a_code_with_another_size_is_another_class_and_says_so():
    reading = read("code,students,day,time\nA,9,Mon,8-10\nA,20,Mon,8-10")
    assert list(times(reading)) == ["A", "A (2)"]
    assert "became several classes" in reading.warnings[0]


def test_overlapping_times_are_told():
    reading = read("class,students,day,time\nA,9,Mon,8-10\nA,9,Mon,9-11")
    assert reading.warnings == ("1.csv: class “A” has times that overlap.",)


def test_a_count_of_weeks_is_not_a_week():
    reading = read("class,students,schedule,Nº de semanas\nA,9,Mon 8-10,15")
    assert times(reading) == {"A": ["Mon 08:00-10:00"]}
    assert "Nº de semanas" in reading.warnings[0]


def test_classes_alone_use_the_rooms_that_the_term_has():
    lab = Room(id="LAB 1", capacity=30)
    reading = read("class,students,schedule,rooms\nA,9,Mon 8-10,Lab 1", rooms=(lab,))
    assert (reading.problem.classes[0].rooms, reading.room_fields) == ({"LAB 1"}, {})


@pytest.mark.parametrize(
    ("row", "column", "value", "cause"),
    [
        ("B,many,,,Mon,8:00,9:00", "students", "many", "whole number"),
        ("B,,,,Mon,8:00,9:00", "students", "", "empty"),
        (",9,,,Mon,8:00,9:00", "class", "", "empty"),
        ("A,10,,,Tue,8:00,9:00", "students", "10", "row 2 gives"),
        ("B,9,2,,Mon,8:00,9:00", "lessons", "2", "more lessons"),
        ("B,9,,LAB 9,Mon,8:00,9:00", "rooms", "LAB 9", "no room"),
        ("B,9,,,Mun,8:00,9:00", "day", "Mun", "not a day"),
        ("B,9,,,,8:00,9:00", "day", "", "empty"),
        ("B,9,,,Mon,noon,13:00", "start", "noon", "not a time"),
        ("B,9,,,Mon,8:61,9:00", "start", "8:61", "not a time"),
        ("B,9,,,Mon,8:00,7:00", "end", "7:00", "must end after"),
        ("B,9,,,Mon,8:00,", "end", "", "empty"),
        ("B,9,,,Mon,8:00,9:00,Wed", "", "Wed", "more cells"),
    ],
)
def test_errors_name_row_column_value_and_cause(row, column, value, cause):
    sheet = f"class,students,lessons,rooms,day,start,end\nA,9,,,Mon,8:00,9:00\n\n{row}"
    (error,) = look(sheet, LABS).errors
    assert (error.sheet, error.row, error.column, error.value) == ("1.csv", 4, column, value)
    assert cause in error.cause
    with pytest.raises(InputError, match=r"1\.csv, row 4"):
        read(sheet, LABS)


@pytest.mark.parametrize(
    ("sheet", "cause"),
    [
        ("class,students,day,date,time\nA,9,Tue,2027-03-01,8-10", "that date is a Monday"),
        ("class,students,day 1,day 2,time 1\nA,9,Tue,Wed,8-10", "each of the 2 meetings"),
        ("class,students,day 1,day 2,day 3,time 1,time 2\nA,9,Tue,,,8-10,", "each of the 3"),
        ("class,students,start,end\nA,9,08:00,10:00", "no column gives the day"),
        ("class,students,day,start\nA,9,Mon,08:00", "no column gives the end"),
        ("class,students,start,end\nA,9,2027-03-01 08:00,2027-03-02 10:00", "end on the day"),
        ("class,students,day,schedule\nA,9,Mon,Tue 8-10", "disagrees"),
        ("class,students,day,start,end,schedule\nA,9,Mon,8,10,Mon 14-16", "disagrees"),
    ],
)
def test_times_that_cannot_be_trusted(sheet, cause):
    with pytest.raises(InputError, match=cause):
        read(sheet)


@pytest.mark.parametrize(
    ("cell", "rooms"),
    [
        ("Big (Thu)", [None, "Big"]),
        ("Lab (2) (Qui); Big (Ter)", ["Big", "Lab (2)"]),
        ("Big (Tue/Thu)", ["Big", "Big"]),
        ("Big (Tue); Lab (2) (Tue/Thu)", [None, "Lab (2)"]),
        ("Lab (2)", ["Lab (2)", "Lab (2)"]),
    ],
)
def test_a_current_room_may_give_its_days(cell, rooms):
    classes = f"class,students,schedule,room\nA,9,Tue/Thu 8-10,{cell}"
    problem = read(classes, "room,capacity\nBig,40\nLab (2),20").problem
    assert [meeting.was for meeting in problem.classes[0].meetings] == rooms
    assert [room.id for room in problem.rooms] == ["Big", "Lab (2)"]

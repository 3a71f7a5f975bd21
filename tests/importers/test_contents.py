"""Columns known by what they hold, and the shapes in which other systems write times."""

from datetime import date

import pytest

from solver.model.problem import Term
from tests.importers.helpers import UFBA, look, read, times
from timetabling.importers.reading import contents

MON_WED = ["Mon 08:00-10:00", "Wed 08:00-10:00"]
TERM = Term(start=date(2027, 3, 1), end=date(2027, 4, 11))


def held(reading):
    return {k.id: [meeting.was for meeting in k.meetings] for k in reading.problem.classes}


@pytest.mark.parametrize(
    "sheet",
    [
        "Section,Schedule\nA,MW 8-10",
        "turma;xyz\nA;seg e qua 8h-10h",
        "grupo;bloque\nA;Lunes y Miércoles 8:00 - 10:00",
        "turma;um;dois;três\nA;Seg/Qua;08:00;10:00",
        "turma;horário;hora\nA;seg, qua;08:00-10:00",
        "turma;dia\nA;seg 08:00-10:00, qua 08:00-10:00",
        "turma;horário\nA;seg 08:00 10:00 qua 08:00 10:00",
        "turma;dias;horário\nA;seg/qua;08:00 / 10:00",
        "turma;horário\nA;SegQua 08h:00-10h:00",
        "grupo;cátedra\nA;Lunes 08:00 a 10:00Miércoles 08:00 a 10:00",
        "grupo;dia;hora_ini;hora_cierre\nA;lunes;8;10\nA;miércoles;8;10",
        "turma;horário;\nA;seg 08:00-10:00;qua 08:00-10:00",
        "turma;dias aqui;horário aqui;dias fora;horário fora\nA;seg;8 a 10;qua;8 a 10",
        "grupo;día;inicio;horas\nA;lunes;08:00;2\nA;miércoles;08:00;2",
        "class;day;start;start min;end;end min\nA;MW;8;0;10;0",
        "turma;S;T;Q;Q;S;hora\nA;x;;x;;;8-10",
        "turma;;Seg;Qua;hora\nA;x;x;x;8-10",
        "grupo;L;M;I;J;hora\nA;L;;I;;8-10",
        "class;exam start;where;when\nA;14:00;x;MW 8:00-10:00",
        "grupo;Día;Hora;Lunes;Martes;Miércoles\nA;05/07/2027;14:00;08:00-10:00;;08:00-10:00",
    ],
)
def test_times_are_found_whatever_heads_them(sheet):
    assert times(read(sheet)) == {"A": MON_WED}


@pytest.mark.parametrize(
    ("cells", "days"),
    [
        (["L", "A", "M", "J"], [[0], [1], [2], [3]]),
        (["L", "K", "M", "V"], [[0], [1], [2], [4]]),
        (["L . I . . .", "MI", "J"], [[0, 2], [1, 2], [3]]),
        (["L a V", "M"], [[0, 1, 2, 3, 4], [1]]),
        (["RFSU", "M"], [[3, 4, 5, 6], [0]]),
        (["SU", "U"], [[5, 6], [6]]),
        (["Su", "SaSu"], [[6], [5, 6]]),
    ],
)
def test_letters_for_days_are_read_by_the_whole_column(cells, days):
    rows = (f"C{number};{cell};8-10" for number, cell in enumerate(cells))
    classes = read("\n".join(["class;days;time", *rows])).problem.classes
    assert [[meeting.day for meeting in klass.meetings] for klass in classes] == days


@pytest.mark.parametrize(
    ("headers", "cells", "expected"),
    [
        ("day;start;end;AM/PM", "Mon;7:00;9:15;PM", "Mon 19:00-21:15"),
        ("day;start;end;AM/PM", "Mon;11:00;12:15;AM", "Mon 11:00-12:15"),
        ("day;start;end;AM/PM", "Mon;11:00;1:15;PM", "Mon 11:00-13:15"),
        ("day;start;;end;", "Mon;1:00;pm;2:15;pm", "Mon 13:00-14:15"),
        ("day;time", "Mon;18.5 a 20", "Mon 18:30-20:00"),
        ("horario", "3.0910-2", "Tue 09:10-11:00"),
        ("horario", "7.0800-3", "Sat 08:00-10:30"),
    ],
)
def test_clock_times_in_pieces(headers, cells, expected):
    assert times(read(f"class;{headers}\nA;{cells}")) == {"A": [expected]}


def test_a_mistyped_end_is_not_cut_short():
    assert look("class;schedule\nA;Mon 9:45 - 11-35").errors[0].column == "schedule"


def test_a_sheet_with_no_header():
    reading = read(
        "BIO101;001;Botânica;23;Segunda;08:00;10:00;Sala 4\n"
        "BIO101;002;Botânica;31;Terça;08:00;10:00;Sala 4\n"
        "BIO207;001;Zoologia;18;Quarta;14:00;16:00;Sala 9"
    )
    first = reading.problem.classes[0]
    assert list(times(reading)) == ["BIO101-001", "BIO101-002", "BIO207-001"]
    assert (first.name, first.students, first.meetings[0].was) == ("Botânica", 23, "Sala 4")
    assert any("has no headers" in warning for warning in reading.warnings)


def test_numbers_with_no_header_are_asked_about_with_their_rows():
    found = look("BIO101;60;Seg 08:00-10:00\nBIO207;30;Ter 08:00-10:00")
    question = found.questions["students"]
    assert (question.answer, list(question.options)) == ("none", ["(B)", "none"])
    assert list(question.rows[1]) == ["BIO101", "60", "Seg 08:00-10:00"]


def test_single_words_of_a_header_count_if_the_cells_agree():
    found = look(
        "Class Nbr;Descr;Wait Tot;Enrl Cap;Enrl Tot;Start Term;Mtg Start;Mtg End;Pat;Facil ID\n"
        "30115;Pottery;4;30;21;Autumn;8:00 AM;10:00 AM;MW;K12"
    )
    (klass,) = found.reading.problem.classes
    assert (klass.id, klass.name, klass.students) == ("30115", "Pottery", 21)
    assert (times(found.reading), held(found.reading)) == (
        {"30115": MON_WED},
        {"30115": ["K12"] * 2},
    )


@pytest.mark.parametrize(
    ("sheet", "ids"),
    [
        ("Subj;Catalog;Sec;Time\nART;110;1;M 8-9\nART;220;1;M 8-9", ["ART 110-1", "ART 220-1"]),
        ("code;number;time\nAB1;1;M 8-9\nAB1;2;M 8-9\nAB2;1;M 8-9", ["AB1-1", "AB1-2", "AB2-1"]),
        ("curso;x;turno;hora\nArte;A;noite;seg 8-9\nArte;B;noite;seg 8-9", ["Arte-A", "Arte-B"]),
        ("zz;materia;hora\nAB10-1;Artes;lu 8-9\nAB10-2;Artes;lu 8-9", ["AB10-1", "AB10-2"]),
        ("id;materia;hora\n1;Artes;lu 8-9\n1;Latín;lu 8-9", ["Artes", "Latín"]),
        ("nombre;materia;hora\nEva Ruiz;Artes;lu 8-9", ["Artes"]),
        ("código;sigla;hora\n" + ";AB1;lu 8-9\n" * 10, ["AB1"]),
    ],
)
def test_which_columns_name_the_class(sheet, ids):
    assert list(times(read(sheet))) == ids


def test_a_person_may_give_a_field_several_columns():
    columns = {"classes": {"a": "class", "b": "class"}}
    assert list(times(read("a;b;time\nx;y;Mon 8-9", columns=columns))) == ["x y"]


@pytest.mark.parametrize(
    ("headers", "cells", "teachers"),
    [
        ("docente", ["DEL RÍO PAZ,ANA", "LUNA SOL,EVA", "MAR AZUL,LUIS"], ("DEL RÍO PAZ,ANA",)),
        ("docente", ["Ana Paz, Eva Sol", "Eva Sol", "Rui Mar, Eva Sol"], ("Ana Paz", "Eva Sol")),
        ("apellido profesor;nombre profesor", ["Ruiz Paz;Evaristo"], ("Evaristo Ruiz Paz",)),
        ("docente", ["A definir"], ()),
    ],
)
def test_teachers(headers, cells, teachers):
    rows = (f"C{number};Mon 8-9;{cell}" for number, cell in enumerate(cells))
    classes = read("\n".join([f"class;time;{headers}", *rows])).problem.classes
    assert classes[0].teachers == teachers


@pytest.mark.parametrize(
    "sheet",
    [
        "class;schedule\nA;Mon 8:00-10:00 (Hall F), Wed 8:00-10:00 (Lab 2)",
        'class;schedule\nA;"M | 8:00 AM - 10:00 AM | Hall F\nW | 8:00 AM - 10:00 AM | Lab 2"',
        "class;Mon;Tue;Wed\nA;8:00-10:00 Hall F;NULL;8:00-10:00 Lab 2",
        "class;title;students;start;end;Mon;Tue;Wed\nA;Art;9;8:00;10:00;Hall F;;Lab 2",
        "class;room;Mon;room;Wed\nA;Hall F;8:00-10:00;Lab 2;8:00-10:00",
    ],
)
def test_each_meeting_has_the_room_beside_its_time(sheet):
    reading = read(sheet)
    assert (times(reading), held(reading)) == ({"A": MON_WED}, {"A": ["Hall F", "Lab 2"]})


@pytest.mark.parametrize("rest", ["or Friday", "until 11:00", "weeks 1-8", "F"])
def test_words_that_may_change_the_time_are_no_room(rest):
    assert look(f"class;schedule\nA;Mon 8:00-10:00 {rest}").errors[0].column == "schedule"


def test_starts_alone_last_until_the_next():
    sheet = "class;horário\nA;seg 08:00, seg 08:50\nB;ter 09:40"
    assert times(read(sheet)) == {"A": ["Mon 08:00-09:40"], "B": ["Tue 09:40-10:30"]}
    assert times(read(sheet, answers={"length": "45"}))["B"] == ["Tue 09:40-10:25"]


@pytest.mark.parametrize(
    ("header", "cell", "weeks"),
    [
        ("Frequência", "Quinzenal (I)", " w1, 3, 5"),
        ("Frecuencia", "semanas pares", " w2, 4, 6"),
        ("Part of Term", "Second Half", " w4-6"),
        ("Part of Term", "Full Term", ""),
        ("Dates", "03/15-03/31", " w3-5"),
    ],
)
def test_words_and_dates_that_give_weeks(header, cell, weeks):
    reading = read(f"class;students;time;{header}\nA;9;Mon 8-9;{cell}", term=TERM)
    assert (times(reading), reading.warnings) == ({"A": [f"Mon 08:00-09:00{weeks}"]}, ())


def test_a_frequency_inside_the_schedule():
    sheet = "turma;horário\nA;segunda das 08:00 às 10:00, sala 12, quinzenal II"
    reading = read(sheet, term=TERM)
    assert (times(reading), held(reading)) == (
        {"A": ["Mon 08:00-10:00 w2, 4, 6"]},
        {"A": ["sala 12"]},
    )


@pytest.mark.parametrize(
    ("header", "cell", "told"),
    [("Part of Term", "7W2", "“7W2”"), ("Dates", "03/15-03/31", "have no year")],
)
def test_weeks_that_cannot_be_known_are_told(header, cell, told):
    found = look(f"class;students;time;{header}\nA;9;Mon 8-9;{cell}")
    assert times(found.reading) == {"A": ["Mon 08:00-09:00"]}
    assert told in found.notices[0]


def test_a_weekly_class_among_dated_ones():
    rows = "A;seg;8-9;08/03/2027\nA;seg;8-9;15/03/2027\nB;ter;8-9;"
    assert times(read(f"turma;dia;hora;data\n{rows}", term=TERM)) == {
        "A": ["Mon 08:00-09:00 w2-3"],
        "B": ["Tue 08:00-09:00"],
    }


def test_offered_places_serve_while_nobody_is_enrolled():
    sheet = "turma;matriculados;vagas;horário\nA;0;25;2M12"
    assert read(sheet, named_slots=UFBA).problem.classes[0].students == 25


def test_a_programme_and_its_stage_are_a_cohort():
    sheet = "código;disciplina;curso;fase;hora\nA1;Ética;Artes;3;seg 8-9\nA1;Ética;Letras;1;seg 8-9"
    sheet += "\nA1;Ética;Física;0;seg 8-9"
    assert read(sheet).problem.classes[0].cohorts == ("Artes 3", "Letras 1")


def test_a_list_of_stages_gives_each_programme_its_own():
    rows = ("A1,Ética,Artes; Letras,3; 5", "B1,Lógica,Artes,1; 3", "C1,Latim,Artes; Letras,2")
    rows += tuple(f"D{n},Grego,Letras,{n}" for n in range(1, 9))
    sheet = "código,disciplina,curso,fase,hora" + "".join(f"\n{row},seg 8-9" for row in rows)
    assert [klass.cohorts for klass in read(sheet).problem.classes[:3]] == [
        ("Artes 3", "Letras 5"),
        ("Artes 1", "Artes 3"),
        ("Artes 2", "Letras 2"),
    ]


def test_a_building_with_no_room_is_preferred():
    reading = read("turma;prédio;hora\nA;norte;seg 8-9", "sala;lugares;prédio\n1;9;Norte")
    assert reading.problem.classes[0].preferred_buildings == {"Norte"}


def test_a_long_column_is_judged_on_a_sample_from_all_over_it():
    sample = contents.sample([str(number) for number in range(100_000)])
    assert len(sample) < 200
    assert max(map(int, sample)) > 90_000

"""Teachers, rooms and remarks as a coordinator types them. Every sheet here is invented."""

import pytest
from django.utils import translation

from solver import InputError
from tests.importers.drawing import book
from tests.importers.helpers import look, read, times

ROOMS = "Sala;Lugares\nLab 1;30\nLab 3;30\nA1;30\nLab 1/3;60"


def sheet(header, *cells, when="Seg 8h-10h"):
    rows = (f"C{number};{when};{cell}" for number, cell in enumerate(cells))
    return "\n".join([f"Código;Horário;{header}", *rows])


def rooms_of(reading):
    return [[meeting.was for meeting in klass.meetings] for klass in reading.problem.classes]


@pytest.mark.parametrize(
    ("cell", "teachers"),
    [
        ("Ana Lima e Rui Reis", ("Ana Lima", "Rui Reis")),
        ("Eva/Rui", ("Eva", "Rui")),
        ("EVA LUZ (30h), IVO PAZ (15h) e RUI REIS (15h)", ("EVA LUZ", "IVO PAZ", "RUI REIS")),
        ("Eva / a definir", ("Eva",)),
        ("Ana Costa e Silva", ("Ana Costa e Silva",)),
        ("Ana Lima (DCC/IME)", ("Ana Lima (DCC/IME)",)),
        ("N/A", ()),
        ("SEM PROFESSOR", ()),
        ("Professor a contratar", ()),
    ],
)
def test_each_teacher_of_a_cell_is_a_person(cell, teachers):
    (klass,) = read(sheet("Prof.(a) responsável", cell)).problem.classes
    assert klass.teachers == teachers


def test_joined_names_stay_whole_on_request_and_in_an_export():
    name = "Ana Costa e Silva Neto"
    asked = read(sheet("Docente", name), answers={"joined-names": "one"})
    exported = read(sheet("Docente;Fixada", f"{name};"))
    assert asked.problem.classes[0].teachers == exported.problem.classes[0].teachers == (name,)


@pytest.mark.parametrize("header", ["Precisa de laboratório?", "Laboratório"])
def test_rows_that_need_no_lab_are_left_out_unless_kept(header):
    text = sheet(header, "Sim", "Não", "")
    assert not read(text).problem.rooms
    assert list(times(read(text))) == ["C0", "C2"]
    assert "no-lab" in look(text).questions
    assert list(times(read(text, answers={"no-lab": "keep"}))) == ["C0", "C1", "C2"]


def test_a_slash_parts_rooms_that_also_stand_alone():
    text = sheet("Sala", "103/104", "103", "104", "F2/003", when="Seg/Qua 8h-10h")
    parted = rooms_of(read(text, answers={"new-rooms": "add"}))
    assert (parted[0], parted[3]) == (["103", "104"], ["F2/003"] * 2)
    assert rooms_of(read(text, answers={"slash": "one"}))[0] == ["103/104"] * 2


def test_rooms_are_found_with_a_slash_or_a_leading_zero():
    text = sheet("Sala", "Lab 1 / Lab 3", "Lab 01", "Lab 1/3", "A01", when="Seg/Qua 8h-10h")
    assert rooms_of(read(text, ROOMS)) == [
        ["Lab 1", "Lab 3"],
        ["Lab 1"] * 2,
        ["Lab 1/3"] * 2,
        [None] * 2,
    ]


def test_a_remark_is_no_room_and_unknown_seats_are_not_said_to_be_a_size():
    text = sheet("Laboratório", "Lab 1", "não precisa", "Nenhum")
    assert [room.id for room in read(text).problem.rooms] == ["Lab 1"]
    assert not any("largest class" in notice for notice in look(text).notices)
    assert any("largest class" in n for n in look(sheet("Sala;Alunos", "Lab 1;20")).notices)


def test_one_elective_does_not_cost_the_other_classes_their_cohorts():
    stages = ("1º", "1º", "2º", "Optativa")
    text = sheet("Disciplina;Curso;Período", *(f"Anatomia;Farmácia;{one}" for one in stages))
    cohorts = [set(klass.cohorts) for klass in read(text).problem.classes]
    assert cohorts == [{f"Farmácia {one}"} for one in stages]


def test_a_missing_column_is_named_as_the_page_names_it():
    with translation.override("pt-br"), pytest.raises(InputError, match=r"“Horário” \(schedule"):
        read("Código;Alunos;Docente\nC1;20;Ana")


def test_a_grid_with_a_spelt_break_and_machines_for_seats():
    grid = "Lab 1 - 30 máquinas\n|Seg|Ter|Qua\n10:00-12:00|Redes|Física|\n12:00-13:00|AL|MO|ÇO"
    reading = read(book({"A": f"{grid}\n13:00-15:00|||Química"}))
    assert set(times(reading)) == {"Redes", "Física", "Química"}
    assert [(room.id, room.capacity) for room in reading.problem.rooms] == [("Lab 1", 30)]


def test_two_classes_in_a_cell_keep_their_own_rooms():
    grid = "|Seg|Ter\n08:00-10:00|Química Lab 2 / Biologia Lab 3|Arte / Música Lab 2\n10:00-12:00"
    classes = read(book({"A": grid})).problem.classes
    assert {klass.id: klass.meetings[0].was for klass in classes} == {
        "Química": "Lab 2",
        "Biologia": "Lab 3",
        "Arte / Música": "Lab 2",
    }


def test_the_dates_taken_for_the_term_are_written_as_the_reader_writes_them():
    with translation.override("pt-br"):
        notices = look(sheet("Data", "15/03/2027", "22/03/2027")).notices
    assert any("de 15/03/2027 a 22/03/2027" in notice for notice in notices)

import json
from datetime import date

import pytest

from solver.model.problem import Room, Term
from tests.importers.helpers import UFBA, look, read, times, uploads
from timetabling.importers import Choices, survey

SHEET = """Oferta 2027.1
Código,Docente,Vagas,Horário,Obs
A,Ana,30,24M12,
A,Bia,30,24M12,
B,Ana,30,A definir,
C,Ana,trinta,3M1,
D,Ana,30,9M1,nova
"""


def counts(found):
    return [(s.read, s.imported, s.merged, s.skipped) for s in found.sheets]


def test_a_survey_accounts_for_every_row_and_column():
    found = look(SHEET, named_slots=UFBA)
    assert (found.sheets[0].header_row, found.sheets[0].ignored) == (2, ["Obs"])
    assert found.sheets[0].columns["Vagas"] == "students"
    assert counts(found) == [(5, 1, 1, 3)]
    assert [(f.severity, f.row, f.column, f.value) for f in found.faults] == [
        ("skipped", 5, "Horário", "A definir"),
        ("error", 6, "Vagas", "trinta"),
        ("error", 7, "Horário", "9M1"),
    ]
    assert list(times(found.reading)) == ["A"]


def test_rows_are_corrected_or_skipped_knowingly():
    fixes = {"1.csv": {"5": {"Horário": "6T1"}, "6": {"Vagas": "30"}}}
    found = look(SHEET, named_slots=UFBA, corrections=fixes, skipped={"1.csv": [7]})
    assert (found.errors, counts(found)) == ([], [(5, 3, 1, 1)])
    assert times(found.reading)["B"] == ["Fri 13:00-13:55"]


def test_the_slot_table_is_never_guessed():
    sheet = "class,students,schedule\nA,9,2M1"
    found = look(sheet)
    assert (found.reading, found.questions["slots"].answer) == (None, None)
    assert times(read(sheet, answers={"slots": "unb"})) == {"A": ["Mon 08:00-08:55"]}


@pytest.mark.parametrize(
    ("columns", "cells", "key", "answer", "assumed", "answered"),
    [
        ("day,time", "3,8-10", "monday", "1", "Tue 08:00-10:00", "Wed 08:00-10:00"),
        ("date,time", "03/04/2027,8-10", "date-order", "month", "Sat 08", "Thu 08"),
        ("day,start,duration", "Mon,8,2", "duration", "minutes", "-10:00", "-08:02"),
        ("day,time", "Mon-Wed,8-10", "dash", "to", "10:00; Wed", "10:00; Tue"),
    ],
)
def test_assumptions_are_told_and_can_be_changed(columns, cells, key, answer, assumed, answered):
    sheet = f"class,students,{columns}\nA,9,{cells}"
    found = look(sheet)
    assert found.questions[key].text in found.reading.warnings[0]
    assert assumed in "; ".join(times(found.reading)["A"])
    assert answered in "; ".join(times(read(sheet, answers={key: answer}))["A"])
    assert look(sheet, answers={key: "other"}).errors


def test_one_plain_date_settles_the_order_of_all():
    found = look("class,students,date,time\nA,9,03/04/2027,8-10\nA,9,03/18/2027,8-10")
    assert (found.questions, times(found.reading)) == ({}, {"A": ["Thu 08:00-10:00 w1, 3"]})


def test_enrolled_or_offered():
    sheet = "class,vagas,matriculados,schedule\nA,40,9,Mon 8-10"
    assert read(sheet).problem.classes[0].students == 9
    assert read(sheet, answers={"students": "vagas"}).problem.classes[0].students == 40


def test_unknown_headers_are_mapped_by_hand():
    mapping = {"Kurs": "class", "anzahl": "students", "Zeit": "schedule", "gone": "name"}
    sheet = "Plan\nKurs;Anzahl;Zeit\nA;9;Mon 8-10"
    assert list(look(sheet).sheets[0].columns) == ["Kurs", "Anzahl", "Zeit"]
    assert times(read(sheet, columns={"classes": mapping})) == {"A": ["Mon 08:00-10:00"]}


def test_only_what_a_sheet_states_is_reported_as_stated():
    reading = read("class,students,lessons,schedule\nA,9,1,Mon 8-10\nB,9,,Mon 8-10")
    assert reading.class_fields == {
        "A": {"students", "meetings", "lessons"},
        "B": {"students", "meetings", "all_lessons"},
    }


def test_choices_survive_json():
    choices = Choices(
        named_slots=UFBA,
        days=(0, 5),
        term=Term(start=date(2027, 3, 1), end=date(2027, 7, 3)),
        rooms=(Room(id="A", capacity=3, features=frozenset("x")),),
        corrections={"1.csv": {"5": {"Vagas": "3"}}},
        skipped={"1.csv": [7]},
    )
    assert Choices.from_json(json.loads(json.dumps(choices.to_json()))) == choices


def test_progress_reaches_the_total():
    sheet = "room,capacity\n" + "".join(f"R{n},1\n" for n in range(2500))
    told = []
    survey(uploads([sheet]), progress=lambda *counts: told.append(counts))
    assert told == [(2000, 2500), (2500, 2500)]

"""The workbook is read back by openpyxl, and CSV and JSON by the standard library."""

import csv
import io
import json
import subprocess
import sys
from dataclasses import replace

import openpyxl
import pytest
from django.utils import translation

import solver
from tests.fixtures import meeting, small_instance
from tests.publishing.terms import LAB, awkward, held_lessons, klass, lessons_of
from timetabling import importers
from timetabling.exporters import EXPORTERS, export
from timetabling.notation.cells import alphabetical, by_id
from timetabling.notation.presets import PRESETS
from timetabling.services.catalog import terms
from timetabling.services.planning import solves
from timetabling.services.publishing import editions
from timetabling.services.timetable import snapshots


@pytest.fixture
def edition(publish):
    return editions.released(publish())


def workbook(edition):
    return openpyxl.load_workbook(io.BytesIO(export(edition, "xlsx").content))


def records(rows):
    header, *body = rows
    return [dict(zip(header, row, strict=True)) for row in body]


def listed(rows):
    return sorted(
        (row["Class"].removeprefix("'"), row["Room"], row["Day"][:3], row["Start"], row["End"])
        for row in rows
        if row["Room"] != "No room yet"
    )


def as_listed(problem, format="xlsx"):
    """A workbook has its rooms and classes in the order of their names."""
    ordered = {
        name: tuple(sorted(getattr(problem, name), key=by_id)) for name in ("rooms", "classes")
    }
    return replace(problem, **ordered) if format == "xlsx" else problem


def test_the_list_has_every_lesson_and_the_unplaced_have_reasons(edition):
    book = workbook(edition)
    rows = records(book["Lessons"].values)
    assert listed(rows) == held_lessons()
    assert [row["Class"] for row in rows if row["Status"] == "Unplaced"] == ["T2", "T3", "Huge"]
    assert {row["Version"] for row in rows} == {"Release 1"}
    why = {row["Class"]: row["Reason"] for row in records(book["Unplaced"].values)}
    assert list(why) == ["Huge", "T2", "T3"]
    assert "90" in why["Huge"]
    assert "Tuesday" in why["T2"]


def test_each_rooms_grid_has_its_holders_in_place(edition):
    found = []
    for sheet in workbook(edition).worksheets[-2:]:
        last_rows = {area.start_cell.coordinate: area.max_row for area in sheet.merged_cells.ranges}
        for row in sheet.iter_rows(min_row=4, min_col=2):
            for cell in (cell for cell in row if cell.value):
                name = cell.value.split("\n")[0]
                day = [head.value for head in sheet[3][: cell.column] if head.value][-1]
                start = sheet.cell(cell.row, 1).value[:5]
                end = sheet.cell(last_rows.get(cell.coordinate, cell.row), 1).value[-5:]
                found.append((name, sheet["A1"].value, day[:3], start, end))
    assert sorted(found) == held_lessons()


def test_no_cell_is_a_formula(edition):
    book = workbook(edition)
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert {"=1+1", "@SUM(A1)", "<b>A & B", "<r>C:\\New</r>", LAB} <= {c.value for c in cells}


def test_any_room_gets_a_sheet_that_its_link_opens(make_term):
    names = ["Lessons", "history", "a/b", "a:b", "'q'", "it's", "[]", "🙂" * 40, "x" * 40, "X" * 41]
    rooms = [{"id": name, "capacity": 1} for name in names]
    term = make_term(small_instance() | {"rooms": rooms})
    book = workbook(editions.draft(term))
    in_order = sorted(names, key=alphabetical)
    targets = [row[0].hyperlink.location for row in book["Rooms"].iter_rows(min_row=2)]
    assert [book[target[1:-4].replace("''", "'")]["A1"].value for target in targets] == in_order


def test_csv_has_every_lesson_and_nothing_that_runs(edition):
    content = export(edition, "csv").content
    rows = records(csv.reader(io.StringIO(content.decode("utf-8-sig"))))
    assert listed(rows) == held_lessons()
    assert len(rows) == 8
    assert {row["Name"] for row in rows if row["Class"] == "'=1+1"} == {"'@SUM(A1)"}
    assert [row["Weeks"] for row in rows if row["Weeks"]] == ["1–3, 7"]
    assert [row["Dates"] for row in rows if row["Dates"]] == ["3 Mar – 17 Mar, 14 Apr"]


def test_csv_in_portuguese_is_what_excel_in_brazil_expects(term):
    with translation.override("pt-br"):
        content = export(editions.draft(term), "csv").content
    assert content.startswith("\ufeffTurma;Nome;".encode())
    rows = records(csv.reader(io.StringIO(content.decode("utf-8-sig")), delimiter=";"))
    row = next(row for row in rows if row["Turma"] == "'=1+1")
    assert (row["Sala"], row["Versão"]) == (LAB, "Rascunho")


def test_the_solution_lists_every_lesson(edition):
    solution, instance = json.loads(export(edition, "json").content), awkward()
    meetings = {each["id"]: each["meetings"] for each in instance["classes"]}
    lessons = [
        (x["class"], x["room"], *(meetings[x["class"]][x["meeting"]][k] for k in meeting("Mon")))
        for x in solution["assignments"] + solution["overflow"]
    ]
    assert sorted(lessons) == lessons_of(instance)
    figures = ("release", "placed", "unplaced", "conflicts", "bound", "optimal")
    assert [solution[name] for name in figures] == [1, 5, 3, 6, 8, False]


def test_the_referee_accepts_a_departments_json(shared, access, make_term, finish, tmp_path):
    term = make_term((shared / "instances/real/ufba-computing.json").read_text())
    finish(solves.start(access, term, solves.Options()))
    for format in ("instance", "json"):
        (tmp_path / format).write_bytes(export(editions.draft(term), format).content)
    referee = [sys.executable, shared / "tools/referee.py", "instance", "json"]
    done = subprocess.run(referee, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert json.loads((tmp_path / "json").read_text())["optimal"]


@pytest.mark.parametrize("language", ["en", "pt-br"])
@pytest.mark.parametrize("format", ["instance", "xlsx"])
def test_a_term_exported_and_imported_is_the_same_term(access, make_term, format, language):
    instance = awkward()
    instance["classes"].append(klass("Nowhere", meeting("Mon"), rooms=[]))
    instance["classes"].append(klass("Theory", meeting("Mon"), lessons=0))
    term = make_term(instance)
    with translation.override(language):
        file = export(editions.draft(term), format)
    upload = importers.Upload(file.name, file.content)
    read = importers.read_upload([upload], importers.Choices()).problem
    copy = terms.create(access, terms.Settings(name="Copy"), with_rooms=False)
    terms.load(access, copy, read, file.name)
    assert read == as_listed(editions.draft(term).problem, format) == editions.draft(copy).problem
    assert snapshots.snapshot(copy).problem == as_listed(solver.read_instance(instance), format)


@pytest.mark.parametrize("format", EXPORTERS)
def test_a_term_with_nothing_in_it_still_exports(make_term, format):
    term = make_term(awkward() | {"rooms": [], "classes": [], "slots": []})
    assert export(editions.draft(term), format).content


@pytest.mark.parametrize("preset", ["ufba", "unb"])
@pytest.mark.parametrize("format", ["instance", "xlsx"])
def test_an_export_keeps_the_codes_of_slots(access, term, publish, preset, format):
    terms.change(access, term, replace(terms.settings_of(term), slots=PRESETS[preset]))
    file = export(editions.released(publish()), format)
    reading = importers.read_upload([importers.Upload(file.name, file.content)])
    assert tuple(reading.named_slots) == PRESETS[preset]
    assert reading.problem == as_listed(editions.draft(term).problem, format)


@pytest.mark.parametrize(
    ("codes", "message"),
    [
        ("M1", "slot_codes: expected a list"),
        ([{"start": "08:00", "end": "09:00"}], "“code” is missing"),
        ([{"code": "M" * 9, "start": "08:00", "end": "09:00"}], "longer than 8"),
        ([{"code": "M1", "start": "09:00", "end": "08:00"}], "must end after it starts"),
        ([{"code": "M1", "start": "08:00", "end": "08:30"}], "do not match"),
    ],
)
def test_codes_that_do_not_fit_the_instance_are_refused(codes, message):
    content = json.dumps(small_instance() | {"slot_codes": codes}).encode()
    with pytest.raises(solver.InputError, match=message):
        importers.read_upload([importers.Upload("term.json", content)])

"""Sheets as universities published them, against counts made without the importer."""

import csv
import json
import re
from datetime import datetime, timedelta

from python_calamine import CalamineWorkbook

from solver import write_instance
from solver.model.times import clock
from tests.importers.helpers import UFBA
from timetabling.importers import Choices, Upload, survey


def load(folder, **choices):
    files = [Upload(path.name, path.read_bytes()) for path in sorted(folder.iterdir())]
    found = survey(files, Choices(**choices))
    assert found.errors == []
    skipped = {sheet.role: sheet.skipped for sheet in found.sheets if sheet.role}
    return found.reading.problem, skipped


def rows(path, separator=","):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file, delimiter=separator))


def meetings(problem):
    return sum(len(klass.meetings) for klass in problem.classes)


def dates(problem, meeting):
    monday = problem.term.start - timedelta(problem.term.start.weekday())
    return [monday + timedelta(weeks=week - 1, days=meeting.day) for week in meeting.weeks]


def test_ufba(shared):
    problem, _skipped = load(shared / "sheets/ufba-computing", named_slots=UFBA)
    expected = json.loads((shared / "instances/real/ufba-computing.json").read_text())
    assert write_instance(problem) == expected


def test_ufal(shared):
    folder = shared / "sheets/ufal"
    problem, skipped = load(folder, named_slots=UFBA)
    table = rows(folder / "oferta_cc_2025_1.csv")
    assert {c.id: c.students for c in problem.classes} == {
        row["codigo"]: int(row["matriculados"]) for row in table
    }
    days = [days for row in table for days in re.findall(r"(\d+)[MTN]", row["horario"])]
    assert meetings(problem) == len("".join(days))
    assert len(problem.rooms) == len(rows(folder / "relacao_salas.csv"))
    assert skipped == {"classes": 0, "rooms": 0}


def test_ufrj(shared):
    folder = shared / "sheets/ufrj"
    problem, skipped = load(folder)
    table = rows(folder / "get_section_allocation.csv")
    assert len(problem.classes) == len(table)
    assert meetings(problem) == sum(len(row["day"].split(",")) for row in table)
    seats = [row["capacity"] for row in rows(folder / "get_classrooms_available.csv")]
    assert [room.capacity for room in problem.rooms] == [int(n) for n in seats if n]
    assert skipped == {"classes": 0, "rooms": seats.count("")}


def test_amherst(shared):
    folder = shared / "sheets/amherst"
    problem, skipped = load(folder)
    table = rows(folder / "proto-courselist.csv", ";")
    timed = [
        (r["shortName"], r["capacity"], r["time"], r["day"]) for r in table if ":" in r["time"]
    ]
    assert len(problem.classes) == len(set(timed))
    assert meetings(problem) == sum(len(day.replace("TH", "R")) for *_rest, day in set(timed))
    assert len(problem.rooms) == len(rows(folder / "proto-roomslist.csv", ";"))
    assert skipped == {"classes": len(table) - len(timed), "rooms": 0}


def test_uffs(shared):
    folder = shared / "sheets/uffs"
    problem, skipped = load(folder, named_slots=UFBA)
    with (folder / "horarios_2024_1.xlsx").open("rb") as file:
        _header, *table = CalamineWorkbook.from_filelike(file).get_sheet_by_index(0).to_python()
    assert len(problem.classes) == len({(r[0], *r[5].split(), r[6]) for r in table})
    stated = set()
    for code, *_rest, schedule, _places in table:
        for tokens, *ends in re.findall(r"([^()]+)\((\S+) - (\S+)\)", schedule):
            first, last = (datetime.strptime(end, "%d/%m/%Y").date() for end in ends)
            for day in (first + timedelta(n) for n in range((last - first).days + 1)):
                for days, shift, slots in re.findall(r"(\d+)([MTN])(\d+)", tokens):
                    if str(day.isoweekday() % 7 + 1) in days:
                        stated |= {(code.strip(), day, shift + slot) for slot in slots}
    assert stated == {
        (klass.id.split(" (")[0], day, slot.code)
        for klass in problem.classes
        for meeting in klass.meetings
        for day in dates(problem, meeting)
        for slot in UFBA
        if meeting.start <= slot.start < meeting.end
    }
    headings = [row["SALAS"].startswith("BLOCO") for row in rows(folder / "salas.csv")]
    assert len(problem.rooms) == headings.count(False)
    assert skipped == {"classes": 0, "rooms": headings.count(True)}


def test_iscte(shared):
    folder = shared / "sheets/iscte"
    problem, skipped = load(folder)
    table = [list(row.values()) for row in rows(folder / "HorarioDeExemplo.csv", ";")]
    dated = [row for row in table if row[8]]
    assert len(problem.classes) == len({(row[2], row[9]) for row in dated})
    halves = [(time, f"{clock(time)}:00") for time in range(0, 1440, 30)]
    assert {(r[2], r[8], t) for r in dated for t, text in halves if r[6] <= text < r[7]} == {
        (re.sub(r" \(\d+\)$", "", klass.id), f"{day:%d/%m/%Y}", time)
        for klass in problem.classes
        for meeting in klass.meetings
        for day in dates(problem, meeting)
        for time, _text in halves
        if meeting.start <= time < meeting.end
    }
    assert len(problem.rooms) == len(rows(next(folder.glob("Caracteriza*")), ";"))
    assert skipped == {"classes": len(table) - len(dated), "rooms": 0}

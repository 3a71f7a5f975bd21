import csv
import io
import random

import pytest
from django.utils import translation

from solver.model.times import DAYS, Period, clock, week_ranges
from tests.importers.helpers import UFBA, look, read, xlsx
from timetabling.notation.presets import PRESETS
from timetabling.notation.schedule import read_schedule, write_schedule
from timetabling.notation.spans import merged

DAY_NAMES = [
    DAYS,
    ["segunda-feira", "Terça", "QUA", "5ª", "6ª feira", "sábado", "dom."],
    ["lunes", "martes", "miércoles", "jueves", "viernes", "sáb", "domingo"],
    ["M", "T", "W", "TH", "F", "SA", "SU"],
]
CLOCKS = [
    clock,
    lambda t: f"{t // 60}h{t % 60 or '':0>2}".replace("h00", "h"),
    lambda t: f"{clock(t)}:00",
    lambda t: clock(t).replace(":", ""),
    lambda t: f"{(t // 60 - 1) % 12 + 1}:{t % 60:02} {'AM' if t < 720 else 'PM'}",
]
HEADERS = [
    ["class", "students", "weeks", "day", "start", "end", "duration", "schedule"],
    ["TURMA", "Alunos", "Semanas", "Dia", "Início", "Término", "Duração", "Horário"],
    ["Grupo", "Alumnos", "semanas", "Día", "Hora inicio", "Hora fin", "Duración", "Horario"],
]


def some_meetings(rng, slots):
    periods = []
    for _ in range(rng.randint(1, 4)):
        first, last = sorted(rng.choices(slots, k=2), key=lambda slot: slot.start)
        weeks = frozenset(rng.sample(range(1, 9), 3)) if rng.random() < 0.3 else None
        start = first.start + rng.choice([0, 0, 0, 0, 0, 7])
        periods.append(Period(rng.randrange(7), start, last.end, weeks))
    return merged(periods)


@pytest.mark.parametrize("language", ["en", "pt-br"])
@pytest.mark.parametrize("preset", PRESETS)
def test_a_written_schedule_reads_back_equal(preset, language):
    rng, slots = random.Random(1), PRESETS[preset]
    with translation.override(language):
        for _ in range(200):
            meetings = some_meetings(rng, slots)
            assert read_schedule(write_schedule(meetings, slots), slots) == meetings


def spelled(term, rng):
    names, days, time = rng.choice(HEADERS), rng.choice(DAY_NAMES), rng.choice(CLOCKS)
    dash = rng.choice(["-", " – ", " às ", " to "])
    columns = rng.choice([(2, 3, 4, 5), (2, 3, 4, 6), (2, 3, 7), (7,)])
    rows = [names]
    for name, meetings in term.items():
        cells = [
            [
                *(name, rng.choice(["25", "25,0", " 25 "]), week_ranges(m.weeks or ())),
                *(days[m.day], time(m.start), time(m.end), f"{m.end - m.start} min"),
                f"{time(m.start)}{dash}{time(m.end)}",
            ]
            for m in meetings
        ]
        if columns == (7,):
            parts = (f"{c[3]} {c[7]}" + (c[2] and f" (semanas {c[2]})") for c in cells)
            cells = [[*cells[0][:7], "; ".join(parts)]]
        rows += cells
    order = rng.sample([0, 1, *columns], len(columns) + 2)
    file = io.StringIO()
    writer = csv.writer(file, delimiter=rng.choice(",;\t|"))
    writer.writerows([["Title"], []] * rng.randint(0, 1) + [[r[i] for i in order] for r in rows])
    return file.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))


def some_term(rng):
    return {f"Turma ç{n}": some_meetings(rng, UFBA) for n in range(rng.randint(1, 4))}


def test_a_term_in_any_spelling_reads_back_equal():
    rng = random.Random(2)
    for _ in range(400):
        term = some_term(rng)
        content = spelled(term, rng)
        classes = read(content).problem.classes
        found = {
            c.id: tuple(Period(m.day, m.start, m.end, m.weeks) for m in c.meetings) for c in classes
        }
        assert found == term, content
        assert {klass.students for klass in classes} == {25}


SEEDS = [
    b"cod,turma,vagas,horario,sala\nA,1,9,24M12 (01/03/2027 - 27/03/2027) 3T1,L1\nA,2,9,TBA,",
    b"class;students;date;start;end;needs;lessons\nA;9;01/03/2027;8:00;10:00;x;1\nA;9;;8;9;y;",
    b"class,students,day,time,first date,last date,weeks\nA,9,2,8-10,2027-03-01,2027-04-01,1-3",
    b"room,capacity,building,GPU\nBLOCO A,,,\nL1,30,A,X\nL1,30,B,",
    b'{"format": 1, "days": ["Mon"], "rooms": [{"id": "A", "capacity": 1}], "classes": []}',
]
SCRAPS = [*(bytes([b]) for b in b'\x00\xff\n\r",;|()/-:. 0179MTh'), "²٣ª".encode(), b"9" * 30]


def damaged(content, rng):
    data = bytearray(content)
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(len(data) + 1)
        data[at : at + rng.choice([0, 0, 1, 1, 3, 12])] = rng.choice([b"", *SCRAPS])
    return bytes(data)


def test_no_bytes_cause_anything_but_a_result_or_a_clear_error():
    rng = random.Random(3)
    book = xlsx(A=[["room", "capacity"], ["A", 1]])
    seeds = SEEDS + [spelled(some_term(rng), rng) for _ in range(10)]
    contents = [damaged(rng.choice(seeds), rng) for _ in range(2500)]
    contents += [rng.randbytes(rng.randrange(40)) for _ in range(200)]
    contents += [damaged(book, rng) for _ in range(10)]
    for content in contents:
        found = look(content, named_slots=UFBA)
        assert found.reading or found.errors, content
        assert all(str(error).encode() and error.cause for error in found.errors)
        if found.reading:
            assert all(s.read == s.imported + s.merged + s.skipped for s in found.sheets), content

import io
import json
import zipfile
from datetime import date, time
from pathlib import Path

import pytest

from solver import InputError, write_instance
from tests.importers.helpers import look, read, times, xlsx
from timetabling.importers.files import limits

ROWS = [
    ["Turma", "Nome", "Alunos", "Dia", "Início", "Fim"],
    ["T1", "Lógica", "25", "Seg", "08:00", "10:00"],
]
ROOMS = [["Sala", "Capacidade"], ["LAB 1", 30]]


def text(separator=",", newline="\n"):
    return "".join(separator.join(row) + newline for row in ROWS)


def archive(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as packed:
        for name, content in members.items():
            packed.writestr(name, content)
    return file.getvalue()


def ods(rows):
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    body = "".join(
        f"<table:table-row>{''.join(map(cell.format, row))}</table:table-row>" for row in rows
    )
    return archive(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": "<office:document-content><office:body><office:spreadsheet>"
            f'<table:table table:name="Turmas">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        }
    )


SAVED = {
    **{name: text().encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    "semicolons": text(";", "\r\n"),
    "tabs": text("\t", "\r"),
    "bars": text(" | "),
    "declared": "sep=;\n" + text(";"),
    "titled": "Oferta de turmas, 2027.1\n\n" + text(";"),
    "paged": text() + ",,,,,\n\n" + ",".join(ROWS[0]).upper(),
    "untidy": text().replace("25", '"25,0"').replace("Lógica", '" Lo\u0301gica\u00a0\n"'),
    "half utf-8": text().encode().replace("ó".encode(), b"\xf3"),
    "one stray byte": text().encode().replace(b"25", b"25\xa0"),
    "xlsx": xlsx(Plan1=[[], ["Oferta"], *ROWS]),
    "ods": ods(ROWS),
    "xls": Path(__file__).with_name("classes.xls").read_bytes(),
}


@pytest.mark.parametrize("kind", SAVED)
def test_however_it_was_saved_it_reads_the_same(kind):
    reading = read(SAVED[kind])
    assert times(reading) == {"T1": ["Mon 08:00-10:00"]}
    assert [(c.name, c.students) for c in reading.problem.classes] == [("Lógica", 25)]


def test_time_date_and_number_cells():
    row = [101, 25.0, (date(2027, 3, 2), "dd/mm/yy"), (time(8, 50), "h:mm"), 16 / 36]
    reading = read(xlsx(A=[["class", "students", "date", "start", "end"], row]))
    assert times(reading) == {"101": ["Tue 08:50-10:40 w1"]}


def test_merged_cells_speak_for_each_row():
    def fill(sheet):
        sheet.write_row(0, 0, ["building", "room", "capacity"])
        sheet.merge_range(1, 0, 2, 0, "North")
        sheet.write_row(1, 1, ["A", 20])
        sheet.write_row(2, 1, ["B", 30])

    assert [room.building for room in read(xlsx(A=fill)).problem.rooms] == ["North", "North"]


def test_sheets_are_told_apart_by_their_headers_unless_chosen():
    other = [ROWS[0], ["T9", *ROWS[1][1:]]]
    book = xlsx(Notes=[["Read me"]], Salas=ROOMS, New=ROWS, Old=other)
    reading = read(book)
    assert (list(times(reading)), list(reading.room_fields)) == (["T1"], ["LAB 1"])
    assert "1.csv [Old] was not read." in reading.warnings
    assert list(times(read(book, roles={"1.csv [Old]": "classes"}))) == ["T9"]


def test_a_json_instance_is_known_by_its_content():
    problem = read(text(), "room,capacity\nA,3").problem
    reading = read(json.dumps(write_instance(problem)).encode("utf-16"))
    assert reading.is_instance
    assert reading.problem == problem


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "it is empty"),
        (b"%PDF-1.7\n", "not a readable"),
        (b"\x89PNG\r\n\x1a\n\x00\x00", "not a readable"),
        (b"<html><table>", "web page"),
        (b'{"format": 1', "not valid JSON"),
        (SAVED["xlsx"][:900], "damaged"),
        (archive({"word/document.xml": ""}), "not a spreadsheet"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
        ('room,capacity\n"A,1\nB,2\n', "row 2 is never closed"),
        ("room,capacity\n", "no row below"),
        ("room,size of it\nA,1", "no column was found for “Capacity” (capacity)"),
    ],
    ids=range(11),
)
def test_unusable_files_name_the_cause(content, cause):
    with pytest.raises(InputError) as error:
        read(content)
    assert error.value.place.startswith("1.csv")
    assert cause in error.value.cause


def test_limits(monkeypatch):
    monkeypatch.setattr(limits, "FILE_MB", 1)
    monkeypatch.setattr(limits, "UNPACKED_MB", 1)
    monkeypatch.setattr(limits, "ROWS", 2)
    assert "limit of 1 MB" in look(b"a" * 2**21).errors[0].cause
    assert "unpacked" in look(archive({"a": bytes(2**21)})).errors[0].cause
    assert "limit of 2 rows" in look("room,capacity\nA,1\nB,1\nC,1").errors[0].cause
    assert not look("room,capacity\nA,1\nB,1").errors


def test_a_stray_cell_in_the_far_corner_is_refused_and_we_live():
    def fill(sheet):
        sheet.write("A1", "room")
        sheet.write("XFD1048576", "x")

    assert "stray cells" in look(xlsx(A=fill)).errors[0].cause

"""Excel 2003 XML."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.importers.helpers import look, read, times

SPACE = "urn:schemas-microsoft-com:office:spreadsheet"
HIDDEN = '<WorksheetOptions xmlns="urn:x"><Visible>SheetHidden</Visible></WorksheetOptions>'


def workbook(*sheets):
    root = f'<Workbook xmlns="{SPACE}" xmlns:ss="{SPACE}">'
    return f'<?xml version="1.0" encoding="ISO-8859-1"?>\n{root}\n{"".join(sheets)}</Workbook>'


def sheet(name, *rows, options=""):
    return f'<Worksheet ss:Name="{name}"><Table>{"".join(rows)}</Table>{options}</Worksheet>'


def cell(value, kind="String", attributes="", more=""):
    return f'<Cell {attributes}>{more}<Data ss:Type="{kind}">{value}</Data></Cell>'


def row(*cells, attributes=""):
    return f"<Row {attributes}>{''.join(c if c[0] == '<' else cell(c) for c in cells)}</Row>"


def hour(time):
    return cell(f"1899-12-31T{time}", "DateTime")


def test_gaps_merges_types_and_comments():
    remark = "<Comment><Data>99</Data></Comment>"
    classes = sheet(
        "Plan1",
        row(cell("Oferta", attributes='ss:MergeAcross="5"')),
        row("Turma", "Docente", "Vagas", "Dia", "Início", "Fim", attributes='ss:Index="3"'),
        row(
            cell("Cê &amp; <B>D</B>", attributes='ss:MergeDown="1"'),
            cell("2.5E1", "Number", 'ss:Index="3"', remark),
            "Seg",
            hour("07:59:59.999"),
            hour("10:00:00.000"),
        ),
        row(cell("Ter", attributes='ss:Index="4"'), "10h", "12h"),
        row(attributes='ss:Span="2"'),
        row(cell("E", attributes='ss:MergeAcross="1"'), "muitas", "Qua", "8h", "10h"),
    )
    old = sheet("Old", row("room", "capacity"), row("Gone", "1"), options=HIDDEN)
    rooms = sheet("Plan2", row("room", "capacity", "linux"), row("L", "9", cell("1", "Boolean")))
    content = workbook(classes, old, rooms).encode("latin-1")

    (error,) = look(content).errors
    assert (error.sheet, error.row, error.column) == ("1.csv [Plan1]", 9, "Vagas")
    reading = read(content, skip_errors=True)
    assert times(reading) == {"Cê & D": ["Mon 08:00-10:00", "Tue 10:00-12:00"]}
    assert reading.problem.classes[0].students == 25
    assert [(room.id, room.features) for room in reading.problem.rooms] == [("L", {"linux"})]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (workbook(sheet("A", row("A & B"))), "cannot be read at line 3"),
        (workbook().replace("\n", '\n<!DOCTYPE a [<!ENTITY b "c">]>', 1), "at line 2"),
        (workbook(sheet("A", row("A", attributes='ss:Index="99999999999"'))), "spans more than"),
        (workbook(sheet("A", row(cell("A", attributes='ss:Index="9999"')))), "500 columns"),
        (workbook(sheet("A")), "it is empty"),
    ],
    ids=range(5),
)
def test_an_unusable_one_names_the_cause(content, cause):
    assert cause in look(content).errors[0].cause


NAMES = st.sampled_from(["Index", "MergeAcross", "MergeDown", "Span"])
NUMBERS = st.sampled_from(["", "0", "2", "-1", "٣", "²", "700"])
ATTRIBUTES = st.builds('ss:{}="{}"'.format, NAMES, NUMBERS)
VALUES = st.sampled_from(["", "room", "capacity", "1", "nan", "inf", "9999-12-31T23:59:59.9Z"])
CELLS = st.builds(cell, VALUES, st.sampled_from(["String", "Number", "DateTime"]), ATTRIBUTES)


@given(st.lists(st.tuples(st.lists(CELLS, max_size=4), ATTRIBUTES), max_size=4))
def test_any_rows_give_a_result_or_an_error(rows):
    found = look(workbook(sheet("A", *(row(*cells, attributes=each) for cells, each in rows))))
    assert found.reading or found.errors

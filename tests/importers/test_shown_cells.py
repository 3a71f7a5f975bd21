"""A cell is read as the spreadsheet shows it, in every kind of workbook."""

import io
import zipfile

import openpyxl
import pytest
import xlwt

from tests.importers import test_xml_workbooks as xml
from tests.importers.helpers import look, read, times, xlsx
from tests.importers.test_files import archive
from timetabling.importers.files import markup
from timetabling.importers.files.parser.shown import Merge, number_text
from timetabling.importers.files.workbooks import read_workbook
from timetabling.importers.files.xml_workbook import read_xml_workbook

HEADERS = ["class", "students", "needs", "day", "start", "end"]
ROW = ["A", 20, "gas", "Mon", "22:00", "23:00"]


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def by_openpyxl(*rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return saved(book)


def xls(fill):
    book = xlwt.Workbook()
    fill(book.add_sheet("A"))
    return saved(book)


def ods(*rows):
    body = "".join(f"<table:table-row>{''.join(row)}</table:table-row>" for row in rows)
    return archive(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": "<office:document-content><office:body><office:spreadsheet>"
            f'<table:table table:name="A">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        }
    )


def ods_cell(shown, kind="string", more=""):
    start = f'<table:table-cell office:value-type="{kind}" {more}>'
    return f"{start}<text:p>{shown}</text:p></table:table-cell>"


def in_xlsx():
    def fill(sheet):
        book = sheet.parent
        for column, (value, shape) in enumerate([(7, "000"), (2.1, "0.00"), (1, "h:mm")], 1):
            sheet.cell(1, column, value).number_format = shape
        sheet["D1"] = "#REF!"
        sheet["A2"] = "a & b"
        sheet.merge_cells("A2:B3")
        sheet["C3"] = 25
        return book

    return read_workbook(saved(fill(openpyxl.Workbook().active)))


def in_xls():
    def fill(sheet):
        for column, (value, shape) in enumerate([(7, "000"), (2.1, "0.00"), (1, "h:mm")]):
            sheet.write(0, column, value, xlwt.easyxf(num_format_str=shape))
        sheet.row(0).set_cell_error(3, "#REF!")
        sheet.write_merge(1, 2, 0, 1, "a & b")
        sheet.write(2, 2, 25)

    return read_workbook(xls(fill))


def in_ods():
    covered = "<table:covered-table-cell/>"
    spanned = 'table:number-columns-spanned="2" table:number-rows-spanned="2"'
    error = 'table:formula="of:=#REF!" office:string-value="" calcext:value-type="error"'
    first = [
        ods_cell("007", "float", 'office:value="7"'),
        ods_cell("2.10", "float", 'office:value="2.1"'),
        ods_cell("00:00", "time", 'office:time-value="PT24H00M00S"'),
        ods_cell("#REF!", more=error),
    ]
    last = [covered, covered, ods_cell("R$ 25", "currency", 'office:value="25"')]
    return read_workbook(ods(first, [ods_cell("a &amp; b", more=spanned), covered], last))


def in_xml():
    style = '<Style ss:ID="{}"><NumberFormat ss:Format="{}"/></Style>'
    styles = f"<Styles>{style.format('a', '000')}{style.format('b', 'Fixed')}</Styles>"
    first = xml.row(
        xml.cell(7, "Number", 'ss:StyleID="a"'),
        xml.cell(2.1, "Number", 'ss:StyleID="b"'),
        xml.cell("1900-01-01T00:00:00.000", "DateTime"),
        xml.cell("#REF!", "Error"),
    )
    merged = xml.row(xml.cell("a &amp; b", attributes='ss:MergeAcross="1" ss:MergeDown="1"'))
    last = xml.row(xml.cell(25, "Number", 'ss:Index="3"'))
    return read_xml_workbook(xml.workbook(styles, xml.sheet("A", first, merged, last)))


def in_html():
    first = "<td>007<td>2.10<td>24:00<td>#REF!"
    return markup.read_tables(
        f"<table><tr>{first}<tr><td colspan=2 rowspan=2>a &amp; b<tr><td>25</table>"
    )


@pytest.mark.parametrize("sheets", [in_xlsx, in_xls, in_ods, in_xml, in_html])
def test_zeros_midnight_errors_and_merges(sheets):
    (sheet,) = sheets()
    assert sheet.rows[0] == ["007", "2.10", "24:00", "#REF!"]
    assert (sheet.rows[1][0], sheet.rows[2][2]) == ("a & b", "25")
    assert sheet.merges == [Merge(top=1, left=0, bottom=2, right=1)]


@pytest.mark.parametrize(
    ("value", "number_format", "shown"),
    [
        (1234, "000", "1234"),
        (70721, '000"-"00', "707-21"),
        (70721, "000\\ 00", "707 21"),
        (3, '"Sala "00', "Sala 03"),
        (5, "#00", "05"),
        (2.1, "0.00;[Red]-0.00", "2.10"),
        (25, '00" pessoas"', "25"),
        (1 / 3, "0.00", "0.333333333333333"),
        (1200, "#,##0", "1200"),
        (-7, "000", "-7"),
    ],
)
def test_a_format_adds_zeros_and_separators_but_never_rounds(value, number_format, shown):
    assert number_text(float(value), number_format) == shown


def test_a_class_may_end_at_midnight_in_either_calendar():
    for epoch in (openpyxl.utils.datetime.WINDOWS_EPOCH, openpyxl.utils.datetime.MAC_EPOCH):
        book = openpyxl.Workbook()
        book.epoch = epoch
        book.active.append(HEADERS)
        book.active.append([*ROW[:-1], 1])
        book.active["F2"].number_format = "hh:mm"
        assert times(read(saved(book))) == {"A": ["Mon 22:00-24:00"]}


def test_formatted_numbers_are_still_sizes_days_weeks_and_ticks():
    headers = ["class", "students", "day", "start", "end", "weeks"]
    row = [(7, "000"), (20, "0.00"), (3, "0.00"), (8.3, "0.00"), (930, "0000"), (2, "0.00")]
    rooms = [["room", "capacity", "gas"], ["L", 9, (1, "0.00")], ["M", 9, (0, "0.00")]]
    reading = read(xlsx(A=[headers, row], B=rooms))
    assert times(reading) == {"007": ["Tue 08:30-09:30 w2"]}
    assert reading.problem.classes[0].students == 20
    assert [room.features for room in reading.problem.rooms] == [{"gas"}, set()]


@pytest.mark.parametrize("shown", ["#N/A", "#N/D", "#¡REF!", "#VALOR!", "#NAME?", "Err:502"])
@pytest.mark.parametrize("column", range(len(HEADERS)))
def test_an_error_in_a_column_that_is_read_names_its_cell(shown, column):
    broken = ["B", *ROW[1:]]
    broken[column] = shown
    (error,) = look("\n".join(",".join(map(str, row)) for row in (HEADERS, ROW, broken))).errors
    assert (error.row, error.column, error.value) == (3, HEADERS[column], shown)
    assert "shows an error" in error.cause


def test_an_error_among_ticks_does_not_hide_the_column():
    (error,) = look("class,students,schedule,gas\nA,9,Mon 8-10,x\nB,9,Mon 8-10,#N/A").errors
    assert (error.row, error.column) == (3, "gas")


def test_an_error_in_an_ignored_column_is_harmless():
    reading = read(by_openpyxl([*HEADERS, "remarks"], [*ROW, "#DIV/0!"]))
    assert list(times(reading)) == ["A"]


def written_by_xlsxwriter(*result):
    def fill(sheet):
        sheet.write_row(0, 0, HEADERS)
        sheet.write_row(1, 0, ROW)
        sheet.write_formula(1, 1, "=4*5", None, *result)

    return xlsx(A=fill)


UNSAVED = {
    "no value": by_openpyxl(HEADERS, ["A", "=4*5", *ROW[2:]]),
    "a zero for now": written_by_xlsxwriter(),
    "ods": ods(
        map(ods_cell, HEADERS),
        [ods_cell("A"), '<table:table-cell table:formula="of:=4*5"/>', *map(ods_cell, ROW[2:])],
    ),
    "xml": xml.workbook(
        xml.sheet("A", xml.row(*HEADERS), xml.row("A", '<Cell ss:Formula="=4*5"/>', *ROW[2:]))
    ),
}


@pytest.mark.parametrize("kind", UNSAVED)
def test_a_formula_without_its_result_is_an_error(kind):
    (error,) = look(UNSAVED[kind]).errors
    assert (error.row, error.column) == (2, "students")
    assert "saved without its result" in error.cause


def rewritten(content, change):
    with zipfile.ZipFile(io.BytesIO(content)) as book:
        members = {name: book.read(name) for name in book.namelist()}
    name = "xl/worksheets/sheet1.xml"
    changed = change(members[name])
    assert changed != members[name]
    return archive(members | {name: changed})


def test_a_formula_with_its_result_is_that_result():
    assert read(written_by_xlsxwriter(20)).problem.classes[0].students == 20
    book = by_openpyxl(HEADERS, ["A", 20, '=""', *ROW[3:]])
    empty = rewritten(book, lambda sheet: sheet.replace(b'<c r="C2"', b'<c r="C2" t="str"'))
    assert read(empty).problem.classes[0].needs == frozenset()


def test_a_sheet_whose_tags_have_a_prefix():
    def prefix(sheet):
        sheet = sheet.replace(b"<", b"<x:").replace(b"<x:/", b"</x:").replace(b"<x:?", b"<?")
        return sheet.replace(b"xmlns=", b"xmlns:x=")

    (sheet,) = read_workbook(rewritten(by_openpyxl([1, "#N/A", "=A1"]), prefix))
    assert sheet.rows == [["1", "#N/A", "#FORMULA!"]]


def test_merges_that_cover_each_other_are_bounded(monkeypatch):
    monkeypatch.setattr("timetabling.importers.files.limits.CELLS", 2000)
    rows = [xml.row(xml.cell("x", attributes='ss:MergeDown="99"')) for _ in range(100)]
    assert "2000 cells" in look(xml.workbook(xml.sheet("A", *rows))).errors[0].cause

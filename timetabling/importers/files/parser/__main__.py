import io
import json
import resource
import sys
from collections.abc import Iterator
from contextlib import suppress
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from . import TOO_LARGE, ods, xls, xlsx
from .shown import Merge, Worksheet, cell_text


def _by_calamine(content: bytes, cells_left: int) -> Iterator[Worksheet]:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    for index, about in enumerate(workbook.sheets_metadata):
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = workbook.get_sheet_by_index(index)
        if sheet.end:
            cells_left -= (sheet.end[0] + 1) * (sheet.end[1] + 1)
            if cells_left < 0:
                sys.exit(TOO_LARGE)
            rows = [list(map(cell_text, row)) for row in sheet.to_python(skip_empty_area=False)]
            merges = [Merge(*first, *last) for first, last in sheet.merged_cell_ranges or ()]
            yield Worksheet(about.name, about.visible != SheetVisibleEnum.Visible, rows, merges)


def _repacked(archive: ZipFile, changed: dict[str, bytes]) -> bytes:
    file = io.BytesIO()
    with ZipFile(file, "w") as copy:
        for name in dict.fromkeys(archive.namelist()):
            copy.writestr(name, changed.pop(name) if name in changed else archive.read(name))
    return file.getvalue()


def _zipped(content: bytes, most_cells: int) -> list[Worksheet]:
    with ZipFile(io.BytesIO(content)) as archive:
        is_ods = "content.xml" in archive.namelist()
        is_xlsx = "xl/workbook.xml" in archive.namelist()
        changed = ods.rewritten(archive) if is_ods else xlsx.rewritten(archive) if is_xlsx else {}
        content = _repacked(archive, changed) if changed else content
    sheets = list(_by_calamine(content, most_cells))
    for sheet in sheets if is_ods else ():
        sheet.merges.extend(ods.take_merges(sheet.rows))
    return sheets


def _xls(content: bytes, most_cells: int) -> list[Worksheet]:
    try:
        sheets = list(xls.worksheets(content))
    except MemoryError:
        raise
    except Exception:
        # xlrd fails in many ways on the slightly malformed files that academic systems write.
        return list(_by_calamine(content, most_cells))
    if sum(len(row) for sheet in sheets for row in sheet.rows) > most_cells:
        sys.exit(TOO_LARGE)
    return sheets


def main(memory_mb: int, most_cells: int) -> None:
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (memory_mb << 20, memory_mb << 20))
    content = sys.stdin.buffer.read()
    read = _zipped if content.startswith(b"PK") else _xls
    sys.stdout.write(json.dumps(read(content, most_cells)))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

"""How an import's time and memory grow: `python -m benchmarks.importing [--against CHECKOUT]`."""

import io
import json
import subprocess
import sys
import tempfile
import zipfile
from argparse import ArgumentParser
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

import xlsxwriter

SIZES = (50_000, 200_000)
WEEKS = 14
HEADERS = ("class", "students", "date", "start", "end")
ROOT = Path(__file__).resolve().parents[1]
# Runs in the checkout that is measured. A workbook's parser is its child.
_MEASURE = """
import json, os, resource, sys
import django
os.environ["DJANGO_SETTINGS_MODULE"] = "timetabling.settings"
django.setup()
from timetabling.importers import Upload, read_upload
def used():
    both = [resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)]
    return sum(one.ru_utime + one.ru_stime for one in both), both[0].ru_maxrss
before = used()
reading = read_upload([Upload("classes", open(sys.argv[1], "rb").read())])
print(json.dumps([*(b - a for a, b in zip(before, used())), len(reading.problem.classes)]))
"""


class Cost(NamedTuple):
    seconds: float
    memory: int
    classes: int


def records(rows: int) -> Iterator[tuple[int, int, str, str, str]]:
    """A row for each date, the longest way to write a term."""
    for row in range(rows):
        klass, week = divmod(row, WEEKS)
        day = date(2027, 3, 1) + timedelta(klass % 5, weeks=week)
        hour = 7 + klass % 13
        yield klass, 20 + klass % 40, f"{day:%d/%m/%Y}", f"{hour}:00", f"{hour + 1}:50"


def as_csv(rows: int) -> bytes:
    return "\n".join(";".join(map(str, row)) for row in (HEADERS, *records(rows))).encode()


def as_xlsx(rows: int) -> bytes:
    """Every id has a number format, which is the costly case."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.set_column(0, 0, None, book.add_format({"num_format": "00000"}))
        for number, row in enumerate((HEADERS, *records(rows))):
            sheet.write_row(number, 0, row)
    return file.getvalue()


def as_ods(rows: int) -> bytes:
    def cell(value: object) -> str:
        kind = f'"float" office:value="{value}"' if isinstance(value, int) else '"string"'
        shown = f"<text:p>{value}</text:p>"
        return f"<table:table-cell office:value-type={kind}>{shown}</table:table-cell>"

    lines = ("".join(map(cell, row)) for row in (HEADERS, *records(rows)))
    body = "".join(f"<table:table-row>{line}</table:table-row>" for line in lines)
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml",
            "<office:document-content><office:body><office:spreadsheet>"
            f'<table:table table:name="A">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return file.getvalue()


def as_grid(cells: int) -> bytes:
    """A block for each room, with classes of two slots on two days."""
    lines = []
    for room in range(cells // 84):
        lines += [f"Sala {room}", "Hora;Seg;Ter;Qua;Qui;Sex;Sáb"]
        for slot in range(14):
            names = (f"MAT{room * 21 + slot // 2 * 3 + day % 3:05} - Cálculo" for day in range(6))
            lines.append(";".join([f"{7 + slot}:00-{8 + slot}:00", *names]))
    return "\n".join(lines).encode()


KINDS: dict[str, Callable[[int], bytes]] = {
    "csv": as_csv,
    "xlsx": as_xlsx,
    "ods": as_ods,
    "grid": as_grid,
}


def _write(kind: str, size: int, path: str) -> None:
    Path(path).write_bytes(KINDS[kind](size))


def measure(kind: str, size: int, checkouts: list[Path]) -> list[Cost]:
    with tempfile.NamedTemporaryFile() as file:
        # A child starts with its parent's peak of memory, so the parent stays small.
        with ProcessPoolExecutor(1) as pool:
            pool.submit(_write, kind, size, file.name).result()
        command = [sys.executable, "-c", _MEASURE, file.name]
        return [Cost(*json.loads(subprocess.check_output(command, cwd=one))) for one in checkouts]


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("kinds", nargs="*", default=KINDS, help=", ".join(KINDS))
    parser.add_argument("--against", type=Path, help="a checkout of another version")
    options = parser.parse_args()
    print(f"{SIZES[1]} rows or cells, as ratios to {SIZES[0]} and to the other version")
    print("kind  CPU s   time  memory  against")
    for kind in options.kinds:
        (small,) = measure(kind, SIZES[0], [ROOT])
        against = [options.against] if options.against and kind != "grid" else []
        large, *others = measure(kind, SIZES[1], [ROOT, *against])
        line = f"{kind:<5} {large.seconds:5.1f}  {large.seconds / small.seconds:5.1f}"
        line += f"  {large.memory / small.memory:6.1f}"
        for other in others:
            assert other.classes == large.classes
            line += f"  {large.seconds / other.seconds:7.2f}"
        print(line, flush=True)


if __name__ == "__main__":
    main()

"""A timetable as a file, by extension."""

from collections.abc import Callable
from typing import NamedTuple

from timetabling.exporters import csv
from timetabling.services.timetables import Timetable


class Exporter(NamedTuple):
    content_type: str
    write: Callable[[Timetable], bytes]


EXPORTERS = {"csv": Exporter("text/csv; charset=utf-8", csv.write)}

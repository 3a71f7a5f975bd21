"""The people that a row names as its teachers."""

import re
from functools import lru_cache

from django.utils.translation import gettext as _

from timetabling.importers.files.tables import SheetRow
from timetabling.importers.reading.contents import UNDECIDED
from timetabling.importers.reading.conventions import surnames_come_first
from timetabling.importers.reading.sheet import Sheet
from timetabling.importers.report import shown
from timetabling.notation.cells import fold, read_list, read_names

_LONGEST = 500
_VACANT = re.compile(r"(?:sem|sin|no) (?:profess?or|docente|teacher|instructor)|a contratar")
# SIGAA writes each teacher's share of the hours after the name.
_HOURS = re.compile(r"(?i)(?<=\S) ?\([0-9]{1,3} ?h\)")
_SIGN = re.compile(r"[/&](?![^()]*\))")
_AND = re.compile(r"(?i) (?:e|y|and) (?![^()]*\))")


def _is_somebody(teacher: str) -> bool:
    """“To be announced” must not count as one teacher who is everywhere at once."""
    name = re.sub("^(?:profess?or|docente) ", "", fold(teacher))
    return not (UNDECIDED.fullmatch(name) or _VACANT.fullmatch(name))


def _people(text: str) -> list[str]:
    """“Ana Lima e Rui Reis” is two people, and “Ana Costa e Silva” is one."""
    if len(text) > _LONGEST:
        return [text]
    signed = [part.strip() for part in _SIGN.split(text)]
    people = []
    for part in signed if min(map(len, signed)) > 2 else [text]:
        names = _AND.split(part)
        people += names if all(" " in name for name in names) else [part]
    return people


class TeacherReader:
    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self._list = read_names if surnames_come_first(sheet) else read_list
        # An exported sheet has the names as they are stored.
        self._is_export = sheet.has("pinned")
        self._parts: bool | None = None
        self._named = lru_cache(maxsize=4096)(self._names)

    def read(self, row: SheetRow) -> list[str]:
        items = self.sheet.items(row, "teacher", self._list)
        return list(dict.fromkeys(name for item in items for name in self._named(item)))

    def _names(self, item: str) -> list[str]:
        people = _people(item)
        if len(people) > 1 and not self._are_several(item):
            people = [item]
        names = people if self._is_export else (_HOURS.sub("", name) for name in people)
        return list(filter(_is_somebody, names))

    def _are_several(self, item: str) -> bool:
        if self._parts is None:
            question = _("What does “%(text)s” mean?") % {"text": shown(item)}
            options = {"several": _("several teachers"), "one": _("one teacher")}
            likely = "one" if self._is_export else "several"
            answer = self.sheet.job.ask("joined-names", question, options, likely)
            self._parts = answer == "several"
        return self._parts

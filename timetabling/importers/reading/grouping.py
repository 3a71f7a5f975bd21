"""Which rows of a sheet are one class."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable

from django.utils.translation import gettext as _

from timetabling.importers.reading.columns import names_a_class
from timetabling.importers.reading.conventions import has_codes
from timetabling.importers.reading.entries import SheetEntry
from timetabling.importers.reading.sheet import Sheet
from timetabling.notation.cells import fold

Group = list[SheetEntry]


def group(sheet: Sheet, entries: list[SheetEntry], *, row_per_date: bool) -> list[Group]:
    groups = _split([entries], lambda entry: entry.id)
    by_course = not sheet.has("section") and not names_a_class(sheet.header("class"))
    if by_course:
        notice = _(
            "%(sheet)s: a code that comes back with another name or number of students became "
            "several classes, numbered (2), (3) and so on."
        )
        groups = _split_and_tell(sheet, groups, lambda e: (e.students, fold(e.name)), notice)
    if row_per_date:
        notice = _(
            "%(sheet)s: a class that needs different rooms on different dates became one class "
            "for each need, numbered (2), (3) and so on."
        )
        return _split_and_tell(sheet, groups, lambda e: (e.needs, e.rooms, e.needs_room), notice)
    whole_weeks = not sheet.has("day") and not sheet.has("start")
    if sheet.has("section") or not (whole_weeks or (by_course and _lists_days(entries))):
        return groups
    options = {"several": _("several classes"), "one": _("one class")}
    by_times = _split(groups, lambda entry: frozenset(entry.spans))
    if len(by_times) > len(groups):
        question = _("Some codes come back with other times. What is such a code?")
        likely = "several" if by_course or _lists_days(entries) or has_codes(sheet) else "one"
        if sheet.job.ask("other-times", question, options, likely) == "one":
            return groups
        groups = by_times
    by_the_rest = _split(groups, lambda entry: sheet.ignored_cells(entry.row))
    if len(by_the_rest) > len(groups):
        question = _("Some rows differ only in ignored columns. What are such rows?")
        if sheet.job.ask("same-times", question, options, "one") == "several":
            groups = by_the_rest
    return groups


def _lists_days(entries: list[SheetEntry]) -> bool:
    return any(len(entry.spans) > 1 for entry in entries)


def _split(groups: Iterable[Group], key: Callable[[SheetEntry], Hashable]) -> list[Group]:
    """A row that continues the one above stays with it, whatever its key."""
    parts: list[Group] = []
    for entries in groups:
        by_key: dict[Hashable, Group] = defaultdict(list)
        last: Hashable = None
        for entry in entries:
            last = last if entry.continues else key(entry)
            by_key[last].append(entry)
        parts += by_key.values()
    return parts


def _split_and_tell(
    sheet: Sheet, groups: list[Group], key: Callable[[SheetEntry], Hashable], notice: str
) -> list[Group]:
    parts = _split(groups, key)
    if len(parts) > len(groups):
        sheet.job.survey.notices.append(notice % {"sheet": sheet.name})
    return parts

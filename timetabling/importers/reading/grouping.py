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
Key = Callable[[SheetEntry], Hashable]


def group(sheet: Sheet, entries: list[SheetEntry], *, row_per_date: bool) -> list[Group]:
    """`entries` may also come from other sheets that have the columns of `sheet`."""
    groups = _by_code_and_times(sheet, entries, row_per_date=row_per_date)
    return groups if row_per_date else _part_parallel(sheet, groups)


def _part_parallel(sheet: Sheet, groups: list[Group]) -> list[Group]:
    """Rows of one code that differ in teacher or room may be sections that no column names."""
    unnamed = not sheet.has("section") and not names_a_class(sheet.header("class"))
    # A named class may well change teachers from day to day.
    differ = _differ if unnamed else _differ_at_once
    doubtful = [rows for rows in groups if len(rows) > 1 and differ(rows, _teachers)]
    # Teachers who share a class have rows of the same times.
    shared = sum(_differ_at_once(rows, _teachers) for rows in doubtful)
    question = _("Some codes come back with another teacher. What is such a code?")
    if _are_several("other-teachers", question, doubtful, unnamed and shared * 2 < len(doubtful)):
        groups = _part(groups, doubtful, lambda: _teachers)
    doubtful = [rows for rows in groups if len(rows) > 1 and _differ_at_once(rows, _room)]
    doubtful = [rows for rows in doubtful if "split" not in rows[0].options]
    question = _("Some codes are in two rooms at once. What is such a code?")
    if _are_several("other-rooms", question, doubtful, unnamed):
        groups = _part(groups, doubtful, _track)
    return groups


def _are_several(key: str, question: str, doubtful: list[Group], likely: bool) -> bool:
    if not doubtful:
        return False
    sheet = doubtful[0][0].sheet
    shown = sheet.shown(entry.row for entry in doubtful[0] if entry.sheet is sheet)
    options = {"several": _("several classes"), "one": _("one class")}
    answer = sheet.job.ask(key, question, options, "several" if likely else "one", shown)
    return answer == "several"


def _part(groups: list[Group], doubtful: list[Group], new_key: Callable[[], Key]) -> list[Group]:
    marked = set(map(id, doubtful))
    parts = (_split([rows], new_key()) if id(rows) in marked else [rows] for rows in groups)
    return [part for some in parts for part in some]


def _track() -> Key:
    """Each time's first room goes to the first class, its second to the second, and so on."""
    rooms: dict[Hashable, dict[Hashable, int]] = defaultdict(dict)

    def track(entry: SheetEntry) -> int:
        seen = rooms[entry.spans]
        return seen.setdefault(_room(entry), len(seen))

    return track


def _room(entry: SheetEntry) -> Hashable:
    return entry.sheet.cell(entry.row, "was") if any(entry.was) else ""


def _teachers(entry: SheetEntry) -> Hashable:
    return frozenset(entry.teachers)


def _differ(rows: Group, key: Key) -> bool:
    return len(set(filter(None, map(key, rows)))) > 1


def _differ_at_once(rows: Group, key: Key) -> bool:
    said: dict[Hashable, Hashable] = {}
    filled = ((entry, value) for entry in rows if (value := key(entry)))
    return any(said.setdefault(span, v) != v for entry, v in filled for span in entry.spans)


def _by_code_and_times(
    sheet: Sheet, entries: list[SheetEntry], *, row_per_date: bool
) -> list[Group]:
    groups = _split([entries], lambda entry: entry.id)
    by_course = not sheet.has("section") and not names_a_class(sheet.header("class"))
    # One or two such classes are slips, which the rows' errors point out.
    if by_course or sum(map(_disagree, groups)) > 2:
        notice = _(
            "%(sheet)s: a code that comes back with another name or number of students became "
            "several classes, numbered (2), (3) and so on."
        )
        groups = _split_and_tell(sheet, groups, _size_and_name(by_course), notice)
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
        if fold(sheet.header("class")) in ("crn", "nrc"):
            likely = "one"
        shown = _first_parted(sheet, groups, by_times)
        if sheet.job.ask("other-times", question, options, likely, shown) == "one":
            return groups
        groups = by_times
    by_the_rest = _split(groups, lambda entry: entry.sheet.ignored_cells(entry.row))
    if len(by_the_rest) > len(groups):
        question = _("Some rows differ only in ignored columns. What are such rows?")
        shown = _first_parted(sheet, groups, by_the_rest)
        if sheet.job.ask("same-times", question, options, "one", shown) == "several":
            groups = by_the_rest
    return groups


def _disagree(rows: Group) -> bool:
    sizes = {entry.students for entry in rows} - {None}
    return len(sizes) > 1 or len({fold(entry.name) for entry in rows} - {""}) > 1


def _size_and_name(by_course: bool) -> Key:
    """In a named class, an empty cell says what the row above it does."""
    said: dict[str, tuple[int | None, str]] = {}

    def key(entry: SheetEntry) -> Hashable:
        students, name = (None, "") if by_course else said.get(entry.id, (None, ""))
        said[entry.id] = (
            students if entry.students is None else entry.students,
            fold(entry.name) or name,
        )
        return said[entry.id]

    return key


def _first_parted(sheet: Sheet, groups: list[Group], parts: list[Group]) -> list[list[str]]:
    pairs = zip(groups, parts, strict=False)
    rows = next(whole for whole, part in pairs if len(part) < len(whole))
    return sheet.shown(entry.row for entry in rows if entry.sheet is sheet)


def _lists_days(entries: list[SheetEntry]) -> bool:
    return any(len(entry.spans) > 1 for entry in entries)


def _split(groups: Iterable[Group], key: Key) -> list[Group]:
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


def _split_and_tell(sheet: Sheet, groups: list[Group], key: Key, notice: str) -> list[Group]:
    parts = _split(groups, key)
    if len(parts) > len(groups):
        sheet.job.survey.notices.append(notice % {"sheet": sheet.name})
    return parts

"""What a sheet's times and names leave open, settled from the whole sheet or by asking."""

import re
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import pairwise
from statistics import mode

from django.utils.translation import gettext as _

from solver import InputError
from timetabling.importers.reading.joining import lacks_year, with_years
from timetabling.importers.reading.sheet import Sheet
from timetabling.importers.report import shown
from timetabling.notation import sigaa
from timetabling.notation.cells import DATE, fold, read_date
from timetabling.notation.clocks import RANGE, starts_of
from timetabling.notation.days import Conventions, initials_of, read_days
from timetabling.notation.schedule import LONGEST, read_spans

DATE_FIELDS = ("date", "first_date", "last_date")
_DATED_FIELDS = (*DATE_FIELDS, "schedule", "start", "end")
_SHORTEST_COURSE = 8
_SHORTEST_SLOT = 30
_SURNAME_FIRST = re.compile(r"[^,]+, ?[^,]+")


def find_conventions(sheet: Sheet) -> Conventions:
    found = Conventions(_day_first(sheet), _monday(sheet), _dash_is_range(sheet), _initials(sheet))
    return replace(found, side_by_side=_side_by_side(sheet, found))


def _initials(sheet: Sheet) -> str:
    # In a schedule, only what stands before the first time is sure to be days.
    starts = (re.split("[0-9]", cell)[0] for cell in sheet.values("schedule"))
    initials = initials_of([*sheet.values("day"), *starts])
    if not initials.startswith("es"):
        return initials
    question = _("Some days are initials. In which language?")
    is_tuesday = read_days("m", Conventions(initials=initials)) == (1,)
    spanish = _("Spanish: M is Tuesday") if is_tuesday else _("Spanish: M is Wednesday")
    options = {"es": spanish, "en": _("English: M is Monday")}
    return initials if sheet.job.ask("initials", question, options, "es") == "es" else "en"


def _side_by_side(sheet: Sheet, conventions: Conventions) -> bool:
    crossed = replace(conventions, side_by_side=False)
    for cell in sorted(sheet.values("schedule")):
        with suppress(InputError):
            several = len(RANGE.findall(fold(cell[:LONGEST]))) > 1
            if several and read_spans(cell, (), conventions) != read_spans(cell, (), crossed):
                question = _("What does “%(text)s” mean?") % {"text": shown(cell)}
                options = {"pairs": _("one time for each day"), "all": _("every time on every day")}
                return sheet.job.ask("days-and-times", question, options, "pairs") == "pairs"
    return True


def weeks_are_counts(sheet: Sheet) -> bool:
    """“Weeks: 15” on every row is more likely the length of a course than its only week."""
    cells = sheet.values("weeks")
    if not cells or not all(re.fullmatch(r"[0-9]{1,2}", cell) for cell in cells):
        return False
    question = _("Each row gives its weeks as one number. What is that number?")
    options = {"week": _("the week it meets in"), "count": _("how many weeks it lasts")}
    counts = min(map(int, cells)) >= _SHORTEST_COURSE and not sheet.has("pinned")
    likely = "count" if counts else "week"
    return sheet.job.ask("weeks", question, options, likely) == "count"


def surnames_come_first(sheet: Sheet) -> bool:
    """“Silva, Ana” is one teacher in a column of such names, and two in any other."""
    cells = (cell for cell in sheet.values("teacher") if '"' not in cell)
    names = {name.strip() for cell in cells for name in re.split(r"[;|\n]", cell)}
    if not (doubtful := sorted(filter(_SURNAME_FIRST.fullmatch, names))):
        return False
    question = _("What does “%(text)s” mean?") % {"text": shown(doubtful[0])}
    options = {"list": _("two teachers"), "surname": _("one teacher, surname first")}
    # In a list of teachers, some also teach alone.
    alone = any(part.strip() in names for name in doubtful for part in name.split(","))
    short = sum(" " not in name.partition(",")[0] for name in doubtful)
    most = short > max(2, len(names) // 2) or (
        len(doubtful) > max(2, len(names) * 0.7) and not alone
    )
    likely = "surname" if most else "list"
    return sheet.job.ask("names", question, options, likely) == "surname"


def has_codes(sheet: Sheet) -> bool:
    """A room such as 3T12 after a clock time is no code."""
    cells = (RANGE.split(fold(cell[:LONGEST]))[0] for cell in sheet.values("schedule"))
    return any(map(sigaa.TOKEN.search, cells))


def complete_dates(sheet: Sheet, conventions: Conventions) -> None:
    """Dates with no year take the term's. Without one, they and a lone edge give no weeks."""
    term = sheet.job.choices.term
    if not term and sheet.has("first_date") != sheet.has("last_date"):
        sheet.ignore("first_date")
        sheet.ignore("last_date")
    for field in DATE_FIELDS:
        if not any(map(lacks_year, sheet.values(field))):
            continue
        if term:
            sheet.rewrite(field, partial(with_years, term=term, day_first=conventions.day_first))
        elif any(map(sheet.has, ("day", "weekday", "schedule"))):
            notice = _(
                "%(sheet)s: the dates in “%(column)s” have no year and the term has no dates, "
                "so they were not read."
            )
            names = {"sheet": sheet.name, "column": sheet.header(field)}
            sheet.job.survey.notices.append(notice % names)
            sheet.ignore(field)


def _day_first(sheet: Sheet) -> bool:
    cells = (cell for field in _DATED_FIELDS for cell in sheet.values(field))
    texts = {text for cell in cells for text in re.findall(DATE, cell)}
    yearless = (cell for field in DATE_FIELDS for cell in sheet.values(field) if lacks_year(cell))
    texts |= {text for cell in yearless for text in re.findall("[0-9]+/[0-9]+", cell[:LONGEST])}
    pairs = [tuple(map(int, re.split("[-/.]", text[:20])[:2])) for text in texts]
    pairs = [(first, second) for first, second in pairs if first < 100 and first != second]
    for_day, for_month = (sum(pair[side] > 12 for pair in pairs) for side in (0, 1))
    if for_day or for_month or not pairs:
        return for_day >= for_month
    likely = "month" if _agreeing(sheet, False) > _agreeing(sheet, True) else "day"
    question = _("In a date such as 03/04/2027, which comes first?")
    options = {"day": _("the day"), "month": _("the month")}
    return sheet.job.ask("date-order", question, options, likely) == "day"


def _agreeing(sheet: Sheet, day_first: bool) -> int:
    """How many dates fall on the weekday beside them."""
    count = 0
    for day, date in {(sheet.cell(row, "day"), sheet.cell(row, "date")) for row in sheet.rows}:
        with suppress(InputError):
            count += read_date(date, day_first=day_first).weekday() in read_days(day, Conventions())
    return count


def _monday(sheet: Sheet) -> int | None:
    cells = (re.sub(r"\.0+$", "", cell) for cell in sheet.values("day"))
    numbers = [cell for cell in cells if re.fullmatch(r"[0-7,;|/\s]+", cell)]
    digits = re.findall("[0-7]", "".join(numbers))
    # A stray number among the names of days is a slip.
    if not digits or len(numbers) * 4 < len(sheet.values("day")):
        return None
    question = _("The days of the week are numbers. Which is Monday?")
    options = {"2": _("2 is Monday"), "1": _("1 is Monday"), "0": _("0 is Monday")}
    return int(sheet.job.ask("monday", question, options, min(*digits, "2")))


def _dash_is_range(sheet: Sheet) -> bool | None:
    for cell in sorted(sheet.values("day") | sheet.values("schedule")):
        for pair in re.findall(r"(?<![\w-])[a-z]+ ?- ?[a-z]+(?![\w-])", fold(cell)):
            if _days(pair, None) is None and _days(pair, False):
                question = _("What does the dash in “%(days)s” mean?") % {"days": pair}
                options = {"and": _("those two days"), "to": _("every day from one to the other")}
                return sheet.job.ask("dash", question, options, "and") == "to"
    return None


def _days(text: str, dash_is_range: bool | None) -> tuple[int, ...] | None:
    with suppress(InputError):
        return read_days(text, Conventions(dash_is_range=dash_is_range))
    return None


def slot_length(sheet: Sheet) -> int | None:
    """With starts alone, a row is one slot, whose length the steps between them suggest."""
    if sheet.has("end") or sheet.has("duration"):
        return None
    starts: set[int] = set()
    cells = sheet.values("start") or sheet.values("schedule")
    for cell in cells:
        if RANGE.search(fold(cell[:LONGEST])) or sigaa.TOKEN.search(fold(cell[:LONGEST])):
            return None
        starts.update(starts_of(cell[:LONGEST]))
    if len(starts) < 3:
        return None
    likely = mode(later - earlier for earlier, later in pairwise(sorted(starts)))
    question = _("The rows give a start and no end. How long does each last?")
    lengths = sorted({likely, 45, 50, 55, 60, 90, 100, 120})
    options = {str(length): _("%(minutes)d minutes") % {"minutes": length} for length in lengths}
    assumed = str(likely) if likely >= _SHORTEST_SLOT else None
    return int(sheet.job.ask("length", question, options, assumed, sheet.shown(sheet.rows)))


def duration_unit(sheet: Sheet) -> int:
    """The minutes that a duration with no unit counts in."""
    cells = (cell.replace(",", ".") for cell in sheet.values("duration"))
    bare = [float(cell) for cell in cells if re.fullmatch(r"[0-9]{1,4}(?:\.[0-9]+)?", cell)]
    if not bare:
        return 1
    question = _("Some durations have no unit. What do they count?")
    options = {"minutes": _("minutes"), "hours": _("hours")}
    likely = "hours" if max(bare) <= 12 else "minutes"
    return 60 if sheet.job.ask("duration", question, options, likely) == "hours" else 1

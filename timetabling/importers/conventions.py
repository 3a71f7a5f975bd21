"""What a sheet's times leave open, settled from the whole sheet or by asking."""

import re
from contextlib import suppress

from django.utils.translation import gettext as _

from solver import InputError
from timetabling.importers.sheet import Sheet
from timetabling.notation import sigaa
from timetabling.notation.cells import DATE, fold, read_date
from timetabling.notation.days import Conventions, read_days

_DATED_FIELDS = ("date", "first_date", "last_date", "schedule", "start", "end")


def find_conventions(sheet: Sheet) -> Conventions:
    return Conventions(_day_first(sheet), _monday(sheet), _dash_is_range(sheet))


def has_codes(sheet: Sheet) -> bool:
    return any(sigaa.TOKEN.search(fold(cell)) for cell in sheet.values("schedule"))


def _day_first(sheet: Sheet) -> bool:
    cells = (cell for field in _DATED_FIELDS for cell in sheet.values(field))
    texts = {text for cell in cells for text in re.findall(DATE, cell)}
    pairs = [tuple(map(int, re.split("[-/.]", text)[:2])) for text in texts]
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
    cells = (cell.removesuffix(".0") for cell in sheet.values("day"))
    numbers = "".join(cell for cell in cells if re.fullmatch(r"[0-7,;|/\s]+", cell))
    if not (digits := re.findall("[0-7]", numbers)):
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

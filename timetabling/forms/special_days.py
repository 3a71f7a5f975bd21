"""Typing a holiday, and choosing those of a calendar file."""

from dataclasses import asdict
from datetime import date
from typing import Any

from django import forms
from django.core import signing
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from solver.model.problem import Term as Dates
from solver.model.times import DAYS, MIDNIGHT, day_name
from timetabling.forms.fields import ClockField, reading
from timetabling.notation import calendar_files
from timetabling.notation.dates import read_dates
from timetabling.notation.special_days import LONGEST_NAME, SpecialDay, runs

_SALT = "special days"


def _effects() -> list[tuple[int | str, str]]:
    text = gettext("Follows the timetable of %(day)s")
    following = [(day, text % {"day": day_name(day)}) for day in range(len(DAYS))]
    return [("", capfirst(gettext("no lessons"))), *following]


class SpecialDayForm(forms.Form):
    dates = forms.CharField(
        label=_("Dates"),
        max_length=4000,
        help_text=_("Day first, between commas: 02/11, 15/11, 20/12 - 23/12."),
    )
    name = forms.CharField(label=_("Name"), required=False, max_length=LONGEST_NAME)
    follows = forms.TypedChoiceField(
        label=_("What happens"), required=False, choices=_effects, coerce=int, empty_value=None
    )
    start = ClockField(label=_("Only from"), required=False)
    end = ClockField(label=_("Until"), required=False, ends=True)

    def __init__(self, data: Any, term: Dates) -> None:
        super().__init__(data)
        self._term = term

    def clean_dates(self) -> list[date]:
        if dates := reading(read_dates, self.cleaned_data["dates"], self._term):
            return dates
        raise forms.ValidationError(self.fields["dates"].error_messages["required"])

    def special_days(self) -> list[SpecialDay]:
        data = self.cleaned_data
        apart = [(day, day) for day in data["dates"]]
        return [
            SpecialDay(
                name=data["name"],
                first=first,
                last=last,
                start=data["start"] or 0,
                end=data["end"] or MIDNIGHT,
                follows=data["follows"],
            )
            for first, last in (runs(data["dates"]) if data["follows"] is None else apart)
        ]


class CalendarFileForm(forms.Form):
    file = forms.FileField(
        label=_("Calendar file (.ics)"),
        widget=forms.FileInput({"accept": ".ics,text/calendar"}),
        help_text=_("Next you choose which of its events are holidays."),
    )

    def __init__(self, data: Any, files: Any, term: Dates) -> None:
        super().__init__(data, files)
        self._term = term

    def clean_file(self) -> list[SpecialDay]:
        content = self.cleaned_data["file"].read(calendar_files.LARGEST + 1)
        return reading(calendar_files.read, content, self._term)


def packed(special: SpecialDay) -> str:
    """The value of its checkbox, so that the file need not be kept while people choose."""
    dates = {"first": special.first.isoformat(), "last": special.last.isoformat()}
    return signing.dumps(asdict(special) | dates, salt=_SALT)


def unpacked(text: str) -> SpecialDay | None:
    try:
        values = signing.loads(text, salt=_SALT)
    except signing.BadSignature:
        return None
    dates = {name: date.fromisoformat(values[name]) for name in ("first", "last")}
    return SpecialDay(**values | dates)

"""Looking for a room, booking it, and changing the booking."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import Any

from django import forms
from django.core import signing
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from solver import InputError
from solver.model.problem import Term as Dates
from timetabling.forms.fields import ClockField, CountField, DateField, ListField, reading
from timetabling.forms.merging import MergingForm
from timetabling.models import Booking, DateChange, Room, Term
from timetabling.notation.cells import by_name
from timetabling.notation.dates import MOST_DATES, read_dates, typed
from timetabling.services.availability import term_calendar
from timetabling.services.catalog import rooms
from timetabling.services.dates.bookings import LONGEST_TEXT, Details
from timetabling.services.dates.free_rooms import Need

_SALT = "lessons that make room"
_MOVED = ("meeting", "room_id", "start", "end", "shift", "to_meeting")


def room_label(room: Room, term: Term) -> str:
    return room.code if room.unit_id == term.unit_id else f"{room.code} ({room.unit})"


class NeedForm(forms.Form):
    """Once valid it has the `need`, and the `holidays` that a series leaves out."""

    date = DateField(label=_("Date"))
    start = ClockField(label=_("Start"))
    end = ClockField(label=_("End"), ends=True)
    seats = CountField(label=_("How many people?"), required=False)
    needs = ListField(label=_("Needs"))
    every = forms.TypedChoiceField(
        label=_("Repeat"),
        required=False,
        coerce=int,
        choices=[
            ("", _("Only that date")),
            (7, _("Every week")),
            (14, _("Every other week")),
            (1, _("Every day with classes")),
        ],
    )
    until = DateField(label=_("Until"), required=False)

    def __init__(self, data: Any, term: Term) -> None:
        super().__init__(data, initial={"date": term_calendar.today(term), "until": term.end})
        self._term = term
        self.calendar = term_calendar.of(term)
        self.holidays: Sequence[Any] = ()

    def clean(self) -> None:
        data = self.cleaned_data
        if self.errors:
            return
        try:
            self.need = Need(
                dates=frozenset(self._series() if data["every"] else [data["date"]]),
                start=data["start"],
                end=data["end"],
                seats=data["seats"] or 0,
                needs=frozenset(data["needs"]),
            )
        except InputError as error:
            self.add_error(error.place if error.place in self.fields else None, error.cause)

    def _series(self) -> list[Any]:
        first, last, step = (self.cleaned_data[name] for name in ("date", "until", "every"))
        if last is None or last < first:
            raise InputError("until", gettext("Give the last date of the series."))
        days = range(0, (last - first).days + 1, step)[: 2 * MOST_DATES]
        dates = [first + timedelta(each) for each in days]
        if step == 1:
            weekdays = set(self._term.days.values_list("weekday", flat=True))
            dates = [day for day in dates if day == first or day.weekday() in weekdays]
        if calendar := self.calendar:
            self.holidays = [day for day in dates if calendar.day(day).off]
        return [day for day in dates if day not in self.holidays]


class WhoForm(forms.Form):
    title = forms.CharField(
        label=_("What is it for?"),
        max_length=LONGEST_TEXT,
        help_text=_("Public pages and calendars show this."),
    )
    responsible = forms.CharField(
        label=_("Person responsible"), required=False, max_length=LONGEST_TEXT
    )


class BookingForm(WhoForm, MergingForm):
    room = forms.TypedChoiceField(label=_("Room"), coerce=int)
    dates = forms.CharField(
        label=_("Dates"),
        widget=forms.Textarea({"rows": 3}),
        max_length=20 * MOST_DATES,
        help_text=_("Between commas. Delete a date to cancel it alone."),
    )
    start = ClockField(label=_("Start"))
    end = ClockField(label=_("End"), ends=True)
    skip_taken = forms.BooleanField(label=_("Skip the dates that are taken"), required=False)

    def __init__(self, data: Any, term: Term, row: Booking) -> None:
        self._row = row
        self._dates = [each.date for each in row.dates.all()]
        shown = {"room": row.room_id, "dates": ", ".join(map(typed, self._dates))}
        super().__init__(data, vars(row) | shown)
        offered = sorted([*rooms.usable(term.unit), row.room], key=by_name)
        self._rooms = {room.pk: room for room in offered}
        field: Any = self.fields["room"]
        field.choices = [(key, room_label(room, term)) for key, room in self._rooms.items()]

    def clean_dates(self) -> list[date]:
        around = Dates(start=self._dates[0], end=self._dates[-1])
        return reading(read_dates, self.cleaned_data["dates"], around)

    def details(self) -> Details:
        """What was changed in the form, over the booking as it is now."""
        stored = vars(self._row) | {"room": self._row.room_id, "dates": self._dates}
        data: dict[str, Any] = stored | self.cleaned_data
        return Details(
            room=self._rooms[data["room"]],
            need=Need(dates=frozenset(data["dates"]), start=data["start"], end=data["end"]),
            title=data["title"],
            responsible=data["responsible"],
        )


def packed(term: Term, room: Room, changes: Sequence[DateChange]) -> str:
    """The value of a button, so that the moves that were shown are the ones made."""
    moves = [[each.first.isoformat(), *(getattr(each, x) for x in _MOVED)] for each in changes]
    return signing.dumps([room.pk, moves], salt=f"{_SALT} {term.pk}")


def unpacked(term: Term, text: str) -> tuple[int, list[DateChange]]:
    try:
        room, moves = signing.loads(text, salt=f"{_SALT} {term.pk}")
    except signing.BadSignature:
        raise InputError("", gettext("That offer is no longer valid. Choose again.")) from None
    changes = []
    for day, *values in moves:
        change = DateChange(**dict(zip(_MOVED, values, strict=True)))
        change.first = change.last = date.fromisoformat(day)
        changes.append(change)
    return room, changes

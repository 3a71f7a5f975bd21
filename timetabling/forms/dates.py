"""The forms of an outage and of a date change."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from solver.model.times import MIDNIGHT
from timetabling.forms.fields import ClockField, DateField, LongSelect, NamedChoiceField
from timetabling.models import DateChange, Outage, Term
from timetabling.services.catalog import rooms
from timetabling.services.dates.change_checks import LONGEST_NOTE
from timetabling.services.publishing.occurrences import Occurrence


def _note(help_text: Any) -> forms.CharField:
    return forms.CharField(
        label=_("Reason"), required=False, max_length=LONGEST_NOTE, help_text=help_text
    )


class OutageForm(forms.Form):
    """Its fields have the API's names, which are those that refusals give."""

    def __init__(self, data: Any, term: Term, outage: Outage) -> None:
        self._outage = outage
        initial = {"room": outage.room_id, "from": outage.first, "to": outage.last}
        if (outage.start, outage.end) != (0, MIDNIGHT):
            initial |= {"start": outage.start, "end": outage.end}
        super().__init__(data, initial=initial | {"note": outage.note})
        own = rooms.in_term(term).filter(unit=term.unit)
        self.fields = {
            "room": NamedChoiceField(own, label=_("Room")),
            "from": DateField(label=_("First day")),
            "to": DateField(label=_("Last day"), required=False),
            "start": ClockField(label=_("Start"), required=False),
            "end": ClockField(label=_("End"), required=False, ends=True),
            "note": _note(_("Such as “New cabling”.")),
        }

    def outage(self) -> Outage:
        data = self.cleaned_data
        outage = self._outage
        outage.room = data["room"]
        outage.first = data["from"]
        outage.last = data["to"] or data["from"]
        outage.start = data["start"] or 0
        outage.end = data["end"] or MIDNIGHT
        outage.note = data["note"]
        return outage


class DateChangeForm(forms.Form):
    what = forms.ChoiceField(
        label=_("What happens"),
        choices=[("move", _("Another room or time")), ("cancel", _("It is cancelled"))],
        initial="move",
        widget=forms.RadioSelect,
    )
    room = forms.TypedChoiceField(
        label=_("Room"), coerce=int, empty_value=None, required=False, widget=LongSelect
    )
    date = DateField(label=_("Date"), required=False)
    start = ClockField(label=_("Start"), required=False)
    end = ClockField(label=_("End"), required=False, ends=True)
    reach = forms.ChoiceField(
        label=_("Which dates"),
        choices=[("once", _("Only this date")), ("onwards", _("Every week from this date on"))],
        initial="once",
        widget=forms.RadioSelect,
    )
    to = DateField(
        label=_("Last day"), required=False, help_text=_("Leave it empty for the rest of the term.")
    )
    skip_taken = forms.BooleanField(
        label=_("Leave as they are the dates on which the place is taken"), required=False
    )
    overrule = forms.BooleanField(
        label=_("Use the room even if it does not suit the class"), required=False
    )
    note = _note(_("Students see it on the public pages."))

    def __init__(self, data: Any, lesson: Occurrence, choices: list[tuple[str, str]]) -> None:
        self._lesson = lesson
        initial = lesson.when._asdict() | {"room": str(lesson.wanted or "")}
        super().__init__(data, initial=initial | {"note": lesson.change and lesson.change.note})
        self.fields["room"].choices = choices  # type: ignore[attr-defined]

    def change(self) -> DateChange:
        """What is as the weekly plan says is left unsaid, so that it follows a new release."""
        data = self.cleaned_data
        lesson = self._lesson.lesson
        planned = self._lesson.planned
        assert lesson and planned
        change = DateChange(
            meeting=lesson.key,
            first=planned.date,
            last=planned.date if data["reach"] == "once" else data["to"],
            cancelled=data["what"] == "cancel",
            note=data["note"],
        )
        if change.cancelled:
            return change
        change.shift = ((data["date"] or planned.date) - planned.date).days
        if data["room"] != lesson.room_key:
            change.room_id = data["room"]
        if (data["start"], data["end"]) != (planned.start, planned.end):
            change.start = data["start"]
            change.end = data["end"]
        return change

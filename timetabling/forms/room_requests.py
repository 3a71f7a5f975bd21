"""Asking for a room, answering a request, and setting up the request page."""

import math
import secrets
from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from solver import InputError
from timetabling.forms.bookings import NeedForm, WhoForm
from timetabling.forms.fields import CountField
from timetabling.models import RequestPage, Room, Term
from timetabling.notation.cells import alphabetical
from timetabling.services.availability import term_calendar
from timetabling.services.catalog import rooms
from timetabling.services.dates.bookings import LONGEST_TEXT
from timetabling.services.dates.free_rooms import Need
from timetabling.services.people.accounts import LONGEST_NAME
from timetabling.services.room_requests import page
from timetabling.services.room_requests.answering import LONGEST_REASON
from timetabling.services.room_requests.asking import Words

LONGEST_REMARK = 1000


def _lines(rows: int) -> forms.Textarea:
    return forms.Textarea({"rows": rows})


class WishForm(NeedForm):
    """A need within the page's dates, whose features are those that some room has."""

    seats = CountField(label=_("How many people?"))
    needs = forms.MultipleChoiceField(  # type: ignore[assignment]
        label=_("Needs"), required=False, widget=forms.CheckboxSelectMultiple
    )

    def __init__(self, data: Any, asking: RequestPage, term: Term) -> None:
        super().__init__(data, term)
        self._page = asking
        first, last = page.window(asking)
        self.initial = {"date": first}
        for name in ("date", "until"):
            self.fields[name].widget.attrs |= {"min": str(first), "max": str(last)}
        features = {each for room in rooms.usable(asking.unit) for each in room.features}
        field: Any = self.fields["needs"]
        field.choices = [(each, each) for each in sorted(features, key=alphabetical)]

    def clean(self) -> None:
        if day := self.cleaned_data.get("date"):
            self._term = page.term_on(self._page.unit, day) or self._term
            self.calendar = term_calendar.of(self._term)
        super().clean()
        try:
            if not self.errors:
                page.check(self._page, self.need)
        except InputError as error:
            self.add_error(error.place or None, error.cause)

    def start_from(self, need: Need) -> None:
        days = sorted(need.dates)
        self.initial = vars(need) | {"date": days[0], "needs": list(need.needs)}
        if len(days) > 1:
            gaps = ((day - days[0]).days for day in days)
            step = math.gcd(14, *gaps)
            self.initial |= {"every": step if step in (7, 14) else 1, "until": days[-1]}

    def as_asked(self) -> list[tuple[str, str]]:
        """What was typed, for an address or a form to carry on."""
        data: Any = self.data
        return [(name, value) for name in self.fields for value in data.getlist(name)]

    @property
    def is_unplanned(self) -> bool:
        """The date is in a term whose lessons are not published, so they do not count yet."""
        in_term = self.calendar and self.calendar.day(min(self.need.dates)).in_term
        return bool(in_term) and not self._term.releases.exists()


class WordsForm(forms.Form):
    activity = forms.CharField(label=_("What is it for?"), max_length=LONGEST_TEXT)
    remark = forms.CharField(
        label=_("Anything else that we should know"),
        required=False,
        max_length=LONGEST_REMARK,
        widget=_lines(2),
    )
    name = forms.CharField(
        label=_("Your name"),
        max_length=LONGEST_NAME,
        widget=forms.TextInput({"autocomplete": "name"}),
    )

    def words(self) -> Words:
        data = self.cleaned_data
        return Words(activity=data["activity"], name=data["name"], remark=data["remark"])


class ApplicationForm(WordsForm):
    email = forms.EmailField(
        label=_("E-mail"),
        max_length=254,
        widget=forms.EmailInput({"autocomplete": "email"}),
        help_text=_("The answer goes here. Only the unit's coordinators see your contact."),
    )
    once = forms.CharField(
        widget=forms.HiddenInput, min_length=16, max_length=64, initial=secrets.token_hex
    )


def chosen(text: str, among: Sequence[Room]) -> Room | None:
    return next((room for room in among if str(room.pk) == text), None)


class ApprovalForm(WhoForm):
    responsible = None  # type: ignore[assignment]


class RefusalForm(forms.Form):
    reason = forms.CharField(
        label=_("Reason"),
        max_length=LONGEST_REASON,
        widget=_lines(2),
        help_text=_("The requester will read this."),
    )


class PageForm(forms.Form):
    open = forms.BooleanField(label=_("Take requests"), required=False)
    notice_days = CountField(page.FARTHEST, label=_("Days of notice, at least"))
    horizon_days = CountField(page.FARTHEST, label=_("Days ahead, at most"))
    note = forms.CharField(
        label=_("A note at the top of the page"),
        required=False,
        max_length=page.LONGEST_NOTE,
        widget=_lines(3),
    )

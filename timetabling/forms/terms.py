import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import Any
from zoneinfo import available_timezones

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from solver.model.fields import INSTANCE_FIELDS, Kind, frozen
from solver.model.problem import Term as Dates
from solver.model.times import clock, minutes
from timetabling.forms.fields import (
    DateField,
    DaysField,
    LongSelect,
)
from timetabling.forms.merging import MergingForm
from timetabling.models import Term
from timetabling.notation.presets import PRESETS, NamedSlot, university
from timetabling.services.catalog.terms import Settings, settings_of

_SLOT = re.compile(r"(?:([A-Za-z][0-9])\s+)?([0-9:]+)\s*[-–]\s*([0-9:]+)")


def preset_choices() -> list[tuple[str, str]]:
    return [(name, university(name)) for name in PRESETS]


def _table_of(slots: Sequence[NamedSlot]) -> str | None:
    return next((name for name, table in PRESETS.items() if set(table) == set(slots)), None)


@cache
def _zones() -> list[tuple[str, str]]:
    return [("", "—"), *((zone, zone) for zone in sorted(available_timezones()))]


def _require_both(form: forms.BaseForm, dates: dict[str, Any]) -> None:
    if dates.get("start") or dates.get("end"):
        for name in ("start", "end"):
            if name not in form.errors and not dates.get(name):
                form.add_error(name, gettext("A term with dates needs its first and last day."))


class TermForm(MergingForm):
    name = forms.CharField(label=_("Name of the term"), max_length=200)
    days = DaysField(label=_("Days with classes"))
    preset = forms.ChoiceField(
        label=_("Slot table"),
        required=False,
        choices=lambda: [("", gettext("My own slots, or none")), *preset_choices()],
        help_text=_("A table gives codes such as 35T34 their clock times. You can edit it later."),
    )
    slots = forms.CharField(
        label=_("Slots"),
        required=False,
        widget=forms.Textarea({"rows": 8, "placeholder": "M1 07:00-07:55"}),
        help_text=_(
            "One per line, with an optional code. Choosing a table replaces them. "
            "Without slots, the day is divided wherever a class starts or ends."
        ),
    )
    start = DateField(label=_("First day"), required=False)
    end = DateField(label=_("Last day"), required=False)
    timezone = forms.ChoiceField(
        label=_("Time zone"), required=False, choices=_zones, widget=LongSelect
    )
    keep = forms.ChoiceField(
        label=_("What should they keep?"),
        required=False,
        widget=forms.RadioSelect,
        choices=[
            ("dates", _("Their dates: I am correcting the first day")),
            ("weeks", _("Their weeks: the whole term moves, and they move with it")),
        ],
    )
    # The order of the criteria has a page of its own.
    option_fields = tuple(field for field in INSTANCE_FIELDS if field.kind is not Kind.CRITERIA)

    def __init__(self, data: Any, settings: Settings) -> None:
        self._old = settings
        lines = (f"{s.code} {clock(s.start)}-{clock(s.end)}".strip() for s in settings.slots)
        initial = {**vars(settings), **settings.options, "slots": "\n".join(lines)}
        if dates := settings.dates:
            initial |= {"start": dates.start, "end": dates.end, "timezone": dates.timezone}
        super().__init__(data, initial)
        # Not its initial value, since only a table that is chosen anew replaces the slots.
        if table := _table_of(settings.slots):
            field: Any = self.fields["preset"]
            current = gettext("%(table)s (in use)") % {"table": dict(preset_choices())[table]}
            # A page from before the table was in use may still send it.
            field.choices = [("", current), *(c for c in preset_choices() if c[0] != table or data)]
        if "preset" in self.merge.mine and "slots" in self.merge.theirs:
            self.merge.clashing.append("slots")

    def clean_slots(self) -> list[NamedSlot]:
        slots: list[NamedSlot] = []
        for number, line in enumerate(self.cleaned_data["slots"].splitlines(), 1):
            if not line.strip():
                continue
            match = _SLOT.fullmatch(line.strip())
            start, end = (minutes(match[2]), minutes(match[3])) if match else (None, None)
            place = {"line": number, "text": line.strip()}
            if match is None or start is None or end is None:
                cause = gettext("Line %(line)d, “%(text)s”: write a slot as M1 07:00-07:55.")
                raise forms.ValidationError(cause % place)
            slots.append(NamedSlot((match[1] or "").upper(), start, end))
        return slots

    def _dates(self) -> dict[str, Any]:
        old, data = self._old.dates, self.cleaned_data
        names = ("start", "end", "timezone", "holidays")
        return {name: data.get(name, getattr(old, name, None)) or None for name in names}

    def clean(self) -> None:
        super().clean()
        _require_both(self, self._dates())

    def settings(self, old: Settings | None = None) -> Settings:
        """What was changed in the form, over `old` or the settings that it showed."""
        data, dates = self.cleaned_data, self._dates()
        changed: dict[str, Any] = {
            name: data[name] for name in ("name", "days", "slots") if name in data
        }
        if "preset" in data:
            changed["slots"] = PRESETS[data["preset"]]
        changed["options"] = {**(old or self._old).options, **frozen(self.option_fields, data)}
        dates["holidays"] = dates["holidays"] or ()
        return replace(
            old or self._old, dates=Dates(**dates) if dates["start"] else None, **changed
        )


class DatingForm(forms.Form):
    """What a term that began as a dropped file still lacks when it is published."""

    name = forms.CharField(label=_("Name of the term"), max_length=200, required=False)
    start = TermForm.base_fields["start"]
    end = TermForm.base_fields["end"]
    timezone = TermForm.base_fields["timezone"]

    def __init__(self, data: Any, term: Term) -> None:
        super().__init__(data, initial={"name": term.name})
        # A sheet may give the dates, but never their time zone.
        self.lacks_days = not (term.start and term.end)
        self.lacks_zone = not term.timezone

    def clean(self) -> None:
        data = self.cleaned_data
        _require_both(self, data)
        self.dates = None
        if self.errors or not data["start"]:
            return
        if data["end"] < data["start"]:
            self.add_error("end", gettext("The last day comes before the first."))
        elif not data["timezone"]:
            self.add_error("timezone", gettext("Calendars need the time zone too."))
        else:
            self.dates = Dates(start=data["start"], end=data["end"], timezone=data["timezone"])


class NewTermForm(TermForm):
    source = forms.ModelChoiceField(
        Term.unscoped.none(),
        label=_("Start from"),
        required=False,
        empty_label=_("An empty term"),
        help_text=_("A copy takes the classes, rooms, closures and slots, but not the dates."),
    )
    timetable = forms.BooleanField(
        label=_("Copy its timetable as the starting point"), required=False
    )

    def __init__(self, data: Any, terms: QuerySet[Term]) -> None:
        super().__init__(data, Settings(name=""))
        source: Any = self.fields["source"]
        source.queryset = terms
        source.label_from_instance = lambda term: gettext("A copy of %(term)s") % {"term": term}

    def clean(self) -> None:
        # The blank name that the form starts with is not one to keep.
        self.merge.mine.append("name")
        super().clean()

    def settings(self, old: Settings | None = None) -> Settings:
        source = self.cleaned_data.get("source")
        return super().settings(settings_of(source) if source else old)

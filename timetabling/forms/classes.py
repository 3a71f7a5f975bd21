from dataclasses import replace
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from solver import InputError
from solver.model import splits
from solver.model.fields import CLASS_OPTIONS, Kind, frozen, plain_values
from solver.model.problem import Class
from timetabling.forms.fields import CountField, RoomsField, show_whole
from timetabling.forms.merging import MergingForm
from timetabling.models import Term
from timetabling.notation.cells import by_id
from timetabling.notation.divisions import read_division, write_division
from timetabling.services.catalog.class_search import Filter
from timetabling.services.catalog.class_text import BASIC_COLUMNS, Cells
from timetabling.services.catalog.ids import LONGEST
from timetabling.services.timetable import snapshots


class ClassForm(MergingForm):
    id = forms.CharField(label=_("Class"), max_length=LONGEST, help_text=_("Such as MATA37-T01."))
    name = forms.CharField(label=_("Name"), required=False)
    teachers = forms.CharField(
        label=_("Teachers"),
        required=False,
        help_text=_("Between commas, or semicolons if a name has a comma."),
    )
    students = CountField(label=_("Students"))
    meetings = forms.CharField(
        label=_("Meetings"),
        help_text=_("A code such as 35T34, or days and times such as Mon/Wed 08:50-10:40."),
    )
    lessons = CountField(
        label=_("Lessons"),
        required=False,
        help_text=_("How many meetings need a lab; Ensala picks which. Empty means all."),
    )
    needs = forms.CharField(
        label=_("Needs"), required=False, help_text=_("Features of the room, between commas.")
    )
    split = forms.ChoiceField(
        label=_("Split into"),
        required=False,
        help_text=_("For a class that is too big for the free labs. Its groups follow its size."),
    )
    restricted = forms.BooleanField(label=_("Only the rooms ticked below"), required=False)
    rooms = RoomsField(label=_("Allowed rooms"))
    option_fields = CLASS_OPTIONS

    def __init__(self, data: Any, term: Term, key: int | None) -> None:
        self.problem = (
            snapshots.of_class(term, key) if key else snapshots.snapshot(term, []).problem
        )
        self._cells = Cells(term, self.problem)
        self._old = self.problem.classes[0] if key else None
        super().__init__(data, self._initial(self._old) if self._old else None)
        self._offer_splits()
        if not any(slot.code for slot in self._cells.slots):
            self.fields["meetings"].help_text = _("Days and times, such as Mon/Wed 13:00-18:00.")
        show_whole(self["meetings"])
        if self._old and self._old.members:
            self.fields["students"].widget.attrs["readonly"] = True
            self.fields["students"].help_text = _("The sum of its members'.")
        choices = [(room.id, room.id) for room in sorted(self.problem.rooms, key=by_id)]
        for field in self.fields.values():
            if isinstance(field, RoomsField):
                field.choices = choices
        self.people = [self[field.name] for field in CLASS_OPTIONS if field.kind is Kind.NAMES]
        others = [field for field in CLASS_OPTIONS if field.kind is not Kind.NAMES]
        self.firm_options = [self[field.name] for field in others if not field.soft]
        self.soft_options = [self[field.name] for field in others if field.soft]

    def _offer_splits(self) -> None:
        now = self._old and splits.division(self._old)
        usual = (splits.Division(by, groups) for groups in (2, 3, 4) for by in splits.WAYS)
        ways = dict.fromkeys([*usual, *([now] if now else [])])
        field = self.fields["split"]
        assert isinstance(field, forms.ChoiceField)
        field.choices = [("", _("Not split")), *((_code(x), write_division(x)) for x in ways)]

    def _initial(self, klass: Class) -> dict[str, Any]:
        return {
            **self._cells.write(klass),
            **plain_values(CLASS_OPTIONS, klass),
            "split": _code(splits.division(klass)),
            "rooms": sorted(klass.rooms or ()),
            "restricted": klass.rooms is not None,
        }

    def clean(self) -> None:
        """Leaves the class in `klass`, as far as it could be read."""
        super().clean()
        data = self.cleaned_data
        texts = {c: "" if data[c] is None else str(data[c]) for c in BASIC_COLUMNS if c in data}
        klass, faults = self._cells.read(self._old and splits.whole(self._old), texts)
        for column in faults.keys() - self.errors.keys():
            self.add_error(column, faults[column])
        given = frozen(CLASS_OPTIONS, data)
        more = {name: self._cells.respelt(klass, name, value) for name, value in given.items()}
        if "rooms" in data or "restricted" in data:
            rooms = frozenset(data.get("rooms", klass.rooms or ()))
            # Ticking a room is enough to restrict the class; unticking the switch lifts it.
            restricted = self["restricted"].data or data.get("rooms")
            more["rooms"] = rooms if restricted else None
        self.klass = replace(klass, **more)
        how = read_division(data.get("split", self.initial.get("split", "")))
        try:
            self.klass = splits.retyped(self._old, self.klass, how)
        except InputError as error:
            if not faults:
                self.add_error("split", error.cause)


def _code(how: splits.Division | None) -> str:
    return f"{how.groups} {how.by}" if how else ""


class FilterForm(forms.Form):
    q = forms.CharField(required=False)
    day = forms.IntegerField(required=False)
    teacher = forms.CharField(required=False, strip=False)
    cohort = forms.CharField(required=False, strip=False)
    need = forms.CharField(required=False, strip=False)
    state = forms.ChoiceField(required=False, choices=[("no-room", ""), ("short", "")])

    def filter(self) -> Filter:
        """A value that cannot be read filters nothing."""
        self.is_valid()
        return Filter(**self.cleaned_data)

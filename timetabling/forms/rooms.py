from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from solver import InputError
from solver.model import problem as plain
from solver.model.fields import ROOM_FIELDS, ROOM_OPTIONS, frozen
from solver.model.times import Period
from timetabling.forms.fields import CountField, ListField, reading, show_whole
from timetabling.forms.merging import MergingForm
from timetabling.models import Room, Term
from timetabling.notation import painting
from timetabling.notation.cells import alphabetical
from timetabling.notation.options import Spelling
from timetabling.notation.schedule import read_schedule, write_schedule
from timetabling.services.catalog.ids import LONGEST
from timetabling.services.timetable import snapshots


def _gist(name: str) -> str:
    """What the order of names sees: “LAB 01” is “lab1”."""
    return alphabetical(name)[0].replace(" ", "")


class RoomForm(MergingForm):
    id = forms.CharField(label=_("Room"), max_length=LONGEST)
    building = forms.CharField(label=_("Building"), required=False)
    capacity = CountField(label=_("Seats"))
    features = ListField(label=_("Features"), help_text=_("Between commas, such as linux, gpu."))
    closed = forms.CharField(
        label=_("Closed in this term"),
        required=False,
        help_text=_("Paint them on the week, or type them: Fri 07:00-12:00 (01/03 - 30/04)."),
    )
    option_fields = ROOM_OPTIONS

    def __init__(self, data: Any, term: Term, key: int | None) -> None:
        self._slots, self._dates = snapshots.named_slots(term), snapshots.dates(term)
        self._term = term
        self.row = Room.objects.of(term.unit).get(pk=key) if key else None
        self._old, initial = plain.Room(id="", capacity=0), None
        if row := self.row:
            closed = tuple(closure.period for closure in term.closures.filter(room=row))
            self._old = snapshots.plain_room(row, row.code, closed)
            initial = vars(row) | {"id": row.code, "closed": self._written(self._old.closed)}
        super().__init__(data, initial)
        if self._dates is None:
            self.fields["closed"].help_text = _(
                "Paint them on the week, or type them: Fri 07:00-12:00."
            )
        show_whole(self["closed"])

    def combine(self, name: str, base: Any, mine: Any) -> str | None:
        if name != "closed":
            return None
        try:
            sides = [read_schedule(str(text), self._slots, self._dates) for text in (base, mine)]
        except InputError:
            return None
        return self._written(painting.combine(sides[0], sides[1], self._old.closed))

    def _written(self, periods: Iterable[Period]) -> str:
        return write_schedule(periods, (), self._dates)

    def clean_closed(self) -> tuple[Period, ...]:
        return reading(read_schedule, self.cleaned_data["closed"], self._slots, self._dates)

    def unconfirmed_twin(self) -> Room | None:
        """A room that the new name would be mistaken for, unless the person has told them apart."""
        name = self.cleaned_data.get("id")
        others = Room.objects.of(self._term.unit).exclude(pk=self.row.pk if self.row else 0)
        twins = [room for room in others if name and _gist(room.code) == _gist(name)]
        # The very same name is refused when it is saved.
        if any(room.code == name or str(room.pk) == self.data.get("apart_from") for room in twins):
            return None
        return next(iter(twins), None)

    def room(self) -> plain.Room:
        old, spelling = self._old, Spelling(snapshots.rooms(self._term).values())
        room = replace(old, **self.cleaned_data | frozen(ROOM_FIELDS, self.cleaned_data))
        (building,) = spelling.names("building", [room.building], had=[old.building])
        features = spelling.names("features", sorted(room.features), had=old.features)
        return replace(room, building=building, features=frozenset(features))

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from solver import problem as plain
from solver.times import Period
from timetabling.forms.fields import CountField, ListField, reading
from timetabling.models import Room, Term
from timetabling.notation.schedule import read_schedule, write_schedule
from timetabling.services import problems
from timetabling.services.codes import LONGEST


class RoomForm(forms.Form):
    id = forms.CharField(label=_("Room"), max_length=LONGEST)
    building = forms.CharField(label=_("Building"), required=False)
    capacity = CountField(label=_("Seats"))
    features = ListField(label=_("Features"), help_text=_("Between commas, such as linux, gpu."))
    closed = forms.CharField(
        label=_("Closed in this term"),
        required=False,
        help_text=_("Days and times, such as Fri 07:00-12:00."),
    )

    def __init__(self, data: Any, term: Term, row: Room | None) -> None:
        self._term, initial = term, {}
        if row:
            closed = [closure.period for closure in term.closures.filter(room=row)]
            initial = vars(row) | {"id": row.code, "closed": write_schedule(closed, ())}
        super().__init__(data, initial=initial)

    def clean_closed(self) -> tuple[Period, ...]:
        slots, dates = problems.named_slots(self._term), problems.dates(self._term)
        return reading(read_schedule, self.cleaned_data["closed"], slots, dates)

    def room(self) -> plain.Room:
        data = dict(self.cleaned_data)
        return plain.Room(features=frozenset(data.pop("features")), **data)

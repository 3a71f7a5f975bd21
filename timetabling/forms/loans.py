from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from solver.model.times import Period
from timetabling.forms.fields import DateField, NamedChoiceField, reading
from timetabling.models import Room, Unit
from timetabling.notation.schedule import read_schedule
from timetabling.services.catalog import loans


class LoanForm(forms.Form):
    hours = forms.CharField(
        label=_("Hours"), help_text=_("Days and times, such as Mon/Wed 13:00-18:00.")
    )
    start = DateField(label=_("First day"), required=False)
    end = DateField(label=_("Last day"), required=False)

    def __init__(self, data: Any, unit: Unit) -> None:
        super().__init__(data)
        self.fields["room"] = NamedChoiceField(Room.objects.of(unit), label=_("Room"))
        self.fields["borrower"] = NamedChoiceField(loans.borrowers(unit), label=_("Lend to"))

    def clean_hours(self) -> tuple[Period, ...]:
        return reading(read_schedule, self.cleaned_data["hours"], ())

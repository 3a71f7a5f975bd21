"""The form that a teacher fills in for each class."""

from typing import Any

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from solver.io.formats import Json
from solver.model.fields import frozen
from solver.model.problem import Problem
from solver.model.times import day_name
from timetabling.forms.fields import CountField, DaysField, ListField, reading
from timetabling.notation.cells import alphabetical
from timetabling.notation.options import Spelling
from timetabling.services.planning.demands import answers
from timetabling.services.planning.demands.answering import Start

LONGEST_TEXT = 500
MOST_PROGRAMS = 30


class AnswerForm(forms.Form):
    lessons = forms.TypedChoiceField(
        label=_("How many meetings a week need a lab?"), coerce=int, widget=forms.RadioSelect
    )
    students = CountField(label=_("Students"))
    needs = forms.MultipleChoiceField(
        label=_("The lab must have"), required=False, widget=forms.CheckboxSelectMultiple
    )
    software = ListField(
        label=_("Software to install"), max_length=LONGEST_TEXT, help_text=_("Between commas.")
    )
    preferred_days = DaysField(label=_("Preferred days"), required=False)
    remark = forms.CharField(
        label=_("Remark"),
        required=False,
        max_length=LONGEST_TEXT,
        widget=forms.Textarea({"rows": 2}),
        help_text=_("Only coordinators read this."),
    )

    def __init__(self, data: Any, problem: Problem, taught: answers.Taught, start: Start) -> None:
        initial = start.values | {"remark": start.remark}
        super().__init__(data, initial=initial, prefix=str(taught.key))
        self.taught, self.start = taught, start
        self._spelling = Spelling(problem.rooms)
        klass = taught.klass
        features = {x for room in problem.rooms for x in room.features}
        needs = sorted(features.union(klass.needs, initial["needs"]), key=alphabetical)
        days = sorted({each.day for each in klass.meetings}.union(start.values["preferred_days"]))
        choices: dict[str, list[Any]] = {
            "lessons": [(n, n or gettext("None")) for n in range(len(klass.meetings) + 1)],
            "needs": [(name, name) for name in needs],
            "preferred_days": [(day, capfirst(day_name(day))) for day in days],
        }
        for name, some in choices.items():
            field: Any = self.fields[name]
            field.choices = some

    def clean_software(self) -> tuple[str, ...]:
        names = self._spelling.names("features", self.cleaned_data["software"])
        if len(names) > MOST_PROGRAMS:
            text = ngettext("List at most %d program.", "List at most %d programs.", MOST_PROGRAMS)
            raise forms.ValidationError(text % MOST_PROGRAMS)
        return names

    def clean(self) -> None:
        if not self.errors:
            reading(answers.granted, self.taught.planned, {self.taught.klass.id: self.values})

    @property
    def values(self) -> Json:
        """Plain: as typed once the form is valid, and otherwise as it started."""
        if not self.is_bound or self.errors:
            return self.start.values
        typed = frozen(answers.FIELDS.values(), self.cleaned_data)
        return {name: field.plain(typed[name]) for name, field in answers.FIELDS.items()}

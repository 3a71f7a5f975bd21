"""A teacher's record, and the coordinator's forms of a round."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from timetabling.forms.fields import DateField, LongSelect
from timetabling.models import Class, Teacher
from timetabling.services.base import sizes
from timetabling.services.catalog.teacher_edits import LONGEST_NAME


class TeacherForm(forms.Form):
    name = forms.CharField(
        label=_("Name"),
        max_length=LONGEST_NAME,
        help_text=_("Every class takes this spelling, and imports keep it."),
    )
    email = forms.EmailField(
        label=_("E-mail address"),
        required=False,
        help_text=_("Never public. Leave it empty to erase it, with the messages sent to it."),
    )


class MergeForm(forms.Form):
    other = forms.ChoiceField(
        label=_("Who else is this same person?"),
        widget=LongSelect,
        help_text=_("That teacher's classes and spellings come here. Both calendars keep working."),
    )

    def __init__(self, data: Any, others: Sequence[Teacher]) -> None:
        super().__init__(data)
        field: Any = self.fields["other"]
        field.choices = [("", ""), *((str(each.pk), each.name) for each in others)]


class NamesakeForm(forms.Form):
    classes = forms.MultipleChoiceField(
        label=_("Which classes are someone else's?"), widget=forms.CheckboxSelectMultiple
    )
    name = forms.CharField(
        label=_("What to call that person"),
        max_length=LONGEST_NAME,
        help_text=_("Add something to tell them apart, such as a department."),
    )

    def __init__(self, data: Any, classes: Sequence[Class]) -> None:
        super().__init__(data, auto_id="namesake_%s")
        field: Any = self.fields["classes"]
        field.choices = [(row.code, f"{row.code} {row.name}") for row in classes]


class AddressesForm(forms.Form):
    lines = forms.CharField(
        label=_("A name and an address on each line"),
        max_length=500_000,
        widget=forms.Textarea({"rows": 14, "spellcheck": "false"}),
        help_text=_("Two columns pasted from a spreadsheet will do. Case and accents are ignored."),
    )


class RoundForm(forms.Form):
    deadline = DateField(label=_("Last day to answer"))
    note = forms.CharField(
        label=_("A word to the teachers"),
        required=False,
        max_length=sizes.TEXT.most,
        widget=forms.Textarea({"rows": 3}),
        help_text=_("Optional. It goes in the message and above the form."),
    )


class LatecomerForm(forms.Form):
    until = DateField(label=_("May answer until"))

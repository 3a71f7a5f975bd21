from django import forms
from django.utils.translation import gettext_lazy as _

from timetabling.forms.accounts import email_field
from timetabling.models import Role


class DeleteUnitForm(forms.Form):
    name = forms.CharField(
        label=_("Type the unit's name to confirm"),
        widget=forms.TextInput(attrs={"autocomplete": "off"}),
    )


class UnitForm(forms.Form):
    name = forms.CharField(
        label=_("Name of the unit"),
        max_length=200,
        help_text=_("The department or institute that owns the labs."),
    )


class NewUnitForm(UnitForm):
    email = email_field(
        label=_("Its first administrator's e-mail (optional)"),
        required=False,
        help_text=_(
            "Leave it empty to run the unit yourself. "
            "Otherwise that person gets an invitation, and you stay out of the unit."
        ),
    )


class HandOverForm(forms.Form):
    email = email_field(help_text=_("Any earlier invitation to this unit stops working."))


class RoleForm(forms.Form):
    role = forms.TypedChoiceField(
        label=_("Role"), choices=Role.choices, coerce=Role, initial=Role.COORDINATOR
    )


class InvitationForm(RoleForm):
    email = email_field()
    field_order = ["email", "role"]

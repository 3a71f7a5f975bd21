from django import forms
from django.utils.translation import gettext_lazy as _


class UnitForm(forms.Form):
    name = forms.CharField(
        label=_("Name of the unit"),
        max_length=200,
        help_text=_("The department or institute that owns the labs."),
    )

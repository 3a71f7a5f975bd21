from django import forms
from django.utils.translation import gettext_lazy as _

from timetabling.forms.fields import DateField
from timetabling.services.publishing.releases import LONGEST_NOTE


class PublishForm(forms.Form):
    shown = forms.CharField(widget=forms.HiddenInput)
    note = forms.CharField(
        label=_("Note for readers (optional)"),
        help_text=_("Shown on the public page, above the list of changes."),
        max_length=LONGEST_NOTE,
        required=False,
    )
    effective = DateField(
        label=_("Holds from"),
        help_text=_("Earlier dates stay as they were published. Left empty, it holds at once."),
        required=False,
    )
    acknowledged = forms.BooleanField(
        label=_("I have seen what is listed above, and want to publish anyway"),
        # The page shows it only when the draft needs it, which the service decides.
        required=False,
        widget=forms.CheckboxInput(attrs={"required": True}),
    )

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from timetabling.importers import Upload


class UploadForm(forms.Form):
    classes = forms.FileField(
        label=_("Classes"),
        required=False,
        help_text=_(
            "A sheet with the columns class, students and lessons, and either day, start and end "
            "or schedule. A JSON instance goes here too."
        ),
    )
    rooms = forms.FileField(
        label=_("Rooms"), required=False, help_text=_("A sheet with the columns room and capacity.")
    )

    def clean(self) -> None:
        if not self.files:
            raise forms.ValidationError(gettext("Choose at least one file."))

    def uploads(self) -> list[Upload]:
        files = self.cleaned_data.items()
        return [Upload(file.name, file.read(), role) for role, file in files if file]

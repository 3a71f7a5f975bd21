"""Choosing the files of an import, and correcting how they are read."""

from collections import Counter
from copy import deepcopy

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from solver import InputError
from solver.io.formats import Json
from timetabling.importers import Upload
from timetabling.importers.choices import CLASSES, GRID, ROOMS, TERM
from timetabling.importers.files import limits
from timetabling.importers.files.tables import clean
from timetabling.importers.reading.vocabulary import FIELDS, MANY

ROLES = {
    CLASSES: _("Classes"),
    GRID: _("A drawn grid"),
    ROOMS: _("Rooms"),
    TERM: _("Settings"),
    "": _("Not used"),
}
_MOST_FILES = 5
_LONGEST_ANSWER = 100
_PASTED = forms.Textarea({"rows": 5, "wrap": "off", "spellcheck": "false"})


class UploadForm(forms.Form):
    classes = forms.FileField(
        label=_("Classes"),
        required=False,
        help_text=_(
            "A list of classes with their times, or the timetable drawn as a grid. A workbook that "
            "also lists the rooms, or a JSON instance, goes here too."
        ),
    )
    rooms = forms.FileField(
        label=_("Rooms"), required=False, help_text=_("Each room with its capacity.")
    )
    # Not stripped: a first cell that is empty is a leading tab.
    classes_text = forms.CharField(
        label=_("Pasted classes"), required=False, strip=False, widget=_PASTED
    )
    rooms_text = forms.CharField(
        label=_("Pasted rooms"), required=False, strip=False, widget=_PASTED
    )

    def clean(self) -> None:
        if not self.errors:
            try:
                self.uploads = uploads(self.cleaned_data)
            except InputError as error:
                raise forms.ValidationError(str(error)) from None


class _FilesInput(forms.FileInput):
    allow_multiple_selected = True


class DropForm(UploadForm):
    """Takes several files at once too, and leaves it to their headers to say what each holds."""

    files = forms.Field(required=False, widget=_FilesInput)  # type: ignore[assignment]


def uploads(data: Json) -> list[Upload]:
    """From the fields of `UploadForm`, which the API shares."""
    found = []
    if len(dropped := data.get("files") or ()) > _MOST_FILES:
        cause = gettext("That is more than %(most)d files. Choose the classes and the rooms.")
        raise InputError("", cause % {"most": _MOST_FILES})
    for file in dropped:
        limits.check_size(file.name, file.size)
        found.append(Upload(file.name, file.read()))
    names = {CLASSES: gettext("Pasted classes"), ROOMS: gettext("Pasted rooms")}
    for role, name in names.items():
        if file := data.get(role):
            limits.check_size(file.name, file.size)
            found.append(Upload(file.name, file.read(), role))
        if (text := data.get(f"{role}_text", "")).strip():
            found.append(Upload(name, text.encode(), role))
    if not found:
        raise InputError("", gettext("Choose a file, or paste some rows."))
    # Alone, a file of classes may bring the rooms on another sheet.
    alone = len(found) == 1 and found[0].role == CLASSES
    return [found[0]._replace(role="")] if alone else found


def revised(choices: Json, preview: Json, posted: QueryDict) -> Json:
    """The choices with whatever the posted form changes in the preview. Guesses stay guesses."""
    new = deepcopy(choices)
    for index, question in enumerate(preview["questions"]):
        answer = posted.get(f"answer-{index}", "")
        options = [option["value"] for option in question["options"]]
        answer = answer if options else clean(answer[:_LONGEST_ANSWER])
        if answer != question["answer"] and (answer in options if options else answer):
            new.setdefault("answers", {})[question["key"]] = answer
    for index, sheet in enumerate(preview["sheets"]):
        _revise_sheet(new, sheet, posted, f"sheet-{index}")
    for part in ("errors", "skipped"):
        for index, fault in enumerate(preview[part]["items"]):
            if f"{part}-{index}" in posted and fault["row"]:
                _revise_row(new, fault, posted, f"{part}-{index}")
    for switch in ("skip_errors", "file_wins"):
        if (switch in posted) != new.get(switch, False):
            new[switch] = switch in posted
    return new


def _revise_sheet(new: Json, sheet: Json, posted: QueryDict, prefix: str) -> None:
    name, role = sheet["name"], sheet["role"]
    if (wanted := posted.get(f"{prefix}-role")) != role and wanted in ROLES:
        new.setdefault("roles", {})[name] = wanted
    row = posted.get(f"{prefix}-header", "")
    if row.isdecimal() and len(row) < 8 and int(row) != sheet["header_row"]:
        new.setdefault("header_rows", {})[name] = int(row)
    shown = {column["header"]: column["field"] for column in sheet["columns"]}
    picked = {header: posted.get(f"{prefix}-column-{at}") for at, header in enumerate(shown)}
    changed = {
        header: field
        for header, field in picked.items()
        if field != shown[header] and (field == "" or field in FIELDS.get(role, ()))
    }
    # A field leaves the column that had it, unless it is to have several, or already has.
    moved, counts = set(changed.values()) - MANY - {""}, Counter(shown.values())
    several = f"{prefix}-several" in posted
    others = {h: f if several or counts[f] > 1 else "" for h, f in shown.items() if f in moved}
    if changed:
        owner = name if sheet.get("from_grid") else role
        new.setdefault("columns", {}).setdefault(owner, {}).update(others | changed)


def _revise_row(new: Json, fault: Json, posted: QueryDict, prefix: str) -> None:
    sheet, row = fault["sheet"], fault["row"]
    skipped = set(new.get("skipped", {}).get(sheet, ()))
    if (f"{prefix}-skip" in posted) != (row in skipped):
        new.setdefault("skipped", {})[sheet] = sorted(skipped ^ {row})
    for index, cell in enumerate(fault["cells"]):
        if (value := clean(posted.get(f"{prefix}-cell-{index}", cell["value"]))) != cell["value"]:
            rows = new.setdefault("corrections", {}).setdefault(sheet, {})
            rows.setdefault(str(row), {})[cell["header"]] = value

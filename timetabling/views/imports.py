"""Uploading sheets or an instance, looking at the preview, and confirming it."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path, re_path, reverse
from django.utils import translation
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from solver import InputError
from solver.io.formats import Json
from timetabling.forms.imports import ROLES, UploadForm, revised
from timetabling.importers.choices import CLASSES, GRID, ROOMS
from timetabling.importers.files import limits
from timetabling.importers.reading import blanks
from timetabling.importers.reading.vocabulary import FIELDS
from timetabling.importers.storing import batches
from timetabling.importers.storing.batches import Status
from timetabling.models import Role
from timetabling.models.imports import Import
from timetabling.services.timetable import left_waiting
from timetabling.views.base import FORM, POST, Request, back_with, posted, term_view, user_view
from timetabling.views.runs import progress_context

SHOWN = 12
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


@term_view(Role.COORDINATOR, FORM)
def upload(request: Request) -> HttpResponse:
    term, form = request.term, UploadForm(posted(request), request.FILES or None)
    if form.is_valid():
        batch = batches.begin(request.access, term, form.uploads)
        return redirect("import-preview", term.pk, batch.pk)
    recent = term.imports.select_related("user", "change__undone_by").defer(
        "preview", "choices", "change__rows", "change__undone_by__rows"
    )
    context = {"form": form, "recent": recent, "most": limits.FILE_MB}
    return render(request, "imports/upload.html", context)


def _find(request: Request, key: int) -> Import:
    return get_object_or_404(request.term.imports.select_related("run"), pk=key)


@term_view(Role.COORDINATOR, FORM)
def preview(request: Request, key: int) -> HttpResponse:
    batch = _find(request, key)
    if request.method == "POST":
        try:
            _decide(request, batch)
        except InputError as error:
            messages.error(request, error.cause)
        address = reverse("import-preview", args=[request.term.pk, key])
        return redirect(address + "?solving" * (request.POST.get("action") == "solve"))
    status = batches.status(batch)
    if status == Status.STORED and "solving" in request.GET:
        return redirect("timetable", request.term.pk)
    context: Json = {"batch": batch, "status": status}
    context |= progress_context(batch.run) if batch.run else {}
    if status in (Status.READING, Status.STORING, Status.INTERRUPTED):
        return render(request, "imports/working.html", context)
    context |= {"preview": batch.preview, "changes": batch.preview["changes"]}
    context["limit"] = ":" if "all" in request.GET else f":{SHOWN}"
    if status == Status.STORED:
        context["waiting"] = left_waiting.told(request.term, filter(None, [batch.change]))
        return render(request, "imports/stored.html", context)
    return render(request, "imports/preview.html", context | _controls(request, batch))


def _controls(request: Request, batch: Import) -> Json:
    shown, chosen = batch.preview, batch.choices
    for sheet in shown["sheets"]:
        sheet["fields"] = FIELDS.get(sheet["role"], {})
    for fault in shown["errors"]["items"] + shown["skipped"]["items"]:
        fault["chosen"] = fault["row"] in chosen.get("skipped", {}).get(fault["sheet"], ())
    for question in shown["questions"]:
        question["typed"] = question["answer"] or chosen.get("answers", {}).get(question["key"], "")
    corrected = chosen.get("corrections", {}).values()
    return {
        "roles": ROLES,
        "can_solve": batches.can_solve(batch),
        "untouched": batches.is_untouched(request.term),
        "drawn": sum(sheet["role"] == GRID for sheet in shown["sheets"]),
        "waiting": sum(question["answer"] is None for question in shown["questions"]),
        "needs_administrator": batches.changes_rooms(shown) and not request.access.can_administer,
        "unmapped": not shown["changes"] and shown["errors"]["count"],
        "corrected": sum(len(cells) for rows in corrected for cells in rows.values()),
        "other_language": shown["language"] != translation.get_language(),
    }


def _decide(request: Request, batch: Import) -> None:
    access, data, action = request.access, request.POST, request.POST.get("action")
    if action == "reset":
        return batches.revise(access, batch, {})
    if batch.preview is None or action == "again":
        return batches.revise(access, batch, batch.choices)
    # The form's fields go by their places in the preview that it showed.
    if data.get("run") != str(batch.run_id):
        raise InputError("", _("The preview has changed. Look at it again."))
    choices = revised(batch.choices, batch.preview, data)
    if action == "without-rooms":
        rooms = {sheet["name"]: "" for sheet in batch.preview["sheets"] if sheet["role"] == ROOMS}
        choices["roles"] = choices.get("roles", {}) | rooms
    if action not in ("confirm", "solve") or choices != batch.choices:
        return batches.revise(access, batch, choices)
    removals = {name: name in data for name in ("delete_classes", "drop_rooms")}
    return batches.confirm(
        access, batch, data.get("digest", ""), solve=action == "solve", **removals
    )


@term_view(Role.COORDINATOR, POST)
def discard(request: Request, key: int) -> HttpResponse:
    batches.discard(request.access, _find(request, key))
    return redirect("import", request.term.pk)


@term_view(Role.COORDINATOR, POST)
def undo(request: Request, key: int) -> HttpResponse:
    try:
        batches.undo(request.access, _find(request, key))
    except InputError as error:
        return back_with(request, error, "import-preview", request.term.pk, key)
    messages.success(request, _("The import was undone."))
    return redirect("import", request.term.pk)


@user_view()
def blank(request: Request, name: str) -> HttpResponse:
    role = name.removesuffix(".csv")
    if role in (CLASSES, ROOMS):
        content, kind = blanks.as_csv(role), "text/csv; charset=utf-8"
        name = f"{ROLES[role]}.csv".lower()
    else:
        content, kind, name = blanks.as_workbook(), _XLSX, "ensala.xlsx"
    disposition = content_disposition_header(True, name)
    return HttpResponse(content, kind, headers={"Content-Disposition": disposition})


urlpatterns = [
    path("terms/<int:term>/import/", upload, name="import"),
    path("terms/<int:term>/import/<int:key>/", preview, name="import-preview"),
    path("terms/<int:term>/import/<int:key>/discard/", discard, name="discard-import"),
    path("terms/<int:term>/import/<int:key>/undo/", undo, name="undo-import"),
    re_path(r"^templates/(?P<name>classes\.csv|rooms\.csv|term\.xlsx)$", blank, name="blank-sheet"),
]

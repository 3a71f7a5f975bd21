"""A term's teachers, each one's record, and the software that their classes need."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.db import transaction
from django.forms import Form
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from solver import InputError
from timetabling import exporters, responses
from timetabling.exporters import csv
from timetabling.forms.teachers import AddressesForm, MergeForm, NamesakeForm, TeacherForm
from timetabling.models import Change, Role, Teacher
from timetabling.notation.cells import fold, write_list
from timetabling.services.catalog import teacher_contacts, teacher_edits
from timetabling.services.catalog.teachers import Directory
from timetabling.services.publishing import software
from timetabling.views import editing
from timetabling.views.base import FORM, POST, Request, posted, refuse, term_view


@term_view(Role.VIEWER)
def table(request: Request) -> HttpResponse:
    directory = Directory(request.access.unit)
    classes = directory.classes(request.term)
    words = fold(request.GET.get("q", "")).split()
    rows, others = [], []
    for teacher in directory.everyone():
        spellings = directory.spellings(teacher)
        if all(word in fold(" ".join(spellings)) for word in words):
            if teacher.pk in classes:
                also = [each for each in spellings if each != teacher.name]
                rows.append((teacher, also, [row.code for row in classes[teacher.pk]]))
            else:
                others.append(teacher)
    context = {"rows": rows, "others": others, "anyone": bool(classes)}
    return render(request, "teachers/table.html", context | editing.done(request))


def _page(
    request: Request, key: int, sent: str, save: Callable[[Directory, Teacher, Any], Change | None]
) -> HttpResponse:
    """A teacher's page has three forms. `sent` names the one that this route takes."""
    directory = Directory(request.access.unit)
    if key not in directory:
        raise Http404
    teacher = directory.person(key)
    data = {sent: posted(request)}
    classes = directory.classes(request.term).get(teacher.pk, [])
    forms: dict[str, Form] = {
        "record": TeacherForm(data.get("record"), initial=vars(teacher)),
        "merge": MergeForm(data.get("merge"), [x for x in directory.everyone() if x != teacher]),
        "namesake": NamesakeForm(data.get("namesake"), classes),
    }
    if forms[sent].is_valid():
        try:
            with transaction.atomic():
                change = save(directory, teacher, forms[sent].cleaned_data)
        except InputError as error:
            refuse(forms[sent], error)
        else:
            return editing.offering_undo(request, "teachers", change)
    also = [each for each in directory.spellings(teacher) if each != teacher.name]
    context = {"teacher": teacher, "also": also, "classes": classes}
    return render(request, "teachers/edit.html", context | forms)


@term_view(Role.COORDINATOR, FORM)
def edit(request: Request, key: int) -> HttpResponse:
    def save(directory: Directory, teacher: Teacher, data: Any) -> Change | None:
        teacher_contacts.set_email(request.access, teacher, data["email"])
        if data["name"] == teacher.name and len(directory.spellings(teacher)) == 1:
            return None
        return teacher_edits.rename(request.access, teacher, data["name"])

    return _page(request, key, "record", save)


@term_view(Role.COORDINATOR, POST)
def merge(request: Request, key: int) -> HttpResponse:
    def save(directory: Directory, teacher: Teacher, data: Any) -> Change | None:
        return teacher_edits.merge(request.access, directory.person(int(data["other"])), teacher)

    return _page(request, key, "merge", save)


@term_view(Role.COORDINATOR, POST)
def namesake(request: Request, key: int) -> HttpResponse:
    def save(_directory: Directory, teacher: Teacher, data: Any) -> Change | None:
        return teacher_edits.tell_apart(request.access, request.term, teacher, **data)[1]

    return _page(request, key, "namesake", save)


@term_view(Role.COORDINATOR, FORM)
def addresses(request: Request) -> HttpResponse:
    form = AddressesForm(posted(request))
    if form.is_valid():
        try:
            pasted = teacher_contacts.paste(request.access, form.cleaned_data["lines"])
        except InputError as error:
            refuse(form, error)
        else:
            text = ngettext("%d address was stored.", "%d addresses were stored.", pasted.stored)
            messages.success(request, text % pasted.stored)
            if not pasted.unread:
                return redirect("teachers", request.term.pk)
            form = AddressesForm({"lines": "\n".join(pasted.unread)})
            form.add_error("lines", _("These lines lack an address, or a teacher of this unit."))
    return render(request, "teachers/addresses.html", {"form": form})


@term_view(Role.VIEWER)
def software_list(request: Request) -> HttpResponse:
    labs = software.of_term(request.term)
    ready = [lab for lab in labs or () if lab.is_ready]
    context = {"labs": labs, "ready": ready, "published": labs is not None}
    return render(request, "teachers/software.html", context)


@term_view(Role.VIEWER)
def software_file(request: Request) -> HttpResponse:
    rows = [[_("Room"), _("Software or equipment"), _("The room has it"), _("Classes")]]
    for room, requirements in software.of_term(request.term) or ():
        rows += [
            [room.id, each.name, _("yes") if each.present else _("no"), write_list(each.classes)]
            for each in requirements
        ]
    kind = exporters.EXPORTERS["csv"].content_type
    return responses.attachment(exporters.File("software.csv", kind, csv.table(rows)))


_TEACHERS = "terms/<int:term>/teachers/"

urlpatterns = [
    path(_TEACHERS, table, name="teachers"),
    path(_TEACHERS + "addresses/", addresses, name="teacher-addresses"),
    path(_TEACHERS + "software/", software_list, name="software"),
    path(_TEACHERS + "software.csv", software_file, name="software-file"),
    path(_TEACHERS + "<int:key>/", edit, name="teacher"),
    path(_TEACHERS + "<int:key>/merge/", merge, name="merge-teachers"),
    path(_TEACHERS + "<int:key>/namesake/", namesake, name="teacher-namesake"),
]

"""The term's classes."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.utils.translation import gettext as _

from solver import InputError
from timetabling.forms.classes import ClassForm
from timetabling.models import Role
from timetabling.notation.schedule import write_schedule
from timetabling.services import classes, problems
from timetabling.views.base import FORM, POST, Request, posted, refuse, term_view

PAGE = 100


@term_view(Role.VIEWER)
def table(request: Request) -> HttpResponse:
    term, query = request.term, request.GET.get("q", "").replace("\0", "").strip()
    found = term.classes.filter(Q(code__icontains=query) | Q(name__icontains=query))
    page = Paginator(found.values_list("pk", flat=True), PAGE).get_page(request.GET.get("page"))
    snapshot, slots = problems.snapshot(term, only=page), problems.named_slots(term)
    rows = [
        (snapshot.keys.classes[klass.id], klass, write_schedule(klass.meetings, slots))
        for klass in snapshot.problem.classes
    ]
    return render(request, "classes/table.html", {"page": page, "rows": rows, "query": query})


@term_view(Role.COORDINATOR, FORM)
def edit(request: Request, key: int | None = None) -> HttpResponse:
    term = request.term
    row = None if key is None else get_object_or_404(term.classes, pk=key)
    form = ClassForm(posted(request), term, classes.read(term, row) if row else None)
    if form.is_valid():
        try:
            row = classes.save(request.access, term, form.klass(), row)
            messages.success(request, _("Class %(id)s was saved.") % {"id": row})
            return redirect("classes", term.pk)
        except InputError as error:
            refuse(form, error)
    return render(request, "classes/edit.html", {"form": form, "row": row})


@term_view(Role.COORDINATOR, POST)
def delete(request: Request, key: int) -> HttpResponse:
    row = get_object_or_404(request.term.classes, pk=key)
    classes.delete(request.access, request.term, row)
    messages.success(request, _("Class %(id)s was deleted.") % {"id": row})
    return redirect("classes", request.term.pk)


urlpatterns = [
    path("terms/<int:term>/classes/", table, name="classes"),
    path("terms/<int:term>/classes/new/", edit, name="new-class"),
    path("terms/<int:term>/classes/<int:key>/", edit, name="class"),
    path("terms/<int:term>/classes/<int:key>/delete/", delete, name="delete-class"),
]

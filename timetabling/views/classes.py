"""The full form of one class."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.utils.translation import gettext as _

from solver.model.problem import Class, Problem
from timetabling.forms.classes import ClassForm
from timetabling.models import Role
from timetabling.services.catalog import class_search, classes
from timetabling.services.catalog.class_text import Cells
from timetabling.services.history.concurrent_edits import Thing
from timetabling.views import editing, week
from timetabling.views.base import FORM, POST, Request, posted, term_view


@term_view(Role.COORDINATOR, FORM)
def edit(request: Request, key: int | None = None) -> HttpResponse:
    term, thing = request.term, Thing("class", key) if key is not None else None
    renamed = {}

    def save(form: ClassForm) -> None:
        row = term.classes.get(pk=key) if key else None
        if row:
            renamed[row.code] = form.klass.id
        row = classes.save(request.access, term, form.klass, row)
        messages.success(request, _("Class %(id)s was saved.") % {"id": row})
        if _has_new_meetings_without_labs(form):
            text = _("Its new meetings get no lab. If they need one, raise its Lessons.")
            messages.warning(request, text)

    bring_back = editing.reviver(request, thing, term.classes.all())
    form = editing.submit(
        request, thing, lambda key: ClassForm(posted(request), term, key), save, bring_back
    )
    back = editing.way_back(request, "classes", renamed)
    if form is None:
        joint = term.classes.filter(pk=key).values_list("joint", flat=True).first() if key else None
        return redirect("class", term.pk, joint) if joint else redirect(back)
    warning = "".join(_warning(form.problem, klass) for klass in form.problem.classes)
    context = {"form": form, "key": key, "warning": warning, "week": week.blank(term), "back": back}
    return render(request, "classes/edit.html", context | _company(request, key, form))


def _has_new_meetings_without_labs(form: ClassForm) -> bool:
    """Every meeting had a lab, and its Lessons were left as they were."""
    return any(
        len(old.meetings) == old.lessons == form.klass.lessons < len(form.klass.meetings)
        for old in form.problem.classes
    )


def _warning(problem: Problem, klass: Class) -> str:
    supply = class_search.Supply(problem)
    return supply.why(klass) or supply.unoffered(klass)


def _company(request: Request, key: int | None, form: ClassForm) -> dict[str, object]:
    """The class's members, or the joint class that it is a member of."""
    if key is None or not form.problem.classes:
        return {}
    keys = dict(request.term.classes.filter(joint=key).values_list("code", "pk"))
    cells = Cells(request.term, form.problem)
    members = form.problem.classes[0].members
    return {
        "members": [cells.write(each) | {"key": keys.get(each.id, key)} for each in members],
        "joint": request.term.classes.filter(members=key).first(),
    }


@term_view(Role.COORDINATOR, POST)
def check(request: Request) -> HttpResponse:
    """Why no room could take the class in a form that is still being filled in."""
    form = ClassForm(request.POST, request.term, None)
    readable = not form.errors.keys() & {"students", "meetings"}
    warning = _warning(form.problem, form.klass) if readable else ""
    return render(request, "classes/_warning.html", {"warning": warning})


@term_view(Role.COORDINATOR, POST)
def delete(request: Request, key: int) -> HttpResponse:
    row = get_object_or_404(request.term.classes, pk=key)
    change = classes.delete_several(request.access, request.term, [row.pk])
    return editing.offering_undo(request, "classes", change)


urlpatterns = [
    path("terms/<int:term>/classes/new/", edit, name="new-class"),
    path("terms/<int:term>/classes/check/", check, name="check-class"),
    path("terms/<int:term>/classes/<int:key>/", edit, name="class"),
    path("terms/<int:term>/classes/<int:key>/delete/", delete, name="delete-class"),
]

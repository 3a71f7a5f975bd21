"""Joining the classes that were chosen or suggested, and parting them."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.utils.text import capfirst

from solver import InputError
from solver.model import joints
from timetabling.models import Role
from timetabling.services.catalog import class_search, joining
from timetabling.services.catalog.class_text import Cells
from timetabling.services.timetable import snapshots
from timetabling.views import editing
from timetabling.views.base import FORM, POST, Request, back_with, term_view

_MOST_SHOWN = 100


@term_view(Role.COORDINATOR, FORM)
def join(request: Request) -> HttpResponse:
    if request.method != "POST":
        return _suggestions(request)
    back = "join-classes" if "suggested" in request.POST else "classes"
    known = {str(key): key for key in request.term.classes.values_list("pk", flat=True)}
    # No class has the key 0, so one that is gone is refused rather than left out.
    keys = [known.get(typed, 0) for typed in request.POST.getlist("key")]
    try:
        _row, change = joining.join(request.access, request.term, keys)
    except InputError as error:
        messages.error(request, capfirst(error.cause))
        return redirect(back, request.term.pk)
    return editing.offering_undo(request, back, change)


def _suggestions(request: Request) -> HttpResponse:
    now = snapshots.snapshot(request.term)
    cells = Cells(request.term, now.problem)
    supply = class_search.Supply(now.problem)
    found = joining.suggestions(now.problem)
    offers = []
    for some in found[:_MOST_SHOWN]:
        joint = joints.joined(joints.flattened(some))
        rows = [cells.write(klass) | {"key": now.keys.classes[klass.id]} for klass in some]
        offers.append({"rows": rows, "joint": joint, "warning": supply.why(joint)})
    context = {"offers": offers, "more": len(found) - len(offers)}
    return render(request, "classes/joining.html", context | editing.done(request))


@term_view(Role.COORDINATOR, POST)
def part(request: Request, key: int) -> HttpResponse:
    row = get_object_or_404(request.term.classes, pk=key)
    try:
        change = joining.part(request.access, request.term, row.pk)
    except InputError as error:
        return back_with(request, error, "classes", request.term.pk)
    return editing.offering_undo(request, "classes", change)


urlpatterns = [
    path("terms/<int:term>/classes/join/", join, name="join-classes"),
    path("terms/<int:term>/classes/<int:key>/part/", part, name="part-class"),
]

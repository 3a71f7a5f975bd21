"""The table of a term's classes, and the requests of its script."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from django.core.paginator import Paginator
from django.http import HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.urls import path, reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from solver import InputError
from solver.model import splits
from solver.model.problem import Class
from timetabling.forms.classes import FilterForm
from timetabling.forms.table import CellsForm
from timetabling.importers.storing import pasting
from timetabling.models import Role
from timetabling.notation.cells import alphabetical
from timetabling.notation.divisions import write_division
from timetabling.services.catalog import class_search, class_table, classes, joining
from timetabling.services.catalog.class_text import (
    BASIC_COLUMNS,
    COLUMNS,
    Cells,
    columns_with,
    options_in_use,
)
from timetabling.services.history import edits
from timetabling.services.timetable import double_bookings, left_waiting, snapshots, timetables
from timetabling.views import editing, week
from timetabling.views.base import POST, Request, term_view

PAGE = 200
_MOST_NOTES = 20


class _Draft:
    """The term's classes with what is amiss in each."""

    def __init__(self, request: Request) -> None:
        timetable = timetables.draft(request.term)
        self.problem, self.keys = timetable.problem, timetable.snapshot.keys.classes
        self.supply = class_search.Supply(self.problem)
        self._cells = Cells(request.term, self.problem)
        self._address = reverse("classes", args=[request.term.pk])
        self.columns = columns_with(options_in_use(self.problem.classes))
        self._doubled = double_bookings.by_class(self.problem)
        # Before the first timetable every class is short, which says nothing.
        self.short = {
            short.klass.id: short.waiting + len(short.overflow)
            for short in (timetable.shortfalls if timetable.lessons else ())
        }

    def by_state(self, wanted: class_search.Filter) -> dict[str, list[Class]]:
        found = wanted.narrow(self.problem.classes)
        return {
            "": found,
            "no-room": [klass for klass in found if self.supply.lacks(klass)],
            "short": [klass for klass in found if klass.id in self.short],
        }

    def rows(self, shown: Iterable[Class], columns: Sequence[str]) -> list[dict[str, Any]]:
        options = [column for column in columns if column not in BASIC_COLUMNS]
        return [self._row(klass, options) for klass in shown]

    def _row(self, klass: Class, options: Sequence[str]) -> dict[str, Any]:
        cells = self._cells.write(klass)
        return {
            **cells,
            "options": [(column, cells[column]) for column in options],
            "key": str(self.keys[klass.id]),
            "url": f"{self._address}{self.keys[klass.id]}/",
            "demand": _demand(klass),
            "made_of": _made_of(klass),
            "why": self.supply.why(klass),
            "unoffered": self.supply.unoffered(klass),
            "short": self.short.get(klass.id),
            "doubled": self._doubled.get(klass.id),
        }


def _made_of(klass: Class) -> str:
    if klass.split:
        sizes = " + ".join(map(str, splits.sizes(klass.split)))
        return _("Groups: %(sizes)s students") % {"sizes": sizes}
    sizes = " + ".join(str(member.students) for member in klass.members)
    return sizes and _("Joint class: %(sizes)s students") % {"sizes": sizes}


def _demand(klass: Class) -> str:
    klass = splits.whole(klass)
    if not klass.lessons:
        return _("needs no lab")
    text = ngettext(
        "needs a lab in its only meeting",
        "needs a lab in %(lessons)s of its %(count)s meetings",
        len(klass.meetings),
    )
    return text % {"lessons": klass.lessons, "count": len(klass.meetings)}


@term_view(Role.VIEWER)
def page(request: Request) -> HttpResponse:
    since = edits.latest(request.access.unit)
    draft, wanted = _Draft(request), FilterForm(request.GET).filter()
    every, states = draft.problem.classes, draft.by_state(wanted)
    shown = Paginator(states[wanted.state], PAGE).get_page(request.GET.get("page"))
    context = {
        "page": shown,
        "rows": draft.rows(shown, draft.columns),
        "columns": {column: COLUMNS[column] for column in draft.columns},
        "every_column": COLUMNS,
        "options": len(draft.columns) - len(BASIC_COLUMNS),
        "filter": wanted,
        "since": since,
        "total": len(every),
        "joinable": len(joining.suggestions(draft.problem)),
        "counts": [len(some) for some in states.values()],
        "teachers": sorted({name for klass in every for name in klass.teachers}, key=alphabetical),
        "cohorts": sorted({name for klass in every for name in klass.cohorts}, key=alphabetical),
        "needs": sorted({name for klass in every for name in klass.needs}, key=alphabetical),
        "days": draft.problem.days,
        "week": week.blank(request.term),
    }
    return render(request, "classes/table.html", context | editing.done(request))


def _refusal(form: CellsForm) -> JsonResponse:
    return JsonResponse({"faults": [str(errors[0]) for errors in form.errors.values()]})


@term_view(Role.COORDINATOR, POST)
def save(request: Request) -> HttpResponse:
    """Answers with the rows as they now are, and with what has to be said of them."""
    form = CellsForm(request.POST)
    if not form.is_valid():
        return _refusal(form)
    data, term = form.cleaned_data, request.term
    rows, numbers = data["rows"], []
    if data["column"]:
        try:
            keys = dict(term.classes.values_list("code", "pk"))
            laid = pasting.lay(data["text"], data["column"], rows, keys, data["shown"])
        except InputError as error:
            return JsonResponse({"faults": [error.cause]})
        numbers, rows = [number for number, _row in laid], [row for _number, row in laid]
    outcome = class_table.save(request.access, term, rows, data["since"], revive=data["revive"])
    answer: dict[str, Any] = {
        name: _worded(getattr(outcome, name), rows, numbers, located=name == "faults")
        for name in ("faults", "clashes", "news")
    }
    if outcome.faults:
        answer["column"] = outcome.faults[0].column
        return JsonResponse(answer)
    draft = _Draft(request)
    saved = {*outcome.keys, *(row.key for row in rows)}
    changed = (klass for klass in draft.problem.classes if draft.keys[klass.id] in saved)
    shown = draft.rows(changed, data["shown"])
    answer["widened"] = not set(draft.columns).issubset(data["shown"])
    answer["rows"] = render_to_string("classes/_rows.html", {"rows": shown}, request)
    states = draft.by_state(FilterForm(request.GET).filter())
    answer["counts"] = [len(some) for some in states.values()]
    if change := outcome.change:
        context = {"done": change, "done_text": edits.describe(change)}
        answer["done"] = render_to_string("history/_done.html", context, request)
        answer["news"] += left_waiting.told(term, [change])
    return JsonResponse(answer)


def _worded(
    notes: Sequence[class_table.Note],
    rows: Sequence[class_table.TypedRow],
    numbers: Sequence[int],
    located: bool,
) -> list[str]:
    """A pasted row goes by its number, any other by its class."""
    texts = []
    for index, column, text in notes[:_MOST_NOTES]:
        place = []
        if index >= 0 and numbers:
            place.append(_("Row %(row)d") % {"row": numbers[index]})
        elif index >= 0:
            place.append(rows[index].seen.get("id", ""))
        if column and located:
            place.append(_("column “%(column)s”") % {"column": COLUMNS[column]})
        texts.append(str(InputError(", ".join(filter(None, place)), text)))
    if (more := len(notes) - _MOST_NOTES) > 0:
        text = ngettext("And %(count)d more.", "And %(count)d more.", more)
        texts.append(text % {"count": more})
    return texts


@term_view(Role.COORDINATOR, POST)
def check(request: Request) -> HttpResponse:
    """What is wrong with a row that is still being typed, and how its times were read."""
    form = CellsForm(request.POST)
    if not form.is_valid() or not form.cleaned_data["rows"]:
        return _refusal(form)
    row = form.cleaned_data["rows"][0]
    problem = snapshots.snapshot(request.term, only=[row.key] if row.key else []).problem
    klass, faults = Cells(request.term, problem).read(next(iter(problem.classes), None), row.typed)
    column = form.cleaned_data["column"]
    if not klass.meetings:
        # Seats and needs can be judged before a new class has its times.
        klass = replace(klass, lessons=1)
    supply = class_search.Supply(problem)
    hints = {
        "meetings": "\n".join(map(str, splits.whole(klass).meetings)),
        "lessons": _demand(klass),
        "split": write_division(splits.division(klass)),
    }
    return JsonResponse(
        {
            "fault": faults.get(column, "") if row.typed.get(column) else "",
            "warning": supply.why(klass) if klass.meetings or not supply.rooms(klass) else "",
            "hint": "" if "meetings" in faults else hints.get(column, ""),
        }
    )


@term_view(Role.COORDINATOR, POST)
def delete(request: Request) -> HttpResponse:
    keys = set(request.POST.getlist("key"))
    chosen = [key for key in request.term.classes.values_list("pk", flat=True) if str(key) in keys]
    change = classes.delete_several(request.access, request.term, chosen)
    return editing.offering_undo(request, "classes", change)


urlpatterns = [
    path("terms/<int:term>/classes/", page, name="classes"),
    path("terms/<int:term>/classes/cells/", save, name="save-cells"),
    path("terms/<int:term>/classes/cells/check/", check, name="check-cells"),
    path("terms/<int:term>/classes/delete/", delete, name="delete-classes"),
]

"""The table of a term's classes, and the requests of its script."""

from collections.abc import Container, Iterable, Sequence
from dataclasses import replace
from typing import Any

from django.core.paginator import Paginator
from django.http import HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.urls import path
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.cache import never_cache

from solver import InputError
from solver.model import splits
from solver.model.problem import Class
from timetabling import exporters
from timetabling.forms.classes import FilterForm
from timetabling.forms.table import CellsForm, sort_in
from timetabling.importers.storing import pasting
from timetabling.models import Role
from timetabling.notation.cells import alphabetical
from timetabling.notation.divisions import write_division
from timetabling.responses import attachment
from timetabling.services.catalog import class_search, class_table, classes, joining
from timetabling.services.catalog.class_text import (
    COLUMNS,
    TOLD_COLUMNS,
    Cells,
)
from timetabling.services.history import edits
from timetabling.services.publishing import editions
from timetabling.services.timetable import left_waiting, snapshots
from timetabling.views import editing, table_columns, week
from timetabling.views.base import POST, Request, term_view
from timetabling.views.table_rows import Rows

PAGE = 100
# With more, the table may scroll sideways on a laptop.
_COLUMNS_THAT_FIT = 10
_MOST_NOTES = 20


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


def _shown(request: Request, rows: Rows) -> list[str]:
    return [each.column for each in table_columns.choices(request, rows.in_use) if each.shown]


def _drawn(rows: Rows, found: Iterable[Class], shown: Sequence[str]) -> dict[str, Any]:
    """What the template of the rows needs."""
    columns = {column: COLUMNS[column] for column in shown if column in COLUMNS}
    return {
        "rows": [rows.row(klass, list(columns)) for klass in found],
        "columns": columns,
        "with_room": "room" in shown,
    }


def _names(every: Iterable[Class], field: str) -> list[str]:
    return sorted({name for klass in every for name in getattr(klass, field)}, key=alphabetical)


@term_view(Role.VIEWER)
@never_cache
def page(request: Request) -> HttpResponse:
    """Its cells are edited in place, so a stored copy would seem to have lost those edits."""
    since = edits.latest(request.access.unit)
    rows, wanted = Rows(request.term), FilterForm(request.GET).filter()
    every, states = rows.problem.classes, rows.by_state(wanted)
    sort, shown = sort_in(request.GET), _shown(request, rows)
    found = rows.in_order(states[wanted.state], sort)
    part = Paginator(found, PAGE).get_page(request.GET.get("page"))
    context = {
        "page": part,
        "keys": " ".join(str(rows.keys[klass.id]) for klass in found),
        "shown": shown,
        "headers": {column: (COLUMNS | TOLD_COLUMNS)[column] for column in (*shown, "state")},
        "wider": len(shown) > _COLUMNS_THAT_FIT,
        "choices": table_columns.choices(request, rows.in_use),
        "cookie": table_columns.COOKIE,
        "every_column": COLUMNS,
        "filter": wanted,
        "sort": sort,
        "since": since,
        "total": len(every),
        "joinable": len(joining.suggestions(rows.problem)),
        "counts": [len(some) for some in states.values()],
        **{field: _names(every, field) for field in ("teachers", "cohorts", "needs")},
        "days": rows.problem.days,
        "week": week.blank(request.term),
    }
    context |= _drawn(rows, part, shown) | editing.done(request)
    return render(request, "classes/table.html", context)


@term_view(Role.VIEWER)
def download(request: Request) -> HttpResponse:
    """Every page of the table, with its filters, order and columns."""
    rows, wanted = Rows(request.term), FilterForm(request.GET).filter()
    found = rows.in_order(rows.by_state(wanted)[wanted.state], sort_in(request.GET))
    lines = rows.sheet(found, _shown(request, rows))
    return attachment(exporters.one_sheet(editions.draft(request.term), _("Classes"), lines))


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
    codes = dict(term.classes.values_list("pk", "code"))
    if data["column"]:
        try:
            keys = {code: key for key, code in codes.items()}
            columns = [column for column in data["shown"] if column in COLUMNS]
            laid = pasting.lay(data["text"], data["column"], rows, keys, columns)
        except InputError as error:
            return JsonResponse({"faults": [error.cause]})
        numbers, rows = [number for number, _row in laid], [row for _number, row in laid]
    outcome = class_table.save(request.access, term, rows, data["since"], revive=data["revive"])
    names = [row.seen.get("id") or codes.get(row.key or 0, "") for row in rows]
    answer: dict[str, Any] = {
        name: _worded(getattr(outcome, name), names, numbers, located=name == "faults")
        for name in ("faults", "clashes", "news")
    }
    if outcome.faults:
        answer["column"] = outcome.faults[0].column
        return JsonResponse(answer)
    unseen = {row.key for row in rows[::-1][: data["unseen"] or 0]}
    answer |= _redrawn(request, {*outcome.keys, *(row.key for row in rows)} - unseen, data["shown"])
    if change := outcome.change:
        context = {"done": change, "done_text": edits.describe(change)}
        answer["done"] = render_to_string("history/_done.html", context, request)
        answer["news"] += pasting.added_among(rows) + left_waiting.told(term, [change])
    return JsonResponse(answer)


def _redrawn(request: Request, keys: Container[int | None], shown: Sequence[str]) -> dict[str, Any]:
    rows = Rows(request.term)
    changed = (klass for klass in rows.problem.classes if rows.keys[klass.id] in keys)
    states = rows.by_state(FilterForm(request.GET).filter())
    return {
        "widened": not set(_shown(request, rows)).issubset(shown),
        "rows": render_to_string("classes/_rows.html", _drawn(rows, changed, shown), request),
        "counts": [len(some) for some in states.values()],
    }


def _worded(
    notes: Sequence[class_table.Note],
    names: Sequence[str],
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
            place.append(names[index])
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
    path("terms/<int:term>/classes/download/", download, name="download-classes"),
    path("terms/<int:term>/classes/cells/", save, name="save-cells"),
    path("terms/<int:term>/classes/cells/check/", check, name="check-cells"),
    path("terms/<int:term>/classes/delete/", delete, name="delete-classes"),
]

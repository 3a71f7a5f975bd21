"""What the grid shows of the lesson in hand: its details, its targets, and chains of moves."""

import json
from collections.abc import Callable
from functools import wraps

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import path
from django.utils.translation import gettext as _

from solver import InputError, explain
from solver.model.problem import Class
from solver.model.solution import Lesson
from timetabling.models import Role
from timetabling.responses import json_error
from timetabling.services.planning import drop_targets, moves
from timetabling.services.timetable import shown, snapshots, timetables
from timetabling.views.base import Request, term_view

# With more rooms than this, those that do not suit are folded away.
FEW_ROOMS = 8
# One reason costs as much as all of them, so with more than this it is left to the list.
FEW_SHORTFALLS = 150
_ORDER = ("free", "clashing", "unsuitable", "closed")

LessonView = Callable[[Request, int], HttpResponse]


def _refusing_as_the_api(view: LessonView) -> LessonView:
    """One script reads the refusals of both."""

    @wraps(view)
    def refusing(request: Request, key: int) -> HttpResponse:
        try:
            return view(request, key)
        except InputError as error:
            status = 409 if request.term.classes.filter(pk=key).exists() else 404
            return json_error(error.cause, status)

    return refusing


def _in_hand(
    request: Request, snapshot: snapshots.Snapshot, key: int
) -> tuple[Class, Lesson | None]:
    name = next((name for name, pk in snapshot.keys.classes.items() if pk == key), None)
    if name is None:
        raise InputError("", _("That class is no longer in this term."))
    klass, lesson = snapshot.problem.class_by_id[name], None
    if "room" in request.GET:
        indices = {str(index): index for index in range(len(klass.meetings))}
        lesson = Lesson(name, indices.get(request.GET.get("meeting", ""), -1), request.GET["room"])
    drop_targets.require(klass, lesson)
    return klass, lesson


def _label(target: drop_targets.Target) -> str:
    if target.state == "closed":
        return _("Taken") if target.taken else _("Closed")
    clash = _("clashes with %(rivals)s") % {"rivals": moves.named(target.rivals)}
    faults = [moves.objected(target.objections), clash if target.rivals else ""]
    return "; ".join(filter(None, faults)) or _("Free")


@term_view(Role.VIEWER)
@_refusing_as_the_api
def details(request: Request, key: int) -> HttpResponse:
    snapshot = drop_targets.around(request.term, request.term.classes.filter(pk=key))
    klass, lesson = _in_hand(request, snapshot, key)
    rows = []
    if request.access.can_edit:
        for index, found in drop_targets.of_lesson(snapshot, klass, lesson).items():
            found.sort(key=lambda target: _ORDER.index(target.state))
            labelled = [(t.room.id, t.state, bool(t.rivals), _label(t)) for t in found]
            unfolded = sum(len(found) <= FEW_ROOMS or not t.objections for t in found)
            rows.append((index, klass.meetings[index], labelled[:unfolded], labelled[unfolded:]))
    context = {
        "klass": klass,
        "key": key,
        "card": lesson and shown.lesson(timetables.Timetable(snapshot), lesson),
        "week": lesson and min(klass.meetings[lesson.meeting].weeks or (), default=None),
        "stamp": moves.stamp(klass),
        "rows": rows,
    }
    return render(request, "timetable/_lesson.html", context)


@term_view(Role.COORDINATOR)
@_refusing_as_the_api
def suggestions(request: Request, key: int) -> HttpResponse:
    timetable = timetables.draft(request.term)
    problem = timetable.problem
    klass, lesson = _in_hand(request, timetable.snapshot, key)
    chains = drop_targets.suggestions(timetable, klass, lesson)
    rows = [
        (
            chain.lost,
            [(problem.class_by_id[name], before, after) for name, before, after in chain.moves],
            json.dumps(moves.write_chain(problem, chain)),
        )
        for chain in chains
    ]
    stuck = all(chain.lost for chain in chains)
    quick = stuck and len(timetable.shortfalls) <= FEW_SHORTFALLS
    reasons = explain.reasons(problem, timetable.assignments, only={klass.id}) if quick else []
    context = {"rows": rows, "stuck": stuck, "reasons": reasons}
    return render(request, "timetable/_suggestions.html", context)


urlpatterns = [
    path("terms/<int:term>/lessons/<int:key>/", details, name="lesson"),
    path("terms/<int:term>/lessons/<int:key>/places/", suggestions, name="find-a-place"),
]

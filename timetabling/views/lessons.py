"""What the grid shows of the lesson in hand: its details, its targets, and chains of moves."""

import json
from collections.abc import Callable
from functools import wraps

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import path
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from solver import InputError, explain
from solver.model.problem import Class, Meeting
from solver.model.solution import Lesson
from timetabling.models import Role
from timetabling.responses import json_error
from timetabling.services.availability import term_calendar
from timetabling.services.dates.real_week import Blocked
from timetabling.services.planning import drop_targets, moves
from timetabling.services.timetable import shown, snapshots, timetables, turn_dates
from timetabling.views import turn_choices
from timetabling.views.base import Request, term_view

# With more rooms than this, those that do not suit are folded away.
FEW_ROOMS = 8
# One reason costs as much as all of them, so with more than this it is left to the list.
FEW_SHORTFALLS = 150
_ORDER = ("free", "clashing", "unsuitable", "closed")

LessonView = Callable[..., HttpResponse]
# A room's id, its state, whether a lesson is in it, its label, and any shorter one.
TargetButton = tuple[str, str, bool, str, str]


def refusing_as_the_api(view: LessonView) -> LessonView:
    """One script reads the refusals of both."""

    @wraps(view)
    def refusing(request: Request, key: int, **more: str) -> HttpResponse:
        try:
            return view(request, key, **more)
        except InputError as error:
            status = 409 if request.term.classes.filter(pk=key).exists() else 404
            return json_error(error.cause, status)

    return refusing


def in_hand(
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
        if isinstance(target.taken, Blocked):
            return capfirst(target.taken.label)
        return _("Taken") if target.taken else _("Closed")
    clash = _("clashes with %(rivals)s") % {"rivals": moves.named(target.rivals)}
    faults = [moves.objected(target.objections), clash if target.rivals else ""]
    return "; ".join(filter(None, faults)) or _("Free")


def _hint(target: drop_targets.Target) -> str:
    """For its mark on the grid, which has room for one fault, and for one name."""
    rivals = len({lesson.klass for lesson in target.rivals})
    if target.state == "closed" or rivals + len(target.objections) < 2:
        return ""
    if target.objections:
        return target.objections[0].text
    text = ngettext("clashes with %(count)d class", "clashes with %(count)d classes", rivals)
    return text % {"count": rivals}


def target_rows(
    klass: Class, targets: dict[int, list[drop_targets.Target]], *, clashes_allowed: bool = True
) -> list[tuple[int, Meeting, list[TargetButton], list[TargetButton]]]:
    """For each meeting, the rooms to show and those to fold away."""

    def button(target: drop_targets.Target) -> TargetButton:
        if target.rivals and not clashes_allowed:
            label = _("taken by %(name)s") % {"name": moves.named(target.rivals)}
            return target.room.id, "closed", True, capfirst(label), ""
        return target.room.id, target.state, bool(target.rivals), _label(target), _hint(target)

    rows = []
    for index, found in targets.items():
        buttons = sorted(map(button, found), key=lambda each: _ORDER.index(each[1]))
        usable = sum(state in ("free", "clashing") for _room, state, *_rest in buttons)
        unfolded = len(buttons) if len(buttons) <= FEW_ROOMS else usable
        rows.append((index, klass.meetings[index], buttons[:unfolded], buttons[unfolded:]))
    return rows


@term_view(Role.VIEWER)
@refusing_as_the_api
def details(request: Request, key: int) -> HttpResponse:
    timetable = timetables.draft(request.term)
    klass, lesson = in_hand(request, timetable.snapshot, key)
    can_edit = request.access.can_edit
    targets = drop_targets.of_lesson(timetable.occupancy, klass, lesson) if can_edit else {}
    card = shown.lesson(timetable, lesson) if lesson else None
    context = {
        "klass": klass,
        "key": key,
        "card": card,
        "week": card and min(card.meeting.weeks or (), default=None),
        "stamp": moves.stamp(klass),
        "rows": target_rows(klass, targets),
    }
    if lesson and card and card.turn:
        context["turn"] = card.note_in(term_calendar.of(request.term))
        context["partners"] = moves.named(turn_dates.partners(timetable, lesson))
    if can_edit:
        context["turn_actions"] = list(turn_choices.actions(timetable, klass, lesson))
        context["turn_places"] = turn_choices.places(timetable, klass, lesson, targets)
    return render(request, "timetable/_lesson.html", context)


@term_view(Role.COORDINATOR)
@refusing_as_the_api
def suggestions(request: Request, key: int) -> HttpResponse:
    timetable = timetables.draft(request.term)
    problem = timetable.problem
    klass, lesson = in_hand(request, timetable.snapshot, key)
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

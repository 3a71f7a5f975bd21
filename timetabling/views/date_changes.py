"""The term's date changes, and the dates on offer to lessons without a room."""

from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import path
from django.utils.translation import gettext as _

from solver import InputError
from solver.model import rules
from timetabling.forms.dates import DateChangeForm
from timetabling.models import Role, Term
from timetabling.notation.cells import by_id
from timetabling.services.availability import term_calendar
from timetabling.services.dates import coming, date_changes, names, offers
from timetabling.services.dates.change_checks import identity
from timetabling.services.dates.real_week import date_near
from timetabling.services.planning import moves
from timetabling.services.publishing import agenda, plans
from timetabling.services.publishing.occurrences import Occurrence
from timetabling.services.publishing.vacancies import Vacancies
from timetabling.views import editing
from timetabling.views.base import FORM, POST, Request, back_with, posted, refuse, term_view

CHANGES_A_PAGE = 50
OFFERS_A_PAGE = 20


@term_view(Role.VIEWER)
def table(request: Request) -> HttpResponse:
    term = request.term
    today = term_calendar.today(term)
    past = term.date_changes.filter(last__lt=today).order_by("-first", "-pk")
    lapsed = agenda.lapsed(term, today)
    current = coming.date_changes(term).exclude(pk__in=[change.pk for change in lapsed])
    showing_past = "past" in request.GET
    page = Paginator(past if showing_past else current, CHANGES_A_PAGE)
    shown = page.get_page(request.GET.get("page"))
    context = {
        "page": shown,
        "rows": names.changes(term, list(shown)),
        "lapsed": [] if showing_past else names.changes(term, lapsed),
        "showing_past": showing_past,
        "has_past": past.exists(),
    }
    return render(request, "dates/changes.html", context | editing.done(request))


def _lesson(term: Term, key: int, text: str) -> Occurrence:
    """The meeting with that key, on the date that the weekly plan gives it."""
    day = date_near(term, text)
    stretch = plans.on(term, day) if day else None
    planned = stretch.plan.meetings.get(key) if stretch else None
    if day and planned:
        for each in agenda.of_term(term, day, day, classes=[planned.class_key], departed=True):
            if identity(each) == (key, day):
                return each
    raise Http404


def _rooms(term: Term, lesson: Occurrence) -> list[tuple[str, str]]:
    """Each with how it stands at the lesson's present time, the free and suitable first."""
    assert lesson.lesson and lesson.stretch
    used = set(term.term_rooms.values_list("room", flat=True))
    rooms = {key: room for key, room in agenda.rooms_now(term).items() if key in used}
    vacancies = Vacancies(term.unit, rooms, [lesson.date])

    def itself(other: Occurrence) -> bool:
        return other.term_key == term.pk and identity(other) == identity(lesson)

    rows = []
    for key, room in rooms.items():
        taken = vacancies.obstacles(key, lesson.when, itself)
        unsuitable = rules.objections(lesson.stretch.plan.problem, lesson.lesson.klass, room)
        fault = str(taken[0]) if taken else moves.objected(unsuitable)
        standing = fault or _("free")
        rows.append((bool(taken), bool(unsuitable), str(key), f"{room.id}: {standing}"))
    rows.sort(key=lambda row: row[:2])
    return [(key, label) for _taken, _unsuitable, key, label in rows]


@term_view(Role.COORDINATOR, FORM)
def new(request: Request, key: int, day: str) -> HttpResponse:
    term = request.term
    lesson = _lesson(term, key, day)
    form = DateChangeForm(posted(request), lesson, _rooms(term, lesson))
    if form.is_valid():
        options = {name: form.cleaned_data[name] for name in ("skip_taken", "overrule")}
        try:
            _pieces, change = date_changes.make(request.access, term, form.change(), **options)
            return editing.offering_undo(request, "date-changes", change)
        except InputError as error:
            refuse(form, InputError("" if error.place == "from" else error.place, error.cause))
    context = {"form": form, "lesson": lesson, "rooms": names.room_ids(term)}
    return render(request, "dates/change_form.html", context)


@term_view(Role.COORDINATOR, POST)
def remove(request: Request, key: int) -> HttpResponse:
    row = get_object_or_404(request.term.date_changes, pk=key)
    try:
        change = date_changes.remove(request.access, request.term, row)
    except InputError as error:
        return back_with(request, error, "date-changes", request.term.pk)
    return editing.offering_undo(request, "date-changes", change)


@term_view(Role.VIEWER)
def free_dates(request: Request) -> HttpResponse:
    unplaced = offers.Unplaced(request.term)
    keys = sorted(unplaced.classes, key=lambda key: by_id(unplaced.classes[key]))
    page = Paginator(keys, OFFERS_A_PAGE).get_page(request.GET.get("page"))
    found = unplaced.offers(list(page))
    context = {
        "page": page,
        "offers": sorted(found, key=lambda offer: (not offer.places, by_id(offer.klass))),
        "published": bool(unplaced.stretches),
    }
    return render(request, "dates/free_dates.html", context | editing.done(request))


@term_view(Role.COORDINATOR, POST)
def take(request: Request, key: int) -> HttpResponse:
    try:
        _offer, change = offers.take(request.access, request.term, key)
    except InputError as error:
        return back_with(request, error, "free-dates", request.term.pk)
    return editing.offering_undo(request, "free-dates", change)


_DATES = "terms/<int:term>/dates/"
urlpatterns = [
    path(_DATES + "changes/", table, name="date-changes"),
    path(_DATES + "changes/new/<int:key>/<str:day>/", new, name="new-date-change"),
    path(_DATES + "changes/<int:key>/remove/", remove, name="remove-date-change"),
    path(_DATES + "free/", free_dates, name="free-dates"),
    path(_DATES + "free/<int:key>/take/", take, name="take-dates"),
]

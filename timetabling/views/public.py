"""What the public link shows: what is published and nothing else, to anyone, with no session."""

from collections import defaultdict
from collections.abc import Callable
from functools import wraps
from typing import Any

from django.conf import settings
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path, re_path
from django.utils import translation
from django.utils.translation import gettext as _
from django.views.decorators.http import conditional_page, require_safe

from solver import InputError
from solver.model.times import Period
from timetabling.exporters import calendar
from timetabling.services.availability import term_calendar
from timetabling.services.base import quotas
from timetabling.services.base.transactions import one_instant
from timetabling.services.timetable import lookup
from timetabling.services.timetable.diff import LessonChange
from timetabling.services.timetable.lookup import Listing, Subject
from timetabling.services.timetable.shown import ShownLesson
from timetabling.views import day_lists, public_sites
from timetabling.views.base import client_address
from timetabling.views.public_sites import Site

PAGE = 60
FOUND_SHOWN = 20
CHANGES_SHOWN = 5
LONGEST_QUERY = 200

# Not the application's cookie, so that reading a public page leaves one's own language alone.
_LANGUAGE = "public_language"
_HEADERS = {
    "X-Robots-Tag": "noindex, nofollow",
    "Referrer-Policy": "no-referrer",
    # No copy may outlive a revoked link or a new release.
    "Cache-Control": "private, no-cache",
}


def _public(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    def answer(request: HttpRequest, token: str, **arguments: Any) -> HttpResponse:
        address = public_sites.address(token)
        if address is None:
            advice = _("It was revoked, or was not copied whole. Ask whoever sent it for another.")
            return _notice(request, _("This link does not work"), 404, advice=advice)
        if (site := public_sites.site(address)) is None:
            return _notice(request, _("This timetable has not been published yet."), 404)
        return view(request, site, **arguments)

    @require_safe
    @wraps(view)
    def public(request: HttpRequest, **arguments: Any) -> HttpResponse:
        # In the address, because a calendar program keeps no cookie.
        chosen = request.GET.get("lang", "") in dict(settings.LANGUAGES)
        language = request.GET["lang"] if chosen else request.COOKIES.get(_LANGUAGE, "")
        if language in dict(settings.LANGUAGES):
            translation.activate(language)
        try:
            quotas.count_visit(client_address(request))
        except quotas.BusyError as busy:
            response = _notice(request, busy.cause, 429)
            response["Retry-After"] = busy.seconds
        else:
            with one_instant():
                response = answer(request, **arguments)
        if chosen:
            age = settings.LANGUAGE_COOKIE_AGE
            response.set_cookie(_LANGUAGE, language, age, path="/public/", samesite="Lax")
        for header, value in _HEADERS.items():
            response[header] = value
        return response

    return public


def _notice(
    request: HttpRequest, text: str, status: int, site: Site | None = None, advice: str = ""
) -> HttpResponse:
    context = {"text": text, "advice": advice, "site": site}
    return render(request, "public/notice.html", context, status=status)


@_public
def home(request: HttpRequest, site: Site) -> HttpResponse:
    titles = {
        "room": _("Rooms"),
        "class": _("Classes"),
        "teacher": _("Teachers"),
        "cohort": _("Cohorts"),
    }
    query = request.GET.get("q", "")[:LONGEST_QUERY].strip()
    context: dict[str, object] = {"site": site, "query": query}
    if query:
        matches = [(titles[kind], site.listing.search(kind, query)) for kind in lookup.KINDS]
        context["found"] = [
            (title, found[:FOUND_SHOWN], len(found[FOUND_SHOWN:]))
            for title, found in matches
            if found
        ]
    else:
        kind = request.GET.get("by", "")
        kind = kind if kind in titles else "room"
        context |= {
            "kind": kind,
            "kinds": [
                (name, title) for name, title in titles.items() if site.listing.of_kind(name)
            ],
            "page": Paginator(site.listing.of_kind(kind), PAGE).get_page(request.GET.get("page")),
            "changes": site.changes[:CHANGES_SHOWN],
            "today": site.is_dated and day_lists.empty_day(site.term, site.today),
        }
    return render(request, "public/home.html", context)


@_public
def changes(request: HttpRequest, site: Site) -> HttpResponse:
    page = Paginator(site.changes, PAGE).get_page(request.GET.get("page"))
    return render(request, "public/changes.html", {"site": site, "page": page})


def _missing(request: HttpRequest, site: Site) -> HttpResponse:
    text = _("This room, class or teacher is not in the current timetable.")
    return _notice(request, text, 404, site)


@_public
def subject(request: HttpRequest, site: Site, kind: str, key: str) -> HttpResponse:
    if (found := site.find(kind, key)) is None:
        return _missing(request, site)
    changed = {each.after.key: each.kind for each in site.changes if each.after}
    problem = site.edition.timetable.problem
    days: dict[int, list[tuple[ShownLesson, str | None, str, str]]] = defaultdict(list)
    takes_turns = problem.term and any(lesson.turn for lesson in found.lessons)
    # Not the edition's, which is kept while holidays come and go.
    held = term_calendar.of(site.term, problem.term) if takes_turns else None
    for lesson in found.lessons:
        building = problem.room_by_id[lesson.room].building if lesson.room else ""
        note = lesson.note_in(held, site.edition.effective)
        days[lesson.meeting.day].append((lesson, changed.get(lesson.key), building, note))
    feed = request.build_absolute_uri(f"calendar.ics?lang={translation.get_language()}")
    context = {
        "site": site,
        "subject": found,
        "days": [(day, days[day]) for day in problem.days if days[day] or kind == "room"],
        "other_meetings": _other_meetings(found),
        "attendees": _attendees(site.listing, found) if kind == "class" else [],
        "partners": _partners(site.listing, found) if kind == "class" else [],
        "changes": [each for each in site.changes if _concerns(each, found)],
        "feed": feed if calendar.is_dated(problem) else "",
        "webcal": "webcal:" + feed.partition(":")[2],
    }
    if site.is_dated:
        first = day_lists.asked_date(request, site.opening_day)
        context["coming"] = day_lists.seven_days(site.term, found, first)
    return render(request, "public/subject.html", context)


def _other_meetings(klass: Subject) -> list[Period]:
    """A class's meetings that are not lessons, when all of its lessons have their meetings."""
    if klass.kind != "class" or klass.off_grid:
        return []
    own = klass.classes[0]
    others = own.split.other_meetings if own.split else ()
    return [*(each for each in own.meetings if each.was is None), *others]


@_public
def week(request: HttpRequest, site: Site, kind: str = "", key: str = "") -> HttpResponse:
    found = site.find(kind, key) if kind else None
    if kind and found is None:
        return _missing(request, site)
    if not site.is_dated:
        return _undated(request, site)
    context = day_lists.printed_week(request, site.term, found, site.opening_day)
    return render(request, "public/week.html", context | {"site": site, "subject": found})


@_public
def board(request: HttpRequest, site: Site) -> HttpResponse:
    if not site.is_dated:
        return _undated(request, site)
    context = day_lists.board(request, site.term, site.edition.zone)
    return render(request, "public/board.html", context | {"site": site})


def _undated(request: HttpRequest, site: Site) -> HttpResponse:
    return _notice(request, _("This timetable has no dates, so it has no calendar."), 404, site)


def _attendees(listing: Listing, klass: Subject) -> list[Subject]:
    everyone = (*listing.teachers, *listing.cohorts)
    return [each for each in everyone if each.attends(klass.classes[0])]


def _partners(listing: Listing, klass: Subject) -> list[Subject]:
    """The members of a joint class, or a member's fellows."""
    joint = klass.joint or klass
    members = (each for each in listing.classes if each.joint and each.joint.key == joint.key)
    return [each for each in members if each.key != klass.key]


def _concerns(change: LessonChange, subject: Subject) -> bool:
    if subject.kind == "room":
        return change.concerns_room(int(subject.key))
    if subject.kind == "class":
        return str(change.class_key) in (subject.key, subject.joint and subject.joint.key)
    return subject.attends(change.klass)


@_public
@conditional_page
def feed(request: HttpRequest, site: Site, kind: str, key: str) -> HttpResponse:
    try:
        content = calendar.write(site.edition, site.followed(kind, key))
    except InputError:
        return _undated(request, site)
    return HttpResponse(content, calendar.CONTENT_TYPE)


_SUBJECT = r"^public/(?P<token>[-\w]+)/(?P<kind>room|class|teacher|cohort)/(?P<key>[0-9a-f]+)/"

urlpatterns = [
    path("public/<slug:token>/", home, name="public"),
    path("public/<slug:token>/changes/", changes, name="public-changes"),
    path("public/<slug:token>/board/", board, name="public-board"),
    path("public/<slug:token>/week/", week, name="public-week"),
    re_path(_SUBJECT + "week/$", week, name="public-subject-week"),
    re_path(_SUBJECT + "$", subject, name="public-subject"),
    re_path(_SUBJECT + r"calendar\.ics$", feed, name="public-feed"),
]

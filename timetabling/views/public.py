"""What the public link shows: the latest release and nothing else, to anyone, with no session."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, wraps
from typing import Any

from django.conf import settings
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path, re_path, reverse
from django.utils import timezone, translation
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from solver import InputError
from timetabling.exporters import calendar
from timetabling.models.releases import Release
from timetabling.services.publishing import editions, releases, room_claims
from timetabling.services.timetable import diff, lookup
from timetabling.services.timetable.diff import LessonChange
from timetabling.services.timetable.lookup import Listing, Subject
from timetabling.services.timetable.shown import ShownLesson

PAGE = 60
FOUND_SHOWN = 20
CHANGES_SHOWN = 5
LONGEST_QUERY = 200

_HEADERS = {
    "X-Robots-Tag": "noindex, nofollow",
    "Referrer-Policy": "no-referrer",
    # No copy may outlive a revoked link or a new release.
    "Cache-Control": "private, no-cache",
}


@dataclass(frozen=True)
class Site:
    """A link's latest release."""

    root: str
    release: Release
    shared: room_claims.SharedHours

    @cached_property
    def edition(self) -> editions.Edition:
        edition = editions.released(self.release)
        timetable = room_claims.in_force(self.release.term, edition.timetable, self.shared)
        return replace(edition, timetable=timetable)

    @cached_property
    def listing(self) -> Listing:
        return Listing(self.edition.timetable)

    @cached_property
    def changes(self) -> list[LessonChange]:
        earlier = releases.of_term(self.release.term).filter(number__lt=self.release.number)
        if (previous := earlier.first()) is None:
            return []
        return diff.for_readers(editions.released(previous).timetable, self.edition.timetable)


# What was worked out for one visitor serves the next, until a new release or a lost hour.
_site = lru_cache(maxsize=8)(Site)


def _public(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    def answer(request: HttpRequest, token: str, **arguments: Any) -> HttpResponse:
        term = releases.term_behind(token)
        if term is None:
            text = _("This link does not work. It may have been replaced: ask for the current one.")
            return _notice(request, text, 404)
        if (release := releases.of_term(term).first()) is None:
            return _notice(request, _("This timetable has not been published yet."), 404)
        site = _site(reverse("public", args=[token]), release, room_claims.shared_hours(term))
        return view(request, site, **arguments)

    @require_safe
    @wraps(view)
    def public(request: HttpRequest, **arguments: Any) -> HttpResponse:
        # In the address, because a calendar program keeps no cookie.
        chosen = request.GET.get("lang", "") in dict(settings.LANGUAGES)
        if chosen:
            translation.activate(request.GET["lang"])
        response = answer(request, **arguments)
        if chosen:
            name, age = settings.LANGUAGE_COOKIE_NAME, settings.LANGUAGE_COOKIE_AGE
            response.set_cookie(name, request.GET["lang"], max_age=age, samesite="Lax")
        for header, value in _HEADERS.items():
            response[header] = value
        return response

    return public


def _notice(request: HttpRequest, text: str, status: int, site: Site | None = None) -> HttpResponse:
    return render(request, "public/notice.html", {"text": text, "site": site}, status=status)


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
        }
    return render(request, "public/home.html", context)


@_public
def changes(request: HttpRequest, site: Site) -> HttpResponse:
    page = Paginator(site.changes, PAGE).get_page(request.GET.get("page"))
    return render(request, "public/changes.html", {"site": site, "page": page})


@_public
def subject(request: HttpRequest, site: Site, kind: str, key: str) -> HttpResponse:
    found = site.listing.find(kind, key)
    if found is None:
        text = _("This room, class or teacher is not in the current timetable.")
        return _notice(request, text, 404, site)
    changed = {each.after.key: each.kind for each in site.changes if each.after}
    days: dict[int, list[tuple[ShownLesson, str | None]]] = defaultdict(list)
    for lesson in found.lessons:
        days[lesson.meeting.day].append((lesson, changed.get(lesson.key)))
    problem = site.edition.timetable.problem
    today = timezone.localdate(timezone=site.edition.zone)
    dated = calendar.is_dated(problem)
    in_term = dated and problem.term and problem.term.start <= today <= problem.term.end
    feed = request.build_absolute_uri(f"calendar.ics?lang={translation.get_language()}")
    context = {
        "site": site,
        "subject": found,
        "days": [(day, days[day]) for day in problem.days if days[day] or kind == "room"],
        "today": today.weekday() if in_term else None,
        "attendees": _attendees(site.listing, found) if kind == "class" else [],
        "changes": [each for each in site.changes if _concerns(each, found)],
        "feed": feed if dated else "",
        "webcal": "webcal:" + feed.partition(":")[2],
    }
    return render(request, "public/subject.html", context)


def _attendees(listing: Listing, klass: Subject) -> list[Subject]:
    everyone = (*listing.teachers, *listing.cohorts)
    return [each for each in everyone if each.name in lookup.names_in(klass.classes[0], each.kind)]


def _concerns(change: LessonChange, subject: Subject) -> bool:
    if subject.kind == "room":
        return change.concerns_room(int(subject.key))
    if subject.kind == "class":
        return change.class_key == int(subject.key)
    return subject.name in lookup.names_in(change.klass, subject.kind)


@_public
def feed(request: HttpRequest, site: Site, kind: str, key: str) -> HttpResponse:
    # Whoever follows a class that was dropped gets an empty calendar, and so loses its events.
    found = site.listing.find(kind, key) or Subject(kind, key, "")
    try:
        content = calendar.write(site.edition, found)
    except InputError:
        return _notice(request, _("This timetable has no dates, so it has no calendar."), 404, site)
    return HttpResponse(content, calendar.CONTENT_TYPE)


_SUBJECT = r"^public/(?P<token>[-\w]+)/(?P<kind>room|class|teacher|cohort)/(?P<key>[0-9a-f]+)/"

urlpatterns = [
    path("public/<slug:token>/", home, name="public"),
    path("public/<slug:token>/changes/", changes, name="public-changes"),
    re_path(_SUBJECT + "$", subject, name="public-subject"),
    re_path(_SUBJECT + r"calendar\.ics$", feed, name="public-feed"),
]

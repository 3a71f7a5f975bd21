"""The grid's one search, for a room, a teacher, a cohort or a class."""

from collections.abc import Mapping
from urllib.parse import urlencode

from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from timetabling.notation.cells import alphabetical, fold
from timetabling.services.timetable.lookup import Listing, Subject
from timetabling.services.timetable.timetables import Timetable
from timetabling.views.base import Request

MOST_FOUND = 10


def results(
    request: Request, timetable: Timetable, kept: Mapping[str, str] | None = None
) -> HttpResponse:
    """Links to the weeks of what matches `find`. `kept` goes into each."""
    query = fold(request.GET["find"])
    listing = timetable.snapshot.derived.setdefault(Listing, Listing(timetable))
    kinds = {"room": _("Room"), "teacher": _("Teacher"), "cohort": _("Cohort"), "class": _("Class")}
    found = [subject for kind in kinds for subject in listing.search(kind, query) if query]

    def distance(subject: Subject) -> tuple[bool, bool, bool, tuple[str, str]]:
        name = fold(subject.name)
        return name != query, not name.startswith(query), query not in name, alphabetical(name)

    def link(subject: Subject) -> str:
        # The grid has a joint class, and not its members.
        name = (subject.joint or subject).name
        return "?" + urlencode({**(kept or {}), "view": subject.kind, "of": name})

    best = sorted(found, key=distance)[:MOST_FOUND]
    rows = [(subject, kinds[subject.kind], link(subject)) for subject in best]
    return render(request, "timetable/_found.html", {"rows": rows, "more": len(found) - len(best)})

"""The small week on which meetings are picked and closures painted. It edits a text."""

import re
from collections.abc import Collection
from typing import Any

from django.http import HttpResponse, JsonResponse
from django.urls import path
from django.utils.dates import WEEKDAYS_ABBR
from django.utils.text import capfirst

from solver import InputError
from solver.model.times import Period
from timetabling.models import Role, Term
from timetabling.notation import painting
from timetabling.notation.schedule import read_schedule, write_schedule
from timetabling.services.timetable import snapshots
from timetabling.views.base import POST, Request, term_view


def blank(term: Term, taken: Collection[Period] = ()) -> dict[str, Any]:
    """The `week` of `partials/week.html`. Cells that `taken` touches are another unit's."""
    days = list(term.days.values_list("weekday", flat=True))
    rows = [
        (slot, [(day, painting.state(taken, day, slot) != "false") for day in days])
        for slot in painting.rows(snapshots.named_slots(term))
    ]
    return {"days": [WEEKDAYS_ABBR[day] for day in days], "rows": rows, "shared": bool(taken)}


@term_view(Role.COORDINATOR, POST)
def paint(request: Request) -> HttpResponse:
    """The text after a stroke over `cells` (`day:slot`), and the cells that it then covers."""
    term, text = request.term, request.POST.get("text", "")
    named = snapshots.named_slots(term)
    slots = painting.rows(named)
    try:
        dates = snapshots.dates(term)
        periods = read_schedule(text, named, dates)
    except InputError as error:
        return JsonResponse({"fault": capfirst(error.cause)})
    found = re.findall(r"\b([0-6]):([0-9]{1,4})\b", request.POST.get("cells", ""))
    if cells := [(int(day), int(index)) for day, index in found if int(index) < len(slots)]:
        periods = painting.paint(periods, slots, cells, on=request.POST.get("on") == "true")
        text = write_schedule(periods, named if request.POST.get("codes") == "true" else (), dates)
    states = {
        f"{day}:{index}": painting.state(periods, day, slot)
        for day in {period.day for period in periods}
        for index, slot in enumerate(slots)
    }
    return JsonResponse({"text": text, "states": states})


urlpatterns = [path("terms/<int:term>/week/", paint, name="paint-week")]

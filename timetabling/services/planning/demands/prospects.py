"""How an answer would fare against the draft, in words that name no other class."""

from typing import NamedTuple

from django.utils.text import get_text_list
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from solver import InputError
from solver.io.formats import Json
from solver.model.problem import Class, Meeting
from solver.model.times import day_name
from timetabling.services.catalog.class_search import Supply
from timetabling.services.planning.demands import answers
from timetabling.services.timetable.timetables import Timetable


class Prospect(NamedTuple):
    """`tone` is "success", "warning", "error" or empty."""

    tone: str
    text: str


def of(draft: Timetable, taught: answers.Taught, values: Json) -> Prospect:
    try:
        klass = answers.granted(taught.planned, {taught.klass.id: values})
    except InputError as error:
        return Prospect("error", error.cause)
    if not values["lessons"]:
        return Prospect("", _("No lab is asked for."))
    if why := _unsuited(draft, klass):
        return Prospect("error", why)
    free = _free(draft, klass)
    if not free:
        return Prospect("warning", _("In the present draft, every lab that suits it is taken."))
    days = {meeting.day for meeting in free}
    if len(free) < klass.lessons:
        text = ngettext(
            "In the present draft, only %(count)d of the %(asked)d fits, on %(days)s.",
            "In the present draft, only %(count)d of the %(asked)d fit, on %(days)s.",
            len(free),
        )
        counts = {"count": len(free), "asked": klass.lessons}
        return Prospect("warning", text % (counts | {"days": _days(days)}))
    fits = _("In the present draft, it fits on %(days)s.") % {"days": _days(days)}
    if (preferred := set(values["preferred_days"])) and preferred.isdisjoint(days):
        taken = _("On %(days)s, every lab that suits it is taken.") % {"days": _days(preferred)}
        return Prospect("warning", f"{fits} {taken}")
    return Prospect("success", fits)


def _unsuited(draft: Timetable, klass: Class) -> str:
    problem = draft.problem
    supply = Supply(problem)
    most = max(map(problem.seats, problem.rooms), default=klass.students)
    if supply.lacks(klass) and klass.students > most:
        text = _("No lab has %(students)d seats. The largest takes %(most)d students.")
        return text % {"students": klass.students, "most": most}
    return supply.why(klass)


def _free(draft: Timetable, klass: Class) -> list[Meeting]:
    """The meetings at which a room that suits the class is free, or is already its own."""
    suitability = draft.problem.suitability
    found: list[tuple[Meeting, str]] = []
    for meeting, usable in zip(klass.meetings, suitability.usable(klass), strict=True):
        # Groups that meet at once need a room each.
        given = {room for other, room in found if other.overlaps(meeting)}
        for room in [meeting.pin] if meeting.pin else [x.id for x in suitability.listed(usable)]:
            present = draft.occupancy.during(room, meeting)
            if room not in given and all(
                each.klass == klass.id or each not in draft.holders for each in present
            ):
                found.append((meeting, room))
                break
    return [meeting for meeting, _room in found]


def _days(days: set[int]) -> str:
    return str(get_text_list([day_name(day) for day in sorted(days)], _("and")))

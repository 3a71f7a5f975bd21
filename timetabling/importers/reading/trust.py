"""Offering to trust the current rooms, where the file's own demands rule them out."""

from dataclasses import replace

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from solver.model.problem import Problem
from solver.model.rules import objections
from timetabling.importers.job import Job

_SHOWN = 5


def offer_trust(problem: Problem, job: Job) -> Problem:
    if problem.trust_was:
        return problem
    count, rows = _contradicted(problem)
    trusts = job.choices.trust_was
    if count and trusts:
        notice = ngettext(
            "The current rooms are trusted: %(count)d meeting may keep one that does not suit it.",
            "The current rooms are trusted: %(count)d meetings may keep one that does not suit "
            "them.",
            count,
        )
        job.survey.notices.append(notice % {"count": count})
    elif count:
        question = ngettext(
            "%(count)d meeting is now in a room that, by the file, does not suit its class. "
            "May it keep that room?",
            "%(count)d meetings are now in rooms that, by the file, do not suit their classes. "
            "May they keep those rooms?",
            count,
        )
        options = {
            "yes": _("yes, trust the current rooms"),
            "no": _("no, follow the seats and the needs"),
        }
        trusts = job.ask("trust-rooms", question % {"count": count}, options, "no", rows) == "yes"
    return replace(problem, trust_was=True) if trusts else problem


def _contradicted(problem: Problem) -> tuple[int, list[list[str]]]:
    """How many meetings could not stay where they are, and some of them under their headers."""
    count = 0
    rows = [[_("Class"), _("Current room"), _("Why")]]
    for klass in problem.classes:
        rooms = [m.was for m in klass.meetings if klass.lessons and m.was and not m.pin]
        for name in dict.fromkeys(rooms):
            if (room := problem.room_by_id.get(name)) and not problem.suits(klass, room):
                count += rooms.count(name)
                if len(rows) <= _SHOWN:
                    why = "; ".join(one.text for one in objections(problem, klass, room))
                    rows.append([klass.id, name, why])
    return count, rows

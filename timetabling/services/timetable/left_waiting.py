"""The lessons that changes left on the grid without a room, and how to tell their author."""

from collections.abc import Iterable
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from solver.model.rules import RULES
from solver.model.solution import Lesson
from timetabling.models import Change, Placement, Term, User
from timetabling.services.history import edits
from timetabling.services.timetable import holding
from timetabling.services.timetable.timetables import Timetable

NAMED = 3
_RULED = {rule.class_field for rule in RULES}


class Waiting(NamedTuple):
    timetable: Timetable
    lessons: list[Lesson]


def made_since(term: Term, user: User, since: int) -> list[Change]:
    """The person's changes after the one with key `since`, which `edits.latest` gave."""
    return list(Change.objects.of(term.unit).filter(user=user, pk__gt=since))


def after(term: Term, changes: Iterable[Change]) -> Waiting | None:
    """Of the lessons that the changes bore on, those that have no room."""
    keys = set()
    classes = []
    for change in changes:
        for model, key, before, now in change.rows:
            if now and (model == "placement" or (model == "meeting" and "day" in now)):
                keys.add(key)
            # Correcting a size does not give back a room that has passed to another class.
            elif before and now and model == "class" and not _RULED.isdisjoint(now):
                classes.append(key)
    overflow = Placement.objects.of(term.unit).filter(meeting__klass__term=term, overflow=True)
    for some in edits.batches(classes):
        keys.update(overflow.filter(meeting__klass__in=some).values_list("pk", flat=True))
    rooms = {
        room
        for some in edits.batches(list(keys))
        for room in overflow.filter(pk__in=some).values_list("room", flat=True)
    }
    if not rooms:
        return None
    timetable = holding.in_rooms(term, rooms)
    return Waiting(timetable, [x for x in timetable.overflow if timetable.key(x) in keys])


def told(term: Term, changes: Iterable[Change]) -> list[str]:
    if (waiting := after(term, changes)) is None:
        return []
    texts = [_sentence(waiting.timetable, lesson) for lesson in waiting.lessons[:NAMED]]
    if (more := len(waiting.lessons) - NAMED) > 0:
        text = ngettext(
            "%(count)d more lesson is waiting for a room.",
            "%(count)d more lessons are waiting for a room.",
            more,
        )
        texts.append(text % {"count": more})
    return texts


def _sentence(timetable: Timetable, lesson: Lesson) -> str:
    names = {"class": lesson.klass, "room": lesson.room, "time": timetable.meeting(lesson)}
    if objections := timetable.misfits.get(lesson):
        text = _("%(class)s is waiting for a room on %(time)s: %(room)s %(objections)s.")
        return text % (names | {"objections": "; ".join(each.text for each in objections)})
    holders = dict.fromkeys(x.klass for x in timetable.rivals[lesson] if x in timetable.holders)
    text = _("%(class)s is waiting for a room on %(time)s: %(room)s is held by %(holders)s.")
    return text % (names | {"holders": ", ".join(holders)})

"""Stored rows that contradict one another. Edits never leave any, so an undo must add none."""

from collections import defaultdict
from collections.abc import Sequence

from django.db.models import Count, Exists, F, OuterRef, Q

from timetabling.models import Class, Closure, Meeting, Placement, Slot, Term, TermRoom, Unit


def of(unit: Unit, terms: Sequence[Term]) -> set[tuple[object, ...]]:
    placements = Placement.objects.of(unit).filter(meeting__klass__term__in=terms)
    classes = Class.objects.of(unit).filter(term__in=terms)
    meetings = Meeting.objects.of(unit).filter(klass__term__in=terms).order_by()
    slots = Slot.objects.of(unit).filter(term__in=terms).order_by()

    counted = classes.annotate(met=Count("meetings"), placed=Count("meetings__placement"))
    in_term = TermRoom.objects.of(unit).filter(
        room=OuterRef("room"), term=OuterRef("meeting__klass__term")
    )
    found = {
        "lessons": counted.filter(Q(placed__gt=F("lessons")) | Q(met__lt=F("lessons"))).values(
            "pk"
        ),
        "room left out": placements.filter(~Exists(in_term)).values("pk"),
        "meeting twice": meetings.values("klass", "day", "start", "end", "weeks")
        .annotate(times=Count("pk"))
        .filter(times__gt=1),
        "slot twice": slots.exclude(code="")
        .values("term", "code")
        .annotate(times=Count("pk"))
        .filter(times__gt=1),
    }
    strains: set[tuple[object, ...]] = {
        (kind, repr(row)) for kind, rows in found.items() for row in rows
    }

    closed = defaultdict(list)
    for closure in Closure.objects.of(unit).filter(term__in=terms):
        closed[closure.term_id, closure.room_id].append(closure.period)
    for pin in placements.filter(pinned=True).select_related("meeting__klass"):
        periods = closed[pin.meeting.klass.term_id, pin.room_id]
        if any(period.overlaps(pin.meeting.period) for period in periods):
            strains.add(("pin on a closure", pin.pk))
    return strains

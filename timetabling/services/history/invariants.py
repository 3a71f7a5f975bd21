"""Stored rows that contradict one another, which an undo must not add to."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from django.db.models import Count, Exists, F, OuterRef, Q

from timetabling.models import (
    Change,
    Class,
    Closure,
    Meeting,
    Placement,
    Slot,
    Term,
    TermRoom,
    Unit,
)

_CLOCK = ("day", "start", "end")


def of(unit: Unit, terms: Sequence[Term], undone: Change) -> set[tuple[object, ...]]:
    placements = Placement.objects.of(unit).filter(meeting__klass__term__in=terms)
    classes = Class.objects.of(unit).filter(term__in=terms)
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
    return strains.union(_later_twins(unit, terms, undone))


def _later_twins(unit: Unit, terms: Sequence[Term], undone: Change) -> Iterator[tuple[object, ...]]:
    """A class may list a meeting twice, but not by an undo restoring one that was added again."""
    meetings = Meeting.objects.of(unit).filter(klass__term__in=terms).order_by()
    twins = meetings.filter(
        Exists(
            meetings.filter(**{name: OuterRef(name) for name in ("klass", *_CLOCK)}).exclude(
                pk=OuterRef("pk")
            )
        )
    )
    rows = {row["pk"]: row for row in twins.values("pk", "klass", *_CLOCK, "weeks")}
    if not rows:
        return
    groups = defaultdict(list)
    for key, row in rows.items():
        groups[repr([row[name] for name in ("klass", *_CLOCK, "weeks")])].append(key)
    then = _as_after(unit, undone)
    for group, keys in groups.items():
        retimed = (
            then[key] is None or not _agrees(then[key], rows[key]) for key in keys if key in then
        )
        if len(keys) > 1 and any(retimed):
            yield "meeting twice", group


def _as_after(unit: Unit, change: Change) -> dict[int, Any]:
    """For meetings added or retimed since the change, what they were then: None if not there."""
    then: dict[int, Any] = {}
    later = Change.objects.of(unit).filter(term=change.term_id, pk__gt=change.pk).order_by("pk")
    for rows in later.values_list("rows", flat=True).iterator(20):
        for model, key, before, _after in rows:
            if model == "meeting" and (before is None or "day" in before):
                then.setdefault(key, before)
    return then


def _agrees(old: dict[str, Any], row: Mapping[str, Any]) -> bool:
    return all(old[name] == row[name] for name in (*_CLOCK, "weeks"))

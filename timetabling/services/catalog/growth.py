"""Refusing, before anything is written, what would take a term past its limits.

`edits` holds every edit to the same limits, but learns of some only once the rows are stored.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import partial
from typing import Any

from django.db.models import Count, QuerySet

from solver.model import problem as plain
from solver.model.fields import CLASS_FIELDS, ROOM_FIELDS, Field
from timetabling.models import Meeting, Room, Term
from timetabling.services.base import quotas, sizes
from timetabling.services.timetable import snapshots


def check_unread(term: Term, data: object) -> None:
    """From the lengths of an instance's lists."""
    sizes.SLOTS.check(max(len(_listed(data, x)) for x in ("slots", "slot_codes")), term.slots.count)
    meetings = [len(_listed(klass, "meetings")) for klass in _listed(data, "classes")]
    check_alone(term, len(_listed(data, "rooms")), meetings)


def check_alone(term: Term, rooms: int, meetings: Sequence[int]) -> None:
    """What is too large whatever the term holds. `meetings` has a count for each class."""
    sizes.ROOMS.check(rooms, term.term_rooms.count, "rooms")
    sizes.CLASSES.check(len(meetings), term.classes.count, "classes")
    stored = Meeting.objects.of(term.unit).filter(klass__term=term).count()
    sizes.MEETINGS.check(max(meetings, default=0), lambda: stored, "classes")
    if sum(meetings) > stored:
        quotas.check_meetings(term.unit, sum(meetings))


def _listed(data: object, name: str) -> list[object]:
    value = data.get(name) if isinstance(data, dict) else None
    return value if isinstance(value, list) else []


def check(
    term: Term,
    classes: Sequence[plain.Class],
    rooms: Sequence[plain.Room],
    leaving: Collection[str] = (),
) -> None:
    """As if these went over those of the same ids, and the classes `leaving` were deleted."""
    own = Room.objects.of(term.unit)
    keys = dict(own.values_list("code", "pk"))
    sizes.ROOMS.check(len(keys.keys() | {room.id for room in rooms}), keys.__len__)
    check_closures(term, {keys.get(x.id, x.id): len(x.closed) for x in rooms if x.closed})
    check_classes(term, classes, leaving)
    _check_fields(rooms, ROOM_FIELDS, own)
    _check_fields(_with_members(classes), CLASS_FIELDS, term.classes.all())


def check_calendar(term: Term, slots: Collection[object], dates: plain.Term | None) -> None:
    sizes.SLOTS.check(len(slots), term.slots.count, "slots")
    if dates is None:
        return
    for day, stored in ((dates.start, term.start), (dates.end, term.end)):
        if day != stored:
            sizes.check_year(day)
    sizes.HOLIDAYS.check(
        len(dates.holidays), lambda: len(old.holidays) if (old := snapshots.dates(term)) else 0
    )


def check_classes(term: Term, classes: Sequence[plain.Class], leaving: Collection[str]) -> None:
    """Their number, and that of their meetings."""
    before = dict(term.classes.order_by().values_list("code").annotate(Count("meetings")))
    gone = set(leaving)
    after = {code: count for code, count in before.items() if code not in gone}
    after |= {klass.id: len(klass.meetings) for klass in _with_members(classes)}
    sizes.CLASSES.check(len(after), before.__len__)
    sizes.MEETINGS.check(max(after.values(), default=0), lambda: max(before.values(), default=0))
    if (meetings := sum(after.values())) > sum(before.values()):
        quotas.check_meetings(term.unit, meetings)


def check_closures(term: Term, counts: Mapping[Any, int]) -> None:
    """`counts` are those that rooms will have, by their keys. A new room has any other name."""
    if not any(counts.values()):
        return
    before = Counter(dict(term.closures.order_by().values_list("room").annotate(Count("pk"))))
    for room, count in counts.items():
        sizes.ROOM_CLOSURES.check(count, partial(before.__getitem__, room), "closed")
    sizes.CLOSURES.check(sum({**before, **counts}.values()), before.total, "closed")


def _with_members(classes: Iterable[plain.Class]) -> list[plain.Class]:
    return [each for klass in classes for each in (klass, *klass.members)]


def _check_fields(
    things: Iterable[plain.Class | plain.Room], fields: Sequence[Field], rows: QuerySet[Any]
) -> None:
    def stored(code: str) -> Mapping[str, Any]:
        return rows.filter(code=code).values().first() or {}

    for thing in things:
        values = {field.name: getattr(thing, field.name) for field in fields}
        sizes.check_values(thing.id, values, partial(stored, thing.id))

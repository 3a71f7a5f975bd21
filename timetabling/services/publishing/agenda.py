"""What is on, date by date. Everything that speaks of a date reads this."""

from collections.abc import Collection, Iterable
from datetime import date, timedelta

from django.db.models import Max, Min

from solver.model.problem import Room as PlainRoom
from timetabling.models import BookingDate, DateChange, Room, Term
from timetabling.notation.cells import by_id
from timetabling.notation.special_days import every_date
from timetabling.services.availability import term_calendar
from timetabling.services.publishing import laying, plans
from timetabling.services.publishing.occurrences import Occurrence, in_time
from timetabling.services.timetable import snapshots
from timetabling.services.timetable.lookup import Subject

SHORT_SPAN = 31


def in_rooms(rooms: Iterable[int], dates: Iterable[date]) -> list[Occurrence]:
    """All that holds or wanted those rooms on those dates, in order, of every term and unit.

    Show a unit nothing of another's but the hours.
    """
    asked: laying.Asked = dict.fromkeys(rooms, frozenset(dates))
    laid = laying.lay(asked)
    return sorted((x for x in laid if x.date in asked.get(x.wanted, ())), key=in_time)


def of_term(
    term: Term,
    first: date,
    last: date,
    *,
    rooms: Collection[int] | None = None,
    classes: Collection[int] | None = None,
    departed: bool = False,
) -> list[Occurrence]:
    """The term's lessons and its unit's bookings, from one date to another, in order.

    `rooms` keeps what wants those rooms, and `classes` the lessons of those classes. `departed`
    adds the lessons that a change took from those dates or rooms to others.
    """
    first, last = _narrowed(term, first, last)
    if rooms is not None:
        where: set[int | None] = set(rooms)
    else:
        where = _rooms_used(term, first, last, classes)
    asked: laying.Asked = dict.fromkeys(where, frozenset(every_date(first, last)))

    def listed(each: Occurrence) -> bool:
        if each.lesson is None:
            return each.unit_key == term.unit_id and classes is None
        ours = each.term_key == term.pk and (classes is None or each.lesson.class_key in classes)
        return ours and (departed or each.date in asked.get(each.wanted, ()))

    return sorted(filter(listed, laying.lay(asked, [term])), key=in_time)


def of_subject(
    term: Term, subject: Subject | None, first: date, last: date, *, departed: bool = False
) -> list[Occurrence]:
    """The same for a room, class, teacher or cohort, as each release knew it."""
    if subject is None:
        return of_term(term, first, last, departed=departed)
    keys = subject.keys
    if subject.kind == "room":
        known = {key for key in rooms_of(term) if str(key) in keys}
        return of_term(term, first, last, rooms=known, departed=departed)
    attended = {
        stretch.release.pk: {
            klass for key in keys for klass in stretch.plan.attended(subject.kind).get(key, ())
        }
        for stretch in plans.stretches([term])
    }
    found = of_term(term, first, last, classes=set().union(*attended.values()), departed=departed)

    def attends(each: Occurrence) -> bool:
        assert each.stretch and each.lesson
        if each.lesson.class_key not in attended.get(each.stretch.release.pk, ()):
            return False
        if not each.lesson.klass.members or str(each.lesson.class_key) in keys:
            return True
        present = each.klass
        addresses = each.stretch.plan.addresses(subject.kind, present.members or [present])
        return not keys.isdisjoint(addresses)

    return list(filter(attends, found))


def _narrowed(term: Term, first: date, last: date) -> tuple[date, date]:
    """A long span, to the dates on which the term or its unit can have anything."""
    if (last - first).days <= SHORT_SPAN:
        return first, last
    booked = BookingDate.objects.of(term.unit).aggregate(first=Min("date"), last=Max("date"))
    shifts = term.date_changes.aggregate(back=Min("shift", default=0), on=Max("shift", default=0))
    edges = [day for day in booked.values() if day]
    for stretch in plans.stretches([term]):
        if dates := stretch.plan.dates:
            edges += [dates.start + timedelta(min(shifts["back"], 0))]
            edges += [dates.end + timedelta(max(shifts["on"], 0))]
    return max(first, min(edges, default=date.max)), min(last, max(edges, default=date.min))


def _rooms_used(
    term: Term, first: date, last: date, classes: Collection[int] | None
) -> set[int | None]:
    changes = term.date_changes.order_by()
    used: set[int | None] = {None}
    meetings: set[int] = set()
    shifted = changes.exclude(shift=0).exists()
    for stretch in plans.stretches([term]):
        if not shifted and (stretch.first > last or stretch.last < first):
            continue
        if classes is None:
            used.update(stretch.plan.rooms)
        for key in classes or ():
            used.update(each.room_key for each in stretch.plan.by_class.get(key, ()))
            meetings.update(each.key for each in stretch.plan.by_class.get(key, ()))
    if classes is None:
        used.update(term.term_rooms.values_list("room", flat=True))
    else:
        changes = changes.filter(meeting__in=meetings)
    return used.union(changes.values_list("room", flat=True).distinct())


def rooms_of(term: Term) -> dict[int, PlainRoom]:
    """By key, every room that the term's agenda can name, as today's release has it."""
    found: dict[int, PlainRoom] = {}
    today = term_calendar.today(term)
    for stretch in sorted(plans.stretches([term]), key=lambda each: each.holds_on(today)):
        found |= stretch.plan.rooms
    keys = {
        *term.term_rooms.values_list("room", flat=True),
        *term.date_changes.exclude(room=None).values_list("room", flat=True),
    }
    rows = list(Room.unscoped.filter(pk__in=keys.difference(found)).select_related("unit"))
    ids = snapshots.room_ids(term, rows)
    found |= {row.pk: snapshots.plain_room(row, ids[row.pk], ()) for row in rows}
    return dict(sorted(found.items(), key=lambda pair: by_id(pair[1])))


def rooms_now(term: Term) -> dict[int, PlainRoom]:
    """The same with the seats and features that they have today, to plan a date with."""
    found = rooms_of(term)
    for row in Room.unscoped.filter(pk__in=found):
        found[row.pk] = snapshots.plain_room(row, found[row.pk].id, found[row.pk].closed)
    return found


def lapsed(term: Term, since: date) -> list[DateChange]:
    """The changes for dates from `since` on that the releases have left with nothing to change,
    or have overruled on some date by giving their room to another lesson, or that lead only to
    holidays."""
    changes = [each for each in term.date_changes.all() if (each.last or date.max) >= since]
    stretches = plans.stretches([term])
    asked: dict[int | None, set[date]] = {}
    applying = set()
    for change in changes:
        for stretch in stretches:
            for lesson, day in laying.applications(change, stretch):
                if day >= since and not laying.occurrence(stretch, lesson, day, change).holiday:
                    applying.add(change.pk)
                    asked.setdefault(lesson.room_key, set()).add(day)
    applying -= {x.overruled.pk for x in laying.lay(asked, [term]) if x.overruled}
    return [change for change in changes if change.pk not in applying]

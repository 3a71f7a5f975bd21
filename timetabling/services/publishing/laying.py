"""The one function that lays releases, holidays, date changes, bookings and outages together."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from datetime import date, timedelta

from django.db.models import Q

from timetabling.models import Booking, BookingDate, DateChange, RoomClaim, Term
from timetabling.services.availability.room_rights import When
from timetabling.services.publishing import plans, precedence
from timetabling.services.publishing.occurrences import Cause, Occurrence
from timetabling.services.publishing.plans import PlannedMeeting, Stretch

# The dates asked about, for each room. Under None: those of the lessons that want no room.
Asked = Mapping[int | None, Set[date]]

_NO_DATES: frozenset[date] = frozenset()


def lay(asked: Asked, terms: Iterable[Term] = (), new: Stretch | None = None) -> list[Occurrence]:
    """All that wants those rooms on those dates, of every term and unit, with its outcome.

    A lesson that a change took elsewhere is included. `terms` are laid even if they hold none of
    the rooms. `new` is a release about to be made, which comes before its own unit's bookings.
    """
    dates = set().union(*asked.values())
    if not dates:
        return []
    first, last = min(dates), max(dates)
    stretches = plans.stretches(_terms(asked, first, last, terms), new)
    changed = _changed(stretches, first, last)
    # Whether a lesson goes back to its weekly room depends on the room that it was moved to.
    around = dict(asked)
    for each in changed.values():
        if _left(each, asked) and each.date not in (there := around.get(each.wanted, _NO_DATES)):
            around[each.wanted] = there | {each.date}
    if around != asked:
        dates.update(*around.values())
        first, last = min(dates), max(dates)
        stretches = plans.stretches(_terms(around, first, last, terms), new)
        changed = _changed(stretches, first, last)

    rooms = [room for room in around if room is not None]
    found = [
        *(x for x in changed.values() if x.date in around.get(x.wanted, ()) and not x.holiday),
        *_weekly(stretches, around, changed, first, last),
        *(x for x in _booked(rooms, first, last) if x.date in around[x.wanted]),
    ]
    precedence.serve(found, rooms, first, last, new)
    return [x for x in found if x.date in asked.get(x.wanted, _NO_DATES) or _left(x, asked)]


def _left(each: Occurrence, asked: Asked) -> bool:
    """The weekly plan has it in a room, and on a date, that were asked about."""
    if each.lesson is None or each.planned is None:
        return False
    return each.planned.date in asked.get(each.lesson.room_key, _NO_DATES)


def _terms(asked: Asked, first: date, last: date, also: Iterable[Term]) -> list[Term]:
    rooms = [room for room in asked if room is not None]
    ever = RoomClaim.unscoped.filter(room__in=rooms)
    claims = ever.filter(RoomClaim.spanning(first, last))
    changes = DateChange.unscoped.filter(_reaching(first, last))
    # A lesson can be shifted in its own room to a date outside its term.
    moving = changes.filter(Q(room__in=rooms) | ~Q(shift=0) & Q(term__in=ever.values("term")))
    wanting = Q(pk__in=claims.values("term")) | Q(pk__in=moving.values("term"))
    terms = Term.unscoped.filter(wanting | Q(pk__in=[term.pk for term in also]), deleted=False)
    return list(terms.prefetch_related("special_days").order_by("pk"))


def _reaching(first: date, last: date) -> Q:
    """The changes that may concern those dates."""
    return Q(first__lte=last) & (Q(last=None) | Q(last__gte=first)) | ~Q(shift=0)


def _changed(
    stretches: Sequence[Stretch], first: date, last: date
) -> dict[tuple[int, int, date], Occurrence]:
    """The lessons that a change applies to, by term, meeting and the weekly plan's date."""
    of_term = defaultdict(list)
    for stretch in stretches:
        of_term[stretch.term.pk].append(stretch)
    changes = DateChange.unscoped.filter(term__in=of_term).order_by("pk")
    # A change from other dates may itself be replaced by one that moves nothing to these.
    shifted = changes.exclude(shift=0).values("meeting")
    found = {}
    for change in changes.filter(_reaching(first, last) | Q(meeting__in=shifted)):
        for stretch in of_term[change.term_id]:
            for lesson, day in applications(change, stretch):
                each = occurrence(stretch, lesson, day, change)
                # A lesson relocated to what is now a holiday is its outage's to place again.
                if not (change.outage_id and each.holiday):
                    found[change.term_id, lesson.key, day] = each
    return found


def applications(change: DateChange, stretch: Stretch) -> Iterator[tuple[PlannedMeeting, date]]:
    """The dates of that release on which there is a lesson for the change to change."""
    last = change.last or date.max
    if change.first > stretch.last or last < stretch.first:
        return
    lesson = stretch.plan.meetings.get(change.meeting)
    if lesson and (lesson.is_lesson or (lesson.spare and change.room_id is not None)):
        held = stretch.dates_held(lesson.period)
        yield from ((lesson, day) for day in sorted(held) if change.first <= day <= last)


def occurrence(
    stretch: Stretch, lesson: PlannedMeeting, day: date, change: DateChange | None = None
) -> Occurrence:
    meeting = lesson.meeting
    when = planned = When(day, meeting.start, meeting.end)
    wanted = lesson.room_key
    if change and not change.cancelled:
        when = When(
            date=day + timedelta(change.shift),
            start=meeting.start if change.start is None else change.start,
            end=meeting.end if change.end is None else change.end,
        )
        wanted = change.room_id or wanted
    return Occurrence(
        when=when,
        unit_key=stretch.term.unit_id,
        wanted=wanted,
        stretch=stretch,
        lesson=lesson,
        planned=planned,
        change=change,
    )


def _weekly(
    stretches: Sequence[Stretch],
    asked: Asked,
    changed: Mapping[tuple[int, int, date], Occurrence],
    first: date,
    last: date,
) -> Iterator[Occurrence]:
    for stretch in stretches:
        if stretch.first > last or stretch.last < first:
            continue
        term = stretch.term.pk
        for room, dates in asked.items():
            for lesson in stretch.plan.by_room.get(room, ()):
                for day in stretch.dates_held(lesson.period) & dates:
                    if (term, lesson.key, day) not in changed:
                        yield occurrence(stretch, lesson, day)


def _booked(rooms: Sequence[int], first: date, last: date) -> Iterator[Occurrence]:
    dates = BookingDate.unscoped.filter(date__range=(first, last), booking__room__in=rooms)
    bookings = {each.pk: each for each in Booking.unscoped.filter(pk__in=dates.values("booking"))}
    for key, day, displaced in dates.values_list("booking", "date", "displaced"):
        # It is missing if it was made between the two queries.
        if booking := bookings.get(key):
            yield Occurrence(
                when=When(day, booking.start, booking.end),
                unit_key=booking.unit_id,
                wanted=booking.room_id,
                cause=Cause.TAKEN if displaced else None,
                booking=booking,
                displaced=displaced,
            )

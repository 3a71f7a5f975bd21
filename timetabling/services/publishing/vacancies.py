"""Whether a unit can have a room at a date and an hour, and if not, what is in the way."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from datetime import date
from typing import NamedTuple

from django.utils.translation import gettext as _

from solver.model.times import Period
from timetabling.models import Closure, Outage, Release, RoomClaim, Term, Unit
from timetabling.services.availability import term_calendar
from timetabling.services.availability.room_rights import RoomRights, When
from timetabling.services.publishing import agenda
from timetabling.services.publishing.occurrences import Cause, Occurrence


class Obstacle(NamedTuple):
    """`holder` is given only to the unit whose lesson or booking it is."""

    cause: Cause
    holder: Occurrence | None = None
    outage: Outage | None = None

    def __str__(self) -> str:
        if self.holder and self.holder.lesson:
            return _("taken by %(name)s") % {"name": self.holder.lesson.klass.id}
        if self.holder and self.holder.booking:
            return _("taken by %(name)s") % {"name": self.holder.booking.title}
        return {
            Cause.OUTAGE: _("out of use"),
            Cause.CLOSED: _("closed"),
            Cause.NOT_LENT: _("not lent"),
            Cause.TAKEN: _("taken"),
        }[self.cause]


class Vacancies:
    """Some rooms on some dates, read once. To act on the answer, take `room_rights.lock` first."""

    def __init__(self, unit: Unit, rooms: Iterable[int], dates: Iterable[date]) -> None:
        self._unit = unit
        self._rooms = frozenset(rooms)
        self._dates = frozenset(dates)
        first = min(self._dates, default=date.max)
        last = max(self._dates, default=date.min)
        self._rights = RoomRights(self._rooms, first, last)
        self._held: dict[tuple[int, date], list[Occurrence]] = defaultdict(list)
        for each in agenda.in_rooms(self._rooms, self._dates):
            if each.room_key is not None:
                self._held[each.room_key, each.date].append(each)
        self._barred: dict[tuple[int, date], list[tuple[When, Cause]]] = defaultdict(list)
        for room, when in self._closures(first, last):
            self._barred[room, when.date].append((when, Cause.CLOSED))
        for room, when in self._undated_lessons():
            self._barred[room, when.date].append((when, Cause.TAKEN))

    def obstacles(
        self, room: int, when: When, ignoring: Callable[[Occurrence], bool] | None = None
    ) -> list[Obstacle]:
        """Empty if the room is free. `ignoring` picks those that are about to leave it."""
        if room not in self._rooms or when.date not in self._dates:
            raise KeyError((room, when.date))
        if not self._rights.allow(self._unit.pk, room, when):
            return [Obstacle(Cause.NOT_LENT)]
        found = []
        if outage := self._rights.outage(room, when):
            found.append(Obstacle(Cause.OUTAGE, outage=outage))
        barred = self._barred.get((room, when.date), ())
        found += [Obstacle(cause) for other, cause in barred if other.overlaps(when)]
        for each in self._held.get((room, when.date), ()):
            if each.when.overlaps(when) and not (ignoring and ignoring(each)):
                found.append(self._taken_by(each))
        return found

    def throughout(self, room: int, day: date) -> Iterator[tuple[When, Obstacle]]:
        """Every obstacle of that date, with its hours."""
        gaps = self._rights.not_lent(self._unit.pk, room, day)
        for when in gaps:
            yield when, Obstacle(Cause.NOT_LENT)
        for outage in self._rights.outages(room, day):
            yield When(day, outage.start, outage.end), Obstacle(Cause.OUTAGE, outage=outage)
        for when, cause in self._barred.get((room, day), ()):
            yield when, Obstacle(cause)
        for each in self._held.get((room, day), ()):
            # What the lender does in the hours that it kept is its own business.
            if not any(gap.start <= each.start and each.end <= gap.end for gap in gaps):
                yield each.when, self._taken_by(each)

    def _taken_by(self, holder: Occurrence) -> Obstacle:
        return Obstacle(Cause.TAKEN, holder=holder if holder.unit_key == self._unit.pk else None)

    def is_free(self, room: int, when: When) -> bool:
        return not self.obstacles(room, when)

    def _closures(self, first: date, last: date) -> Iterator[tuple[int, When]]:
        """A term's closures hold on its own dates, holidays included."""
        terms = Term.unscoped.filter(deleted=False, start__lte=last, end__gte=first)
        closures = Closure.unscoped.filter(room__in=self._rooms, term__in=terms)
        closing = terms.filter(pk__in=closures.values("term")).prefetch_related("special_days")
        days = {
            term.pk: [calendar.day(day) for day in self._dates]
            for term in closing
            if (calendar := term_calendar.of(term))
        }
        for closure in closures:
            for day in days.get(closure.term_id, ()):
                then = Period(day.date.weekday(), closure.start, closure.end, frozenset([day.week]))
                if day.in_term and closure.period.overlaps(then):
                    yield closure.room_id, When(day.date, closure.start, closure.end)

    def _undated_lessons(self) -> Iterator[tuple[int, When]]:
        """A term with no dates may run on any: for its own unit, until another is published."""
        claims = RoomClaim.unscoped.filter(room__in=self._rooms, first=None, term__deleted=False)
        claims = claims.filter(dates__isnull=True, day__in={day.weekday() for day in self._dates})
        releases = Release.objects.of(self._unit).filter(term__deleted=False).order_by("-created")
        earlier = self._unit.terms.exclude(pk__in=releases.values("term")[:1])
        for claim in claims.exclude(term__in=earlier):
            for day in self._dates:
                if day.weekday() == claim.day:
                    yield claim.room_id, When(day, claim.start, claim.end)

"""Lending a room to another unit, planning with a borrowed one, and taking a loan back."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from solver import InputError
from solver.model.checks import period_fault
from solver.model.times import Period, Taken
from timetabling.models import (
    Action,
    BookingDate,
    Loan,
    LoanHours,
    Placement,
    Role,
    Room,
    RoomClaim,
    Term,
    Unit,
)
from timetabling.services.availability import room_rights, sharing, term_calendar
from timetabling.services.base import sizes
from timetabling.services.base.access import Access
from timetabling.services.catalog import lender_news, moved_lessons
from timetabling.services.history import audit, edits
from timetabling.services.timetable import snapshots


class Affected(NamedTuple):
    """A borrower's lesson outside the lent hours. The lender may be shown only its period."""

    period: Period
    klass: str
    term: Term


def of_unit(unit: Unit) -> QuerySet[Loan]:
    """The loans that the unit made or received."""
    loans = Loan.unscoped.filter(Q(room__unit=unit) | Q(borrower=unit))
    return loans.select_related("room__unit", "borrower").prefetch_related("hours")


def borrowers(unit: Unit) -> QuerySet[Unit]:
    """Whom the unit can lend to. Its administrators learn these units' names, and nothing else."""
    return Unit.objects.exclude(pk=unit.pk)


def hours(loan: Loan) -> list[Period]:
    return [row.period for row in loan.hours.all()]


def borrowed_rooms(unit: Unit) -> QuerySet[Room]:
    lent = unit.borrowings.filter(withdrawn=None).values("room")
    return Room.unscoped.filter(pk__in=lent).select_related("unit")


@transaction.atomic
def lend(
    access: Access,
    room: Room,
    borrower: Unit,
    periods: Sequence[Period],
    start: date | None = None,
    end: date | None = None,
) -> Loan:
    access.require(Role.ADMINISTRATOR)
    if borrower == access.unit:
        raise InputError("borrower", _("A unit cannot lend a room to itself."))
    if start and end and end < start:
        raise InputError("end", _("The loan ends before it starts."))
    if not periods:
        raise InputError("hours", _("Say on which days and at which hours the room is lent."))
    for place, day in (("start", start), ("end", end)):
        if day:
            sizes.check_year(day, place)
    sizes.LOAN_HOURS.check(len(periods), place="hours")
    for period in periods:
        if period.weeks is not None:
            raise InputError("hours", _("Weeks differ between units. Give the loan dates instead."))
        if cause := period_fault(period):
            raise InputError("hours", cause)
    # A publication in progress books its rooms without knowing of this loan, so wait for it.
    edits.lock(access.unit)
    if not Room.objects.of(access.unit).filter(pk=room.pk).exists():
        raise InputError("room", _("A unit can lend only its own rooms."))
    loan = Loan.unscoped.create(room=room, borrower=borrower, start=start, end=end)
    LoanHours.unscoped.bulk_create(LoanHours.at(period, loan=loan) for period in periods)
    audit.record(access, Action.LOAN_MADE, f"{room} → {borrower}")
    return loan


def _gaps(loan: Loan, term: Term) -> list[Taken]:
    """The hours at which the borrower's term could not use the room without this loan."""
    others = loan.borrower.borrowings.filter(room=loan.room, withdrawn=None).exclude(pk=loan.pk)
    return list(sharing.not_lent(list(others.prefetch_related("hours")), snapshots.dates(term)))


def _terms(loan: Loan) -> QuerySet[Term]:
    return Term.objects.of(loan.borrower).filter(deleted=False)


def affected(loan: Loan) -> list[Affected]:
    """The lessons in the borrower's drafts that lose their room with the loan, or have lost it."""
    found = []
    placements = Placement.objects.of(loan.borrower).filter(room=loan.room)
    for term in _terms(loan).filter(term_rooms__room=loan.room):
        gaps = _gaps(loan, term)
        for placement in placements.filter(meeting__klass__term=term).select_related(
            "meeting__klass"
        ):
            period = placement.meeting.period
            if any(map(period.overlaps, gaps)):
                found.append(Affected(period, placement.meeting.klass.code, term))
    return sorted(
        found, key=lambda lesson: (lesson.term.pk, lesson.period.day, lesson.period.start)
    )


def _affected_claims(loan: Loan, terms: QuerySet[Term]) -> dict[int, Period]:
    """The same for the borrower's published lessons, by the key of their claim."""
    found = {}
    for term in terms.filter(room_claims__room=loan.room).distinct():
        gaps, dates = _gaps(loan, term), snapshots.dates(term)
        to_come = RoomClaim.spanning(timezone.now().date(), date.max)
        claims = term.room_claims.filter(to_come, room=loan.room)
        for claim in claims.order_by("day", "start"):
            weeks = None
            if dates and claim.dates is not None:
                weeks = frozenset(dates.week_of(date.fromisoformat(day)) for day in claim.dates)
            period = Period(claim.day, claim.start, claim.end, weeks)
            if any(map(period.overlaps, gaps)):
                found[claim.pk] = period
    return found


def _moved_in(loan: Loan) -> list[moved_lessons.Moved]:
    """The same for lessons that are in the room on some dates only."""
    today = timezone.now().date()
    rights = room_rights.RoomRights([loan.room_id], today, today, without=loan)
    return [
        moved
        for term in _terms(loan)
        for moved in moved_lessons.to_come(term, [loan.room_id])
        if any(
            loan.spans(when.date) and not rights.allow(loan.borrower_id, loan.room_id, when)
            for when in moved.times
        )
    ]


def at_stake(loan: Loan) -> list[tuple[Period, bool]]:
    """What the lender may know of the affected lessons: when, and whether it is published."""

    def times(periods: Iterable[Period]) -> Counter[Period]:
        return Counter(replace(period, weeks=None) for period in periods)

    published = times(_affected_claims(loan, _terms(loan)).values())
    drafted = times(lesson.period for lesson in affected(loan)) - published
    published += times(moved.period for moved in _moved_in(loan))
    lessons = [(p, True) for p in published.elements()] + [(p, False) for p in drafted.elements()]
    return sorted(lessons, key=lambda lesson: (lesson[0].day, lesson[0].start))


def booked(loan: Loan) -> list[BookingDate]:
    """The borrower's dates to come that no other loan of the room covers."""
    today = timezone.now().date()
    rights = room_rights.RoomRights([loan.room_id], today, today, without=loan)
    dates = BookingDate.objects.of(loan.borrower).filter(
        booking__room=loan.room, date__gte=max(today, loan.start or today), displaced=False
    )
    return [
        each
        for each in dates.select_related("booking")
        if not rights.allow(
            loan.borrower_id,
            loan.room_id,
            room_rights.When(each.date, each.booking.start, each.booking.end),
        )
    ]


@transaction.atomic
def withdraw(access: Access, loan: Loan) -> None:
    """The borrower's lessons stay on its grid, marked, until it moves them. Its past stays."""
    access.require(Role.ADMINISTRATOR)
    if loan.room.unit != access.unit:
        raise PermissionDenied(_("Only the lender can withdraw a loan."))
    room_rights.lock(access.unit)
    loan.withdrawn = timezone.now()
    standing = Loan.objects.of(access.unit).filter(pk=loan.pk, withdrawn=None)
    if not standing.update(withdrawn=loan.withdrawn):
        raise InputError("", _("This loan has already been withdrawn."))
    # Deleted terms too, since they can be restored.
    keys = _affected_claims(loan, Term.objects.of(loan.borrower))
    sharing.end_claims(list(RoomClaim.unscoped.filter(pk__in=keys)), loan.withdrawn.date())
    audit.record(access, Action.LOAN_WITHDRAWN, f"{loan.room} → {loan.borrower}")
    harmed = [each.klass for each in affected(loan) if not term_calendar.is_over(each.term)]
    harmed += (each.klass for each in _moved_in(loan))
    harmed += (each.booking.title for each in booked(loan))
    lender_news.tell(loan.borrower, Action.LENDER_WITHDREW, loan.room, harmed)

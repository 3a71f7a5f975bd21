"""One lesson or booking on one date: what the agenda is a list of."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum

from solver.model import joints, splits
from solver.model.problem import Class
from timetabling.models import Booking, DateChange, Outage
from timetabling.notation.special_days import SpecialDay
from timetabling.services.availability.room_rights import When
from timetabling.services.publishing.plans import PlannedMeeting, Stretch


class Status(StrEnum):
    PLANNED = "planned"
    MOVED = "moved"
    CANCELLED = "cancelled"
    NO_ROOM = "no-room"


class Cause(StrEnum):
    """Why a room cannot be had."""

    OUTAGE = "outage"
    CLOSED = "closed"
    NOT_LENT = "not-lent"
    TAKEN = "taken"
    UNSUITED = "unsuited"


@dataclass(slots=True, kw_only=True, eq=False)
class Occurrence:
    """Send people to `room_key`. `wanted` is the room that it has, or would have had."""

    when: When
    unit_key: int
    wanted: int | None
    room_key: int | None = None
    # Why it does not have the room that it wanted.
    cause: Cause | None = None
    outage: Outage | None = None

    booking: Booking | None = None
    # A release took this date of the booking.
    displaced: bool = False

    # Of a lesson: its release, what the weekly plan says, and the change made to that.
    stretch: Stretch | None = None
    lesson: PlannedMeeting | None = None
    planned: When | None = None
    change: DateChange | None = None
    # A change that a later release has overruled by giving its room to another lesson.
    overruled: DateChange | None = None

    @property
    def date(self) -> date:
        return self.when.date

    @property
    def start(self) -> int:
        return self.when.start

    @property
    def end(self) -> int:
        return self.when.end

    @property
    def term_key(self) -> int | None:
        return self.stretch.term.pk if self.stretch else None

    @property
    def week(self) -> int:
        """Of the term, by the weekly plan. Only a lesson has one."""
        assert self.stretch and self.stretch.plan.dates and self.planned
        return self.stretch.plan.dates.week_of(self.planned.date)

    @property
    def klass(self) -> Class:
        """The lesson's class, with only the members that come on this date."""
        assert self.lesson
        return joints.in_week(self.lesson.klass, self.lesson.meeting, self.week)

    @property
    def group(self) -> int | None:
        """Of a split class, the group that comes on this date."""
        if self.lesson is None or self.lesson.klass.split is None:
            return None
        return splits.group_of(self.lesson.klass, self.lesson.index, self.week)

    @property
    def cancelled(self) -> bool:
        return self.change is not None and self.change.cancelled

    @property
    def holiday(self) -> SpecialDay | None:
        """The one that a change has put the lesson on. The weekly plan never does."""
        if self.when == self.planned or not (self.stretch and self.stretch.calendar):
            return None
        special = self.stretch.calendar.day(self.date).special
        return next((each for each in special if each.suspends(self.start, self.end)), None)

    @property
    def status(self) -> Status:
        if self.cancelled:
            return Status.CANCELLED
        if self.room_key is None:
            return Status.NO_ROOM
        if self.lesson and (self.when, self.room_key) != (self.planned, self.lesson.room_key):
            return Status.MOVED
        return Status.PLANNED

    @property
    def index(self) -> int | None:
        """Of the meeting at which it is held, among its class's meetings."""
        if self.lesson is None or self.stretch is None:
            return None
        other = self.change.to_meeting if self.change else None
        return self.stretch.plan.meetings.get(other or self.lesson.key, self.lesson).index


def in_time(occurrence: Occurrence) -> tuple[When, str, int]:
    if lesson := occurrence.lesson:
        return occurrence.when, lesson.klass.id, lesson.index
    return occurrence.when, "", occurrence.booking.pk if occurrence.booking else 0

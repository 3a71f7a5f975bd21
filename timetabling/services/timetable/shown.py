"""A lesson as pages, files and messages show it."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date
from itertools import islice

from django.utils.translation import gettext as _

from solver.model import joints, splits
from solver.model.problem import Class, Meeting, Term
from solver.model.rules import Objection
from solver.model.solution import Lesson
from solver.model.times import Period, clock
from solver.model.turns import in_turn
from timetabling.notation.divisions import group_name
from timetabling.notation.weeks import describe, describe_turn
from timetabling.services.availability.term_calendar import Calendar
from timetabling.services.timetable.timetables import Timetable

RIVALS_NAMED = 30


@dataclass(frozen=True, slots=True, kw_only=True)
class ShownLesson:
    """Send readers to `room` or `where`. Only those who plan are told of `grid_room`."""

    # The meeting's. Keys outlive every edit, and ids do not.
    key: int
    class_key: int
    room_key: int
    klass: Class
    index: int
    grid_room: str
    holds_room: bool
    # The classes that it clashes with, and why the room does not suit it.
    rivals: tuple[str, ...]
    objections: tuple[Objection, ...]
    # Those of its timetable, which its weeks count from.
    dates: Term | None

    @property
    def meeting(self) -> Meeting:
        return self.klass.meetings[self.index]

    @property
    def turn(self) -> str | None:
        return self.meeting.was_turn

    @property
    def period(self) -> Period:
        """The meeting, in the weeks in which it is a lesson."""
        return in_turn(self.meeting, self.turn)

    @property
    def room(self) -> str | None:
        return self.grid_room if self.holds_room else None

    @property
    def where(self) -> str:
        return self.grid_room if self.holds_room else no_room_yet()

    @property
    def hours(self) -> str:
        return f"{clock(self.meeting.start)}–{clock(self.meeting.end)}"

    @property
    def weeks(self) -> str:
        return describe(self.period, self.dates)

    def weeks_in(self, calendar: Calendar | None, since: date = date.min) -> str:
        """`weeks`, but with each date of a turn, which nobody should have to count."""
        if self.turn is None or calendar is None:
            return self.weeks
        held = [day for day in calendar.dates_held(self.period) if day >= since]
        return describe_turn(self.turn, held)

    @property
    def attendance(self) -> str:
        """Who comes, unless that is all of the class every time."""
        if self.klass.split:
            return group_name(splits.group_of(self.klass, self.index)) or self._alternation()
        own = ((x, joints.weeks_of(x, self.meeting)) for x in self.klass.members)
        return " · ".join(
            f"{member.id}: {self._told(weeks)}"
            for member, weeks in own
            if weeks != self.meeting.weeks
        )

    def _told(self, weeks: frozenset[int] | None) -> str:
        return describe(in_turn(replace(self.meeting, weeks=weeks), self.turn), self.dates)

    def _alternation(self) -> str:
        meeting = self.meeting
        if meeting.weeks is None and self.dates is None and self.klass.split:
            text = _("%(groups)d groups in turn, group %(letter)s in week 1")
            split = self.klass.split
            return text % {"groups": split.groups, "letter": splits.letter(split.first_group)}
        last = self.dates.week_of(self.dates.end) if self.dates else 0
        weeks_of = defaultdict(set)
        for week in sorted(meeting.weeks or range(1, last + 1)):
            weeks_of[splits.group_of(self.klass, self.index, week)].add(week)
        return " · ".join(
            f"{group_name(group)}: {describe(replace(meeting, weeks=frozenset(own)), self.dates)}"
            for group, own in weeks_of.items()
        )

    @property
    def note(self) -> str:
        """What a reader must know besides the class, the room and the hours."""
        return " · ".join(filter(None, (self.weeks, self.attendance)))

    def note_in(self, calendar: Calendar | None, since: date = date.min) -> str:
        return " · ".join(filter(None, (self.weeks_in(calendar, since), self.attendance)))


def no_room_yet() -> str:
    return _("No room yet")


def lesson(timetable: Timetable, lesson: Lesson) -> ShownLesson:
    keys = timetable.snapshot.keys
    return ShownLesson(
        key=timetable.key(lesson),
        class_key=keys.classes[lesson.klass],
        room_key=keys.rooms[lesson.room],
        klass=timetable.problem.class_by_id[lesson.klass],
        index=lesson.meeting,
        dates=timetable.problem.term,
        grid_room=lesson.room,
        holds_room=lesson in timetable.holders,
        rivals=_rivals(timetable, lesson),
        objections=tuple(timetable.misfits.get(lesson, ())),
    )


def _rivals(timetable: Timetable, lesson: Lesson) -> tuple[str, ...]:
    """A placeholder room can have a thousand, and naming each to each would take seconds."""
    names = [rival.klass for rival in islice(timetable.rivals.get(lesson, ()), RIVALS_NAMED + 1)]
    return (*names[:RIVALS_NAMED], *["…"] * (len(names) > RIVALS_NAMED))


def of_member(lesson: ShownLesson, member: Class, key: int) -> ShownLesson:
    """A joint class's lesson as one member has it."""
    return replace(lesson, klass=joints.seen_by(member, lesson.klass), class_key=key)


def lessons(timetable: Timetable) -> list[ShownLesson]:
    """Every lesson on the grid, in the order of the week."""
    return sorted((lesson(timetable, each) for each in timetable.lessons), key=in_the_week)


def in_the_week(lesson: ShownLesson) -> tuple[int, int, int, bool]:
    meeting = lesson.meeting
    return meeting.day, meeting.start, -meeting.end, meeting.was_turn == "even"

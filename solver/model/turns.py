"""Taking turns: which lessons may be held every other week, and in which weeks they then are."""

from dataclasses import replace
from typing import TYPE_CHECKING, TypeVar

from solver.model.solution import EVEN, ODD
from solver.model.times import LAST_WEEK, Period

if TYPE_CHECKING:
    from solver.model.problem import Class, Meeting

AnyPeriod = TypeVar("AnyPeriod", bound=Period)

WEEKS_OF = {
    ODD: frozenset(range(1, LAST_WEEK + 1, 2)),
    EVEN: frozenset(range(2, LAST_WEEK + 1, 2)),
}


def opposite(turn: str) -> str:
    return EVEN if turn == ODD else ODD


def in_turn(period: AnyPeriod, turn: str | None) -> AnyPeriod:
    """The period in just the weeks of that turn."""
    if turn is None:
        return period
    weeks = WEEKS_OF[turn]
    return replace(period, weeks=weeks if period.weeks is None else weeks & period.weeks)


def may_take_turns(klass: "Class", meeting: "Meeting") -> bool:
    # Where groups alternate already, a turn could leave one of them with no lesson at all.
    alternates = klass.split is not None and klass.split.by == "weeks"
    if klass.every_week or alternates or meeting.pin is not None:
        return False
    return meeting.weeks is None or all(weeks & meeting.weeks for weeks in WEEKS_OF.values())


def drafted_turn(klass: "Class", meeting: "Meeting") -> str | None:
    """The turn that it had in the timetable being revised, unless an edit has ruled that out."""
    return meeting.was_turn if meeting.was_turn and may_take_turns(klass, meeting) else None

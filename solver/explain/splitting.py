"""Splitting a class into groups, as a fix."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, islice

from solver.errors import InputError
from solver.explain.editing import ClassChange, Copy
from solver.explain.phrases import listing, when
from solver.i18n import gettext as _
from solver.model import splits
from solver.model.problem import Class, Problem
from solver.model.times import Period

MOST_GROUPS = 4
MOST_CHOICES = 4


@dataclass(frozen=True)
class SplitClass(ClassChange):
    """`at` are the meetings to hold in several rooms, where the class has more than it needs."""

    kind = "split"
    by: str
    groups: int
    at: tuple[Period, ...] = ()

    @property
    def text(self) -> str:
        if self.by == splits.MEETINGS:
            text = _("Split %(klass)s into %(groups)d groups, on different meetings.")
        elif self.by == splits.WEEKS:
            text = _("Split %(klass)s into %(groups)d groups that have the lab in alternate weeks.")
        elif self.at:
            text = _("Split %(klass)s into %(groups)d groups, in separate rooms on %(times)s.")
        else:
            text = _("Split %(klass)s into %(groups)d groups, in separate rooms at once.")
        return text % (vars(self) | {"times": self.at and listing(list(map(when, self.at)))})

    def of(self, klass: Class) -> Class:
        return splits.divided(splits.whole(klass), splits.Division(self.by, self.groups), self.at)

    def _finds(self, klass: Class, problem: Problem) -> bool:
        try:
            self.of(klass)
        except InputError:
            return False
        return klass.split is None and set(self.at) <= set(_periods(klass))

    def make(self, copy: Copy) -> None:
        copy.classes[self.klass] = self.of(copy.classes[self.klass])


def _periods(klass: Class) -> list[Period]:
    return [Period(m.day, m.start, m.end, m.weeks) for m in klass.meetings]


def ways_to_split(problem: Problem, klass: Class) -> Iterator[SplitClass]:
    """Into the fewest groups that open more rooms to the class, in each way that it allows."""
    periods = _periods(klass)
    if any(meeting.pin for meeting in klass.meetings) or len(set(periods)) < len(periods):
        return
    choices = list(islice(combinations(periods, klass.lessons), MOST_CHOICES))
    closed = [room for room in problem.rooms if not problem.suits(klass, room)]
    for groups in range(2, MOST_GROUPS + 1):
        ways = [SplitClass(klass.id, by, groups) for by in (splits.MEETINGS, splits.WEEKS)]
        for at in choices if len(choices) > 1 else [()]:
            ways.append(SplitClass(klass.id, splits.ROOMS, groups, at))
        ways = [way for way in ways if way.applies_to(problem)]
        group = ways[0].of(klass) if ways else klass
        if any(problem.suits(group, room) for room in closed):
            yield from ways
            return

"""The rules' answers for all of a problem's rooms at once, each worked out only once.

A set of rooms is an integer with one bit for each. Rooms are numbered from the smallest, so the
lowest bit of a set is its tightest fit.
"""

from collections import defaultdict
from itertools import compress
from operator import attrgetter
from typing import TYPE_CHECKING, Any

from solver.model.rules import RULES, Miss, Rule, breaches
from solver.model.times import Period

if TYPE_CHECKING:
    from solver.model.problem import Class, Problem, Room


class _Answers(dict[Any, int]):
    """The rooms that one rule allows, by what a class asks."""

    def __init__(self, rule: Rule, offers: dict[Any, int]) -> None:
        self.rule = rule
        self.offers = offers

    def __missing__(self, asked: Any) -> int:
        rooms = self[asked] = self.rule.allowed(asked, self.offers)
        return rooms


class Suitability:
    def __init__(self, problem: "Problem") -> None:
        self.rooms = sorted(problem.rooms, key=lambda room: (room.capacity, len(room.features)))
        self.bit = {room.id: 1 << number for number, room in enumerate(self.rooms)}
        self._trust_was = problem.trust_was
        self._all = (1 << len(self.rooms)) - 1
        self._answers = []
        for rule in RULES:
            offers: dict[Any, int] = defaultdict(int)
            for room in self.rooms:
                offers[rule.offered(problem, room)] |= self.bit[room.id]
            self._answers.append(_Answers(rule, dict(offers)))
        self._asked = attrgetter(*(rule.class_field for rule in RULES))
        self._suiting: dict[object, int] = {}
        self._closures: dict[int, dict[Period, int]] = {}
        for room in self.rooms:
            for closure in room.closed:
                shut = self._closures.setdefault(closure.day, {})
                shut[closure] = shut.get(closure, 0) | self.bit[room.id]
        self._closed: dict[object, int] = {}
        self._lists: dict[int, list[Room]] = {}

    def suiting(self, klass: "Class") -> int:
        """The rooms that pass every rule, open or not."""
        asked = self._asked(klass)
        if (rooms := self._suiting.get(asked)) is None:
            rooms = self._all
            for answers in self._answers:
                rooms &= answers[answers.rule.asked(klass)]
            self._suiting[asked] = rooms
        return rooms

    def nearly_suiting(self, klass: "Class") -> int:
        """The rooms that fail one rule at most."""
        flawless = nearly = self._all
        for answers in self._answers:
            allowed = answers[answers.rule.asked(klass)]
            nearly = nearly & allowed | flawless
            flawless &= allowed
        return nearly

    def usable(self, klass: "Class") -> list[int]:
        """For each meeting, the rooms that could take it, pins and other classes aside.

        Whatever places a lesson asks here, and whatever judges one asks `rules.objections`: an
        exception for one meeting belongs in those two.
        """
        suiting = self.suiting(klass)
        if not self._trust_was:
            return [suiting & ~self._closed_during(meeting) for meeting in klass.meetings]
        return [
            (suiting | self.bit.get(meeting.trusted or "", 0)) & ~self._closed_during(meeting)
            for meeting in klass.meetings
        ]

    def _closed_during(self, period: Period) -> int:
        closures = self._closures.get(period.day)
        if not closures:
            return 0
        time = period.day, period.start, period.end, period.weeks
        if time not in self._closed:
            rooms = 0
            for closure, shut in closures.items():
                if closure.overlaps(period):
                    rooms |= shut
            self._closed[time] = rooms
        return self._closed[time]

    def listed(self, rooms: int) -> list["Room"]:
        """The rooms of a set, smallest first. The list is shared: do not change it."""
        if rooms not in self._lists:
            digits = reversed(f"{rooms:b}")
            self._lists[rooms] = list(compress(self.rooms, map("1".__eq__, digits)))
        return self._lists[rooms]


def nearest_rooms(problem: "Problem", klass: "Class") -> list["Room"]:
    """Every room, from the one that misses the class by least."""

    def distance(room: "Room") -> Miss:
        found = breaches(problem, klass, room)
        misses = [rule.miss(asked, offered) for rule, asked, offered in found]
        return Miss(*map(sum, zip(*misses, strict=True)))

    return sorted(problem.rooms, key=distance)

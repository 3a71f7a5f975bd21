"""Does this room suit this class? Every method, reason and page gets its answer from `RULES`."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from solver.i18n import gettext as _
from solver.model.times import Period, Taken

if TYPE_CHECKING:
    from solver.model.problem import Class, Problem, Room


class Miss(NamedTuple):
    """How far a room is from suiting a class. The parts are compared in this order."""

    barred: int = 0
    things: int = 0
    seats: int = 0


class Objection(NamedTuple):
    """Why a room cannot take a lesson. `kind` is that of a rule, or "closed"."""

    kind: str
    text: str


class Rule(ABC):
    """Compares what a class asks with what a room offers.

    It sees nothing else of either, so classes that ask the same can share one answer, and the
    fingerprint knows what it read.
    """

    kind: str
    class_field: str
    room_field: str

    def asked(self, klass: "Class") -> Any:
        return getattr(klass, self.class_field)

    def offered(self, problem: "Problem", room: "Room") -> Any:
        return getattr(room, self.room_field)

    @abstractmethod
    def allows(self, asked: Any, offered: Any) -> bool: ...

    @abstractmethod
    def objection(self, asked: Any, offered: Any) -> str:
        """Words to follow the id of a room that is not allowed."""

    def miss(self, asked: Any, offered: Any) -> Miss:
        """Of a room that is not allowed."""
        return Miss(things=1)

    def allowed(self, asked: Any, offers: Mapping[Any, int]) -> int:
        """All the rooms allowed, given those that make each offer. Each room is a bit."""
        return sum(rooms for offered, rooms in offers.items() if self.allows(asked, offered))


class Capacity(Rule):
    kind = "capacity"
    class_field = "students"
    room_field = "capacity"

    def offered(self, problem: "Problem", room: "Room") -> int:
        return problem.seats(room)

    def allows(self, asked: int, offered: int) -> bool:
        return asked <= offered

    def objection(self, asked: int, offered: int) -> str:
        text = _("takes %(seats)d students, and the class has %(students)d")
        return text % {"seats": offered, "students": asked}

    def miss(self, asked: int, offered: int) -> Miss:
        return Miss(things=1, seats=asked - offered)


class Needs(Rule):
    kind = "needs"
    class_field = "needs"
    room_field = "features"

    def allows(self, asked: frozenset[str], offered: frozenset[str]) -> bool:
        return asked <= offered

    def objection(self, asked: frozenset[str], offered: frozenset[str]) -> str:
        return _("lacks %(features)s") % {"features": ", ".join(sorted(asked - offered))}

    def miss(self, asked: frozenset[str], offered: frozenset[str]) -> Miss:
        return Miss(things=len(asked - offered))


class RoomList(Rule):
    kind = "rooms"
    class_field = "rooms"
    room_field = "id"

    def allows(self, asked: frozenset[str] | None, offered: str) -> bool:
        return asked is None or offered in asked

    def objection(self, asked: frozenset[str], offered: str) -> str:
        return _("is not on the class's list of rooms")

    def miss(self, asked: frozenset[str], offered: str) -> Miss:
        return Miss(barred=1)

    def allowed(self, asked: frozenset[str] | None, offers: Mapping[str, int]) -> int:
        # A campus has thousands of short lists, too many to try each on every room.
        return sum(offers.values() if asked is None else map(offers.__getitem__, asked))


RULES: list[Rule] = [Capacity(), Needs(), RoomList()]


class Breach(NamedTuple):
    rule: Rule
    asked: Any
    offered: Any


def breaches(
    problem: "Problem", klass: "Class", room: "Room", meeting: Period | None = None
) -> list[Breach]:
    """None, in the room that is trusted to suit the meeting."""
    if room.id == problem.trusted_room(meeting):
        return []
    found = []
    for rule in RULES:
        asked = rule.asked(klass)
        offered = rule.offered(problem, room)
        if not rule.allows(asked, offered):
            found.append(Breach(rule, asked, offered))
    return found


def objections(
    problem: "Problem", klass: "Class", room: "Room", period: Period | None = None
) -> list[Objection]:
    """Every rule that keeps the class out of the room.

    Given a period, closures count. Given a meeting, so does the room that is trusted to suit it.
    """
    broken = breaches(problem, klass, room, period)
    found = [
        Objection(rule.kind, rule.objection(asked, offered)) for rule, asked, offered in broken
    ]
    if period is not None and not room.is_open(period):
        if all(isinstance(each, Taken) for each in room.closed if each.overlaps(period)):
            found.append(Objection("closed", _("is another term's or unit's at that time")))
        else:
            found.append(Objection("closed", _("is closed at that time")))
    return found

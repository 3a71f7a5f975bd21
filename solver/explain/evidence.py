"""The facts behind a reason. Each can be checked against the problem and the timetable."""

from dataclasses import dataclass

from solver.model.solution import Lesson, Sitting
from solver.model.times import Period


@dataclass(frozen=True)
class Unsuited:
    """No room suits the class. `nearest` misses by least; it is None if there are no rooms."""

    nearest: str | None


@dataclass(frozen=True)
class Closed:
    """`rooms` are all that suit the class, and each is closed during each of `meetings`."""

    meetings: tuple[int, ...]
    rooms: tuple[str, ...]


@dataclass(frozen=True)
class Vacant:
    """The lesson could be added as it is, on its turn if it has one."""

    lesson: Lesson


@dataclass(frozen=True)
class Held:
    """Each room that the meeting could use has one of `holders` for some of the time.

    Where the meeting may take turns, that is so in odd weeks and in even weeks.
    """

    meeting: int
    holders: tuple[Lesson, ...]


@dataclass(frozen=True)
class Window:
    """All of `sittings` are under way throughout `period`, and can use only `rooms`.

    Rooms that pins hold are not among them.
    """

    period: Period
    sittings: tuple[Sitting, ...]
    rooms: tuple[str, ...]


@dataclass(frozen=True)
class Bottleneck:
    """To be met in full, the classes need `lessons` in the windows, and fewer fit.

    `guests` are other classes' lessons that take some of those places, with nowhere free to go.
    """

    windows: tuple[Window, ...]
    lessons: int
    guests: tuple[Lesson, ...] = ()

    @property
    def places(self) -> int:
        return sum(len(window.rooms) for window in self.windows)

    @property
    def times(self) -> list[Period]:
        return [window.period for window in self.windows]

    @property
    def classes(self) -> list[str]:
        return sorted({sitting.klass for window in self.windows for sitting in window.sittings})

    @property
    def rooms(self) -> list[str]:
        return list(dict.fromkeys(room for window in self.windows for room in window.rooms))


@dataclass(frozen=True)
class Exempt:
    """The lesson could be added on its turn, but the class never takes turns."""

    lesson: Lesson


@dataclass(frozen=True)
class Outranked:
    """These classes hold rooms that it could use, and their tiers come before its own."""

    classes: tuple[str, ...]


Evidence = Unsuited | Closed | Vacant | Held | Bottleneck | Exempt | Outranked

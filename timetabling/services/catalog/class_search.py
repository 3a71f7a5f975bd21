"""What stands between each class and its lessons, and the search for classes."""

from collections.abc import Iterable
from dataclasses import dataclass

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from solver.model.problem import Class, Problem, Room
from solver.model.rules import objections
from solver.model.suitability import nearest_rooms
from timetabling.notation.cells import alphabetical, fold

_SHORTEST_ROOM = 3


@dataclass(frozen=True, kw_only=True)
class Filter:
    """`state` is "no-room", "short" or empty."""

    q: str = ""
    day: int | None = None
    teacher: str = ""
    cohort: str = ""
    need: str = ""
    state: str = ""

    def narrow(self, classes: Iterable[Class]) -> list[Class]:
        """All but the state, which needs a timetable."""
        phrase = fold(self.q)
        words = phrase.split()

        def has_words(klass: Class) -> bool:
            texts = (klass.id, klass.name, *klass.teachers, *klass.cohorts, klass.notes)
            text = fold(" ".join(texts))
            return all(word in text for word in words) or is_in_the_room(klass)

        # As one phrase, since the words of “Block C 218” are each in many names.
        def is_in_the_room(klass: Class) -> bool:
            rooms = (fold(meeting.was) for meeting in klass.meetings if meeting.was)
            return len(phrase) >= _SHORTEST_ROOM and any(phrase in room for room in rooms)

        return [
            klass
            for klass in classes
            if (self.day is None or any(meeting.day == self.day for meeting in klass.meetings))
            and (not self.teacher or self.teacher in klass.teachers)
            and (not self.cohort or self.cohort in klass.cohorts)
            and (not self.need or self.need in klass.needs)
            and (not words or has_words(klass))
        ]


class Supply:
    """Whether the rooms could take a class if it had them to itself."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._suitability = problem.suitability
        self._features = {feature for room in problem.rooms for feature in room.features}
        self._buildings = {room.building for room in problem.rooms}

    def rooms(self, klass: Class) -> list[Room]:
        """Those that suit it, open or not."""
        return self._suitability.listed(self._suitability.suiting(klass))

    def _possible(self, klass: Class) -> int:
        pairs = zip(klass.meetings, self._suitability.usable(klass), strict=True)
        return sum(bool(meeting.pin or usable) for meeting, usable in pairs)

    def lacks(self, klass: Class) -> bool:
        return self._possible(klass) < klass.lessons

    def why(self, klass: Class) -> str:
        """Empty for a class that the rooms could take."""
        problem = self._problem
        if not self.lacks(klass):
            return ""
        if not problem.rooms:
            return _("No room can take it: the term has no rooms yet.")
        if self.rooms(klass):
            closed = len(klass.meetings) - self._possible(klass)
            text = ngettext(
                "Every room that suits it is closed at %(count)d of its meetings.",
                "Every room that suits it is closed at %(count)d of its meetings.",
                closed,
            )
            return text % {"count": closed}
        if klass.rooms is not None and not klass.rooms:
            return _("No room can take it: its list of allowed rooms is empty.")
        nearest = nearest_rooms(problem, klass)[0]
        why = "; ".join(objection.text for objection in objections(problem, klass, nearest))
        text = _("No room can take it. The nearest, %(room)s, %(why)s.")
        # A trusted room or a pin serves its own meeting only.
        if possible := self._possible(klass):
            text = ngettext(
                "Only %(count)d of its meetings has a room that it may keep. For any other, the "
                "nearest, %(room)s, %(why)s.",
                "Only %(count)d of its meetings have a room that they may keep. For any other, the "
                "nearest, %(room)s, %(why)s.",
                possible,
            )
        return text % {"room": nearest.id, "why": why, "count": possible}

    def unoffered(self, klass: Class) -> str:
        """What it would like and no room has, which is often a slip of the pen."""
        missing = [
            (_("No room has %(names)s."), klass.wishes - self._features),
            (_("No room is in %(names)s."), klass.preferred_buildings - self._buildings),
        ]
        told = (
            text % {"names": ", ".join(sorted(names, key=alphabetical))}
            for text, names in missing
            if names
        )
        return " ".join(told)

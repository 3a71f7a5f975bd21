"""Reasons as the page shows them: classes that share a cause together, under one text."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from solver.explain import Reason, reasons
from solver.explain.evidence import Bottleneck
from solver.explain.phrases import heading
from solver.model.problem import Class, Room
from solver.model.solution import Sitting
from timetabling.notation.cells import by_id
from timetabling.services.timetable.timetables import Timetable


class Cell(NamedTuple):
    meets: bool
    rooms: list[str]


class ReasonRow(NamedTuple):
    klass: Class
    missing: int
    cells: list[Cell]


@dataclass(frozen=True)
class Group:
    reasons: list[Reason]

    @property
    def bottleneck(self) -> Bottleneck | None:
        return self.reasons[0].bottleneck

    @property
    def missing(self) -> int:
        return sum(reason.missing for reason in self.reasons)

    @property
    def text(self) -> str:
        return self.reasons[0].text

    @property
    def short(self) -> list[Class]:
        classes = self.reasons[0].board.problem.class_by_id
        return sorted((classes[reason.klass] for reason in self.reasons), key=by_id)

    @property
    def rooms(self) -> list[Room]:
        rooms = self.reasons[0].board.problem.room_by_id
        names = self.bottleneck.rooms if self.bottleneck else ()
        return sorted((rooms[name] for name in names), key=by_id)

    @property
    def times(self) -> list[str]:
        term = self.reasons[0].board.problem.term
        return [heading(x, term=term) for x in self.bottleneck.times] if self.bottleneck else []

    @property
    def rows(self) -> list[ReasonRow]:
        """Each class in the bottleneck, with the room that it has at each of the times."""
        board, rows = self.reasons[0].board, []
        crowd = self.bottleneck
        if crowd is None:
            return []
        for name in dict.fromkeys([*crowd.classes, *(lesson.klass for lesson in crowd.guests)]):
            klass, cells = board.problem.class_by_id[name], []
            for window in crowd.windows:
                own = [s for s in window.sittings if s.klass == name] or [
                    Sitting(name, lesson.meeting)
                    for lesson in crowd.guests
                    if lesson.klass == name and board.meeting(lesson).overlaps(window.period)
                ]
                cells.append(Cell(bool(own), [board.room_of[s] for s in own if s in board.room_of]))
            rows.append(ReasonRow(klass, board.missing(klass), cells))
        return sorted(
            rows, key=lambda row: (row.missing <= 0, -row.klass.students, by_id(row.klass))
        )


def of_draft(draft: Timetable, *, turns: bool) -> list[Group]:
    """Kept while the term stays the same, since each page of them costs as much as all."""
    derived = draft.snapshot.derived
    if (Group, turns) not in derived:
        derived[Group, turns] = _grouped(reasons(draft.problem, draft.assignments, turns=turns))
    found: list[Group] = derived[Group, turns]
    return found


def _grouped(found: Iterable[Reason]) -> list[Group]:
    """The causes that cost the most lessons first."""
    together: dict[object, list[Reason]] = defaultdict(list)
    for reason in found:
        only_a_bottleneck = reason.evidence == (reason.bottleneck,)
        together[reason.bottleneck if only_a_bottleneck else reason.text].append(reason)
    groups = map(Group, together.values())
    return sorted(groups, key=lambda group: (-group.missing, by_id(group.short[0])))

"""A class's `split`, as JSON."""

from typing import Any

from solver.errors import InputError
from solver.io.fields import Fields, Warn, anything, text, whole
from solver.io.periods import PERIOD, read_times, write_period
from solver.model import splits
from solver.model.checks import class_place, period_fault
from solver.model.problem import Problem, Split
from solver.model.times import Period

_SPLIT = frozenset({"by", "groups", "students", "other_meetings", "first_group"})


def read_split(data: object, name: str = "", warn: Warn = lambda text: None) -> Split:
    """`name` is the class's id."""

    def place() -> str:
        return class_place(name) + ", split"

    fields = Fields(data, place, _SPLIT, warn)
    listed = fields.each("other_meetings", anything)
    others = tuple(Period(*read_times(Fields(each, place, PERIOD, warn))) for each in listed)
    if cause := next(filter(None, map(period_fault, others)), None):
        raise InputError(place(), cause)
    numbers = fields.get("groups", whole), fields.get("students", whole)
    first_group = fields.optional("first_group", whole) or 0
    return Split(fields.get("by", text), *numbers, others, first_group)


def write_split(split: Split | None) -> dict[str, Any] | None:
    if split is None:
        return None
    data: dict[str, Any] = {"by": split.by, "groups": split.groups, "students": split.students}
    if split.other_meetings:
        data["other_meetings"] = list(map(write_period, split.other_meetings))
    if split.first_group:
        data["first_group"] = split.first_group
    return data


def check_splits(problem: Problem) -> None:
    for klass in problem.classes:
        if cause := splits.fault(klass):
            raise InputError(class_place(klass.id), cause)

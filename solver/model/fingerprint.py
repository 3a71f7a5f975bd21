"""What a bound depends on, pins aside: a hash for the main figure, and values for a criterion."""

import hashlib
from collections.abc import Collection, Iterable, Mapping
from functools import partial
from typing import NamedTuple

from solver.model.fields import CLASS_FIELDS, INSTANCE_FIELDS, ROOM_FIELDS, Field, Kind
from solver.model.problem import Class, Problem, Room
from solver.model.rules import RULES
from solver.model.times import Period


def fingerprint(problem: Problem, rooms: Mapping[str, int], classes: Mapping[str, int]) -> str:
    """Equal for two problems that allow the same timetables, whatever their drafts and ids.

    `rooms` and `classes` give each id's key, which a rename leaves alone.
    """
    room_fields = _binding(ROOM_FIELDS, {rule.room_field for rule in RULES})
    class_fields = _binding(CLASS_FIELDS, {rule.class_field for rule in RULES})
    stated = partial(_stated, rooms)
    parts = [
        [(slot.start, slot.end) for slot in problem.slots],
        stated(problem, _binding(INSTANCE_FIELDS, set())),
        sorted(
            (rooms[room.id], stated(room, room_fields), sorted(set(_times(room.closed))))
            for room in problem.rooms
        ),
        sorted(
            (classes[klass.id], stated(klass, class_fields), _times(klass.meetings))
            for klass in problem.classes
        ),
    ]
    if problem.trust_was:
        parts.append(
            sorted(
                (classes[klass.id], [rooms.get(m.trusted or "") for m in klass.meetings])
                for klass in problem.classes
            )
        )
    return hashlib.sha256(repr(parts).encode()).hexdigest()


class Values(NamedTuple):
    """Of the instance, and of its rooms and classes by key. Defaults are left out."""

    instance: list[object]
    rooms: dict[int, list[object]]
    classes: dict[int, list[object]]


def values(
    problem: Problem, rooms: Mapping[str, int], classes: Mapping[str, int], names: Collection[str]
) -> Values:
    """The fields with these names, in a form that renaming a room or a class leaves alone."""

    def of(
        things: Iterable[Room | Class], keys: Mapping[str, int], table: Iterable[Field]
    ) -> dict[int, list[object]]:
        fields = [field for field in table if field.name in names]
        return {keys[x.id]: found for x in things if (found := _stated(rooms, x, fields))}

    return Values(
        _stated(rooms, problem, [field for field in INSTANCE_FIELDS if field.name in names]),
        of(problem.rooms, rooms, ROOM_FIELDS),
        of(problem.classes, classes, CLASS_FIELDS),
    )


def _stated(rooms: Mapping[str, int], thing: object, fields: list[Field]) -> list[object]:
    found: list[object] = []
    for field in fields:
        value = getattr(thing, field.name)
        # Defaults are left out, so that a new field costs no stored run its proof.
        if value != field.default:
            keyed = map(rooms.__getitem__, value) if field.kind is Kind.ROOMS else value
            found.append((field.name, field.plain(keyed)))
    return found


def _binding(fields: Iterable[Field], read_by_rules: set[str]) -> list[Field]:
    binding = (field for field in fields if not field.soft or field.name in read_by_rules)
    return sorted(binding, key=lambda field: field.name)


def _times(periods: Iterable[Period]) -> list[tuple[int, ...]]:
    return [(p.day, p.start, p.end, *sorted(p.weeks or ())) for p in periods]

"""The instance format with `slot_codes`, which a term has and the solver has no use for."""

from collections.abc import Callable, Sequence

from django.utils.translation import gettext as _

from solver import InputError, read_instance, write_instance
from solver.io.fields import Fields, Warn, anything, text, time
from solver.io.formats import Json, parse
from solver.model.checks import period_fault
from solver.model.problem import Problem
from solver.model.times import Period, clock
from timetabling.notation.presets import LONGEST_CODE, NamedSlot, grid

_FIELD = "slot_codes"


def write_term(problem: Problem, named: Sequence[NamedSlot]) -> Json:
    data = write_instance(problem)
    if any(slot.code for slot in named):
        data[_FIELD] = [{"code": c, "start": clock(a), "end": clock(b)} for c, a, b in named]
    return data


def read_term(
    source: str | bytes, warn: Warn, measure: Callable[[object], None] = lambda data: None
) -> tuple[Problem, tuple[NamedSlot, ...]]:
    """`measure` sees the parsed JSON first, and may refuse it for its size."""
    data = parse(source)
    measure(data)
    problem = read_instance(data, warn=warn)
    listed = Fields(data, str, frozenset(data), warn).each(_FIELD, anything)
    named = tuple(_slot(f"{_FIELD}[{index}]", each, warn) for index, each in enumerate(listed))
    if named and grid(named, (Period(0, *slot) for slot in problem.slots)) != problem.slots:
        raise InputError(_FIELD, _("its times do not match those of “slots”"))
    return problem, named


def _slot(place: str, data: object, warn: Warn) -> NamedSlot:
    fields = Fields(data, lambda: place, frozenset(NamedSlot._fields), warn)
    slot = NamedSlot(fields.get("code", text), fields.get("start", time), fields.get("end", time))
    if len(slot.code) > LONGEST_CODE:
        cause = _("it is longer than %(most)d characters") % {"most": LONGEST_CODE}
        raise InputError(f"{place}.code", cause)
    if fault := period_fault(Period(0, slot.start, slot.end)):
        raise InputError(place, fault)
    return slot

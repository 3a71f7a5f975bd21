"""A time of the week, as JSON."""

from typing import Any

from solver.io.fields import Fields, day, time, whole
from solver.model.times import DAYS, Period, clock

PERIOD = frozenset({"day", "start", "end", "weeks"})


def read_times(fields: Fields) -> tuple[int, int, int, frozenset[int] | None]:
    weeks = frozenset(fields.each("weeks", whole)) if fields.has("weeks") else None
    return fields.get("day", day), fields.get("start", time), fields.get("end", time), weeks


def write_period(period: Period) -> dict[str, Any]:
    data: dict[str, Any] = {
        "day": DAYS[period.day],
        "start": clock(period.start),
        "end": clock(period.end),
    }
    if period.weeks is not None:
        data["weeks"] = sorted(period.weeks)
    return data

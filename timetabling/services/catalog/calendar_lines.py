"""What the history says of special days and bookings."""

from collections.abc import Callable, Iterator
from datetime import date
from typing import Any

from timetabling.notation.date_words import days, hours
from timetabling.notation.special_days import SpecialDay


def special_day(values: dict[str, Any]) -> str:
    first = date.fromisoformat(values["first"])
    last = date.fromisoformat(values["last"])
    rest = {name: values[name] for name in ("name", "start", "end", "follows")}
    return f"{days(first, last)} ({SpecialDay(first=first, last=last, **rest)})"


def booking(values: dict[str, Any], room: Callable[[int], str]) -> Iterator[tuple[str, str]]:
    """The fields' codes and the values that one side of a booking's row states."""
    if "title" in values and "unit_id" not in values:
        yield "title", values["title"]
    if "room_id" in values:
        yield "room", room(values["room_id"])
    if "start" in values:
        yield "hours", hours(values["start"], values["end"])
    if "responsible" in values:
        yield "responsible", values["responsible"]

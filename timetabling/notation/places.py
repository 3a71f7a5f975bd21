"""Schedules that also say where and how often: `Mon 08:00-10:00, room 12, odd weeks`."""

import re
from contextlib import suppress
from typing import NamedTuple

from solver import InputError
from timetabling.notation import counted, sigaa
from timetabling.notation.cells import DATE, fold
from timetabling.notation.clocks import CLOCK, RANGE
from timetabling.notation.days import Conventions, read_days
from timetabling.notation.frequency import PHRASE

_EDGES = " ,;:/|-–\n"
# Losing one of these would change when the class meets.
_OF_TIME = re.compile(rf"{CLOCK}|{DATE}|\b(?:weeks?|semanas?|then|except[oe]?|exceto|salvo)\b")
_BREAKS = re.compile(r"[;\n|,/)\]]"), re.compile(" ")
_LONGEST = 120
# Days in words only: the 2 of `Lab (2)` is no Monday.
_ON_DAYS = re.compile(r"(.+) \(([^\W\d]{3,}(?:[-/, ]+[^\W\d]{3,})*)\)")


class Stretch(NamedTuple):
    times: str
    place: str
    frequency: str


def rooms_by_day(text: str) -> dict[int, list[str]]:
    """Of `LAB 1 (Mon/Wed); LAB 2 (Fri)`. Empty unless every room has its days."""
    found: dict[int, list[str]] = {}
    for part in re.split(r"[;|\n]", text):
        if len(part) > _LONGEST or not (match := _ON_DAYS.fullmatch(part.strip())):
            return {}
        try:
            days = read_days(match[2], Conventions(initials=""))
        except InputError:
            return {}
        for day in days:
            found.setdefault(day, []).append(match[1])
    return found


def _aligned(text: str) -> str:
    """Folded letter for letter, so that a match in it is a position in the text."""
    return "".join((fold(letter) or " ")[0] for letter in text)


def stretches(text: str, conventions: Conventions) -> list[Stretch]:
    """Each day and time with the words after it; none if those may hold more times."""
    plain = _aligned(text)
    times = list(counted.TOKEN.finditer(plain)) or list(RANGE.finditer(plain))
    # A room such as `12-14` is no time beside real ones.
    times = [one for one in times if not re.fullmatch("[0-9]{1,3} ?- ?[0-9]{1,3}", one[0])] or times
    found = []
    days = text[: times[0].start()] if times else ""
    for time, following in zip(times, [*times[1:], None], strict=False):
        after = text[time.end() : following and following.start()]
        words, next_days = _part(after, conventions) if following else (after, "")
        frequency = PHRASE.search(_aligned(words))
        if frequency:
            words = words[: frequency.start()] + words[frequency.end() :]
        place = _bare(words)
        if _says_when(place, conventions):
            return []
        when = f"{days} {text[time.start() : time.end()]}"
        found.append(Stretch(when, place, frequency[0] if frequency else ""))
        days = next_days or days
    return found


def _part(gap: str, conventions: Conventions) -> tuple[str, str]:
    """What follows one time, and the days that come before the next."""
    if len(gap) > 2 * _LONGEST:
        return gap, ""
    # Punctuation parts them before a space does, so that the F of `Hall F, Mon` is no Friday.
    starts = [0, *(match.end() for mark in _BREAKS for match in mark.finditer(gap))]
    last = max(gap.rstrip(_EDGES).rfind(mark) for mark in ";\n")
    for start in starts:
        if start >= last and _are_days(re.sub(r"(?i)\bdas\b", "", gap[start:]), conventions):
            return gap[:start], gap[start:]
    return gap, ""


def _are_days(text: str, conventions: Conventions) -> bool:
    with suppress(InputError):
        return bool(read_days(text, conventions))
    return False


def _bare(words: str) -> str:
    words = " ".join(words.replace("()", "").split()).strip(_EDGES)
    return re.sub(r"^[(\[]([^()]*)[)\]]$", r"\1", words).strip(_EDGES)


def _says_when(place: str, conventions: Conventions) -> bool:
    plain = fold(place)
    if len(plain) > _LONGEST or _OF_TIME.search(plain) or sigaa.TOKEN.fullmatch(plain):
        return True
    names = re.findall("[a-z]{3,}", plain)
    return any(_are_days(word, Conventions(initials="")) for word in names) or (
        _are_days(place, conventions)
    )

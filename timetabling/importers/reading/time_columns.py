"""The columns of days and times that no header names, known by what they hold."""

import re

from timetabling.importers.reading import contents, hints
from timetabling.importers.reading.candidates import Candidates, is_unheaded
from timetabling.importers.reading.vocabulary import key

_MINUTES = re.compile(r"min(?:ute|uto)?s?")


def find_times(found: Candidates) -> None:
    if sum(found.looks[header] in contents.TIMED for header in found.weekdays) > 1:
        # Beside a week of times, other days and hours are those of exams.
        for field in ("schedule", "day", "start", "end", "date"):
            found.fields.pop(field, None)
    _times_by_contents(found)
    _more_meetings(found)
    _minutes(found)


def _times_by_contents(found: Candidates) -> None:
    schedules = found.fields["schedule"]
    if any(found.looks[header] in contents.TIMED for header in schedules):
        vague = [h for h in schedules if found.looks[h] in ("number", "words", "label")]
        schedules[:] = [header for header in schedules if header not in vague]
    if not found.has("start") and [found.looks[h] for h in schedules] == ["time", "time"]:
        found.fields["start"], found.fields["end"] = [schedules.pop(0)], [schedules.pop()]
    has_week = any(found.looks[header] in contents.TIMED for header in found.weekdays)
    if not (has_week or found.has("schedule", "start")):
        found.take("schedule", (found.looking("schedule") or found.looking("range"))[:1])
        if not found.has("schedule"):
            found.take("start", _clock_columns(found)[:1])
    lone = any(found.looks[header] == "time" for header in schedules) or found.has("start")
    if lone and not found.has("end", "duration"):
        found.take("end", _clock_columns(found)[:1])
    if lone and not found.has("end", "duration"):
        found.take("duration", [h for h in found.free if _are_hours(found, h)][:1])
    whole = any(found.looks[header] == "schedule" for header in schedules)
    if not found.weekdays and not whole and not found.has("day", "weekday"):
        days = found.looking("day")
        found.take("day", sorted(days, key=lambda h: -len(set(found.samples[h])))[:1])
        if not found.has("day", "date"):
            found.take("date", found.looking("date")[:1])
    if not found.has("date", "first_date"):
        found.take("date", found.looking("dates")[:1])
    for field in ("meridiem", "frequency"):
        if not found.has(field):
            found.take(field, found.looking(field)[: 2 if field == "meridiem" else 1])


def _are_hours(found: Candidates, header: str) -> bool:
    """“Hours” is a meeting's length if small, and otherwise the whole course's."""
    hours = contents.numbers(found.samples[header])
    return key(header) in ("horas", "hours") and max(hours, default=9) <= 8


def _clock_columns(found: Candidates) -> list[str]:
    packed = [h for h in found.looking("number") if contents.are_times(found.samples[h])]
    return found.looking("time") or packed


def _more_meetings(found: Candidates) -> None:
    """A header merged over several schedules leaves all but the first without one."""
    headers = list(found.values)
    for first in found.fields["schedule"][:1]:
        for header in headers[headers.index(first) + 1 :]:
            if not (
                is_unheaded(header) and found.looks[header] == found.looks[first] == "schedule"
            ):
                break
            found.take("schedule", [header])


def _minutes(found: Candidates) -> None:
    """An hour whose minutes are in the next column."""
    headers = list(found.values)
    for field in ("start", "end"):
        given = [header for header, name in found.chosen.items() if name == field]
        for header in (given or found.fields[field])[:1]:
            hours = contents.numbers(found.samples[header])
            for after in headers[headers.index(header) + 1 :][:1]:
                named = any(map(_MINUTES.fullmatch, hints.words_of(after)))
                if named and hours and max(hours) <= 24 and after in found.free:
                    found.take(f"{field}_minute", [after])

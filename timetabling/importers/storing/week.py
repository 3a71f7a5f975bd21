"""The week that an import understood, small enough to draw whatever the size of the term."""

from collections import Counter, defaultdict
from math import ceil

from solver.io.formats import Json
from solver.model.problem import Problem
from solver.model.times import clock, day_name
from timetabling.importers.report import shown

_HOUR = 60
_SAMPLES = 2
_SHADES = 3


def sketch(problem: Problem) -> Json | None:
    """For each day and hour, how many meetings start in it, and the first few of them."""
    counts: Counter[tuple[int, int]] = Counter()
    samples: dict[tuple[int, int], list[Json]] = defaultdict(list)
    for klass in problem.classes:
        for meeting in klass.meetings:
            cell = meeting.day, meeting.start // _HOUR
            counts[cell] += 1
            if counts[cell] <= _SAMPLES:
                samples[cell].append(
                    {
                        "class": shown(klass.id),
                        "start": clock(meeting.start),
                        "end": clock(meeting.end),
                        "room": meeting.pin or meeting.was,
                    }
                )
    if not counts:
        return None
    busiest = max(counts.values())
    hours = sorted({hour for _day, hour in counts})

    def cell_of(day: int, hour: int) -> Json:
        count = counts[day, hour]
        return {
            "count": count,
            "shade": ceil(count * _SHADES / max(busiest, _SHADES)),
            "meetings": samples[day, hour],
            "more": max(count - _SAMPLES, 0),
        }

    return {
        "days": [
            {"name": day_name(day), "count": sum(counts[day, hour] for hour in hours)}
            for day in problem.days
        ],
        "hours": [
            {"start": clock(hour * _HOUR), "days": [cell_of(day, hour) for day in problem.days]}
            for hour in hours
        ],
    }

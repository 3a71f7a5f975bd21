"""Lessons that overlap in time, put side by side."""

from collections.abc import Iterable

from timetabling.services.timetable.lookup import Entry

Lanes = list[list[Entry]]


def clusters(entries: Iterable[Entry]) -> list[Lanes]:
    """One room's day, given in order, as groups that overlap. No two in a lane do."""
    found: list[Lanes] = []
    end = 0
    for entry in entries:
        start = entry.meeting.start
        if end <= start:
            found.append([])
        end = max(end, entry.meeting.end)
        if lane := next((lane for lane in found[-1] if lane[-1].meeting.end <= start), None):
            lane.append(entry)
        else:
            found[-1].append([entry])
    return found

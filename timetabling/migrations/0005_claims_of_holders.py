"""A release used to claim the room of every lesson on its grid, even of those that only waited."""

from datetime import timedelta
from typing import Any

from django.db import migrations

from solver import read_instance


def _dates(term: Any, meeting: Any) -> list[str]:
    """As claims stored them then."""
    days = (term.start + timedelta(n) for n in range((term.end - term.start).days + 1))
    return [
        day.isoformat()
        for day in days
        if day.weekday() == meeting.day
        and day not in term.holidays
        and (meeting.weeks is None or term.week_of(day) in meeting.weeks)
    ]


def _claims_of_the_waiting(content: Any) -> list[dict[str, Any]]:
    problem, found = read_instance(content["instance"]), []
    for klass, index in content["overflow"]:
        meeting = problem.class_by_id[klass].meetings[index]
        found.append(
            {
                "room_id": content["keys"]["rooms"][meeting.was],
                "day": meeting.day,
                "start": meeting.start,
                "end": meeting.end,
                "dates": problem.term and _dates(problem.term, meeting),
            }
        )
    return found


def free_them(apps: Any, schema_editor: Any) -> None:
    claims = apps.get_model("timetabling", "RoomClaim")._base_manager
    releases = apps.get_model("timetabling", "Release")._base_manager
    for term in set(claims.values_list("term_id", flat=True)):
        latest = releases.filter(term_id=term).order_by("-number").first()
        for claim in _claims_of_the_waiting(latest.content) if latest else ():
            dates = claim.pop("dates")
            # One for each lesson: the holder's claim may be just the same.
            alike = (row for row in claims.filter(term_id=term, **claim) if row.dates == dates)
            if row := next(alike, None):
                row.delete()


class Migration(migrations.Migration):
    dependencies = [("timetabling", "0004_fingerprints_by_key")]

    operations = [migrations.RunPython(free_them, migrations.RunPython.noop)]

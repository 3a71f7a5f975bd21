"""Entering and removing a term's holidays, part days and dates that follow another weekday."""

from collections.abc import Collection
from datetime import date

from timetabling import models
from timetabling.models import Term
from timetabling.notation.special_days import runs
from timetabling.services.availability import term_calendar
from timetabling.services.history import edits


def set_holidays(edit: edits.Edit, term: Term, holidays: Collection[date]) -> None:
    """Make these the term's whole days off. A named holiday keeps the dates that are among them."""
    wanted = set(holidays)
    named: set[date] = set()
    for row in term.special_days.all():
        special = term_calendar.plain(row)
        if not special.is_whole_holiday:
            continue
        kept = wanted.intersection(special.dates)
        named |= kept
        if len(kept) < len(special.dates):
            edit.delete([row])
            edit.save(
                models.SpecialDay(term=term, name=row.name, first=first, last=last)
                for first, last in runs(kept)
            )
    bare = wanted - named | wanted.intersection(map(date.fromisoformat, term.holidays))
    term.holidays = [day.isoformat() for day in sorted(bare)]
    edit.save([term])

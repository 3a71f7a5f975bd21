"""Entering and removing a term's holidays, part days and dates that follow another weekday."""

from collections.abc import Collection, Sequence
from dataclasses import asdict
from datetime import date
from typing import NamedTuple

from django.utils.translation import gettext as _

from solver import InputError
from solver.model.problem import Term as Dates
from timetabling import models
from timetabling.models import Action, Change, Term
from timetabling.notation.dates import typed
from timetabling.notation.special_days import SpecialDay, runs
from timetabling.services.availability import term_calendar
from timetabling.services.base import sizes
from timetabling.services.base.access import Access
from timetabling.services.history import edits


class Listed(NamedTuple):
    """`key` is None for a run of the bare dates in `Term.holidays`."""

    key: int | None
    special: SpecialDay


def of_term(term: Term) -> list[Listed]:
    found = [Listed(row.pk, term_calendar.plain(row)) for row in term.special_days.all()]
    bare = runs(map(date.fromisoformat, term.holidays))
    found += [Listed(None, SpecialDay(first=first, last=last)) for first, last in bare]
    return sorted(found, key=lambda each: (each.special.first, each.special.start))


def dates_of(term: Term) -> Dates:
    calendar = term_calendar.of(term)
    if calendar is None:
        raise InputError("", _("Give the term its first and last day first."))
    return calendar.dates


def add(
    access: Access, term: Term, days: Sequence[SpecialDay]
) -> tuple[list[models.SpecialDay], Change | None]:
    """The rows of those days, and the change. One that the term already has is not added again."""
    with edits.edit(access, term, Action.CALENDAR_ADDED, _subject(days)) as edit:
        term.refresh_from_db()
        rows = {term_calendar.plain(row): row for row in term.special_days.all()}
        for special in days:
            if special not in rows:
                _check(special, dates_of(term), rows.keys())
                rows[special] = models.SpecialDay(term=term, **asdict(special))
        edit.save([row for row in rows.values() if row.pk is None])
    return [rows[special] for special in days], edit.change


def change(access: Access, term: Term, row: models.SpecialDay, special: SpecialDay) -> None:
    with edits.edit(access, term, Action.CALENDAR_CHANGED, _subject([special])) as edit:
        others = [term_calendar.plain(each) for each in term.special_days.exclude(pk=row.pk)]
        _check(special, dates_of(term), others)
        vars(row).update(asdict(special))
        edit.save([row])


def remove(access: Access, term: Term, listed: Listed) -> Change | None:
    with edits.edit(access, term, Action.CALENDAR_REMOVED, _subject([listed.special])) as edit:
        if listed.key is not None:
            edit.delete(term.special_days.filter(pk=listed.key))
        else:
            term.refresh_from_db()
            gone = {day.isoformat() for day in listed.special.dates}
            term.holidays = [day for day in term.holidays if day not in gone]
            edit.save([term])
    return edit.change


def _subject(days: Sequence[SpecialDay]) -> str:
    names = [each.name or typed(each.first) for each in days]
    return ", ".join(list(dict.fromkeys(names))[:3]) + ("…" if len(set(names)) > 3 else "")


def _check(special: SpecialDay, dates: Dates, others: Collection[SpecialDay]) -> None:
    if special.last < special.first:
        raise InputError("to", _("the last date comes before the first"))
    if special.end <= special.start:
        raise InputError("end", _("It must end after it starts."))
    for place, day in (("from", special.first), ("to", special.last)):
        if not dates.start <= day <= dates.end:
            cause = _("%(date)s is outside the term, which runs from %(start)s to %(end)s")
            told = {"date": typed(day), "start": typed(dates.start), "end": typed(dates.end)}
            raise InputError(place, cause % told)
    sizes.HOLIDAYS.check(len(others) + 1)
    if special.follows is not None:
        _check_following(special, others)


def _check_following(special: SpecialDay, others: Collection[SpecialDay]) -> None:
    whole = SpecialDay(first=special.first, last=special.first)
    if (special.last, special.start, special.end) != (whole.last, whole.start, whole.end):
        raise InputError("follows", _("Only one whole date can follow another day's timetable."))
    if special.follows == special.first.weekday():
        raise InputError("follows", _("That date already falls on this day of the week."))
    if any(each.follows is not None and each.first == special.first for each in others):
        raise InputError("follows", _("That date already follows another day's timetable."))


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

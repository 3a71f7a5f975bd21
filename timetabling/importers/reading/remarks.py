"""What a sheet says around its times: the room after them, and how often a class meets."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from solver import InputError
from timetabling.importers.reading.sheet import Sheet
from timetabling.importers.report import quoted
from timetabling.notation.days import Conventions
from timetabling.notation.frequency import is_every_week, read_frequency
from timetabling.notation.places import stretches
from timetabling.notation.presets import NamedSlot
from timetabling.notation.schedule import LONGEST, read_spans
from timetabling.notation.spans import Span, Weeks


class Remarks:
    def __init__(self, sheet: Sheet, slots: Sequence[NamedSlot], conventions: Conventions) -> None:
        self.sheet = sheet
        self.slots = slots
        self.conventions = conventions
        # For each schedule that names rooms, the room of each of its spans.
        self.places: dict[str, list[str]] = {}
        self._unplaced: dict[str, None] = {}

    def spans(self, cell: str) -> list[Span]:
        try:
            return read_spans(cell, self.slots, self.conventions)
        except InputError:
            found = stretches(cell, self.conventions) if len(cell) <= LONGEST else []
            if not any(stretch.place or stretch.frequency for stretch in found):
                raise
        spans: list[Span] = []
        places = []
        for stretch in found:
            some = read_spans(stretch.times, self.slots, self.conventions)
            weeks = self.weeks(stretch.frequency)
            spans += (span._replace(weeks=weeks or span.weeks) for span in some)
            places += [stretch.place] * len(some)
        if any(places):
            self.places[cell] = places
        return spans

    def weeks(self, frequency: str, *, is_dated: bool = False) -> Weeks:
        if is_every_week(frequency):
            return None
        weeks = read_frequency(frequency, self.sheet.job.choices.term)
        if weeks is None and not is_dated:
            self._unplaced[frequency] = None
        return weeks

    def notices(self) -> list[str]:
        notices = []
        if self.places:
            notice = _("%(sheet)s: the words after a time were read as its room: %(rooms)s.")
            rooms = dict.fromkeys(place for some in self.places.values() for place in some if place)
            notices.append(notice % {"sheet": self.sheet.name, "rooms": quoted(rooms, 3)})
        if self._unplaced:
            notice = _(
                "%(sheet)s: these do not say in which weeks a class meets, so it meets in all: "
                "%(cells)s. A column of weeks or dates would."
            )
            notices.append(notice % {"sheet": self.sheet.name, "cells": quoted(self._unplaced)})
        return notices

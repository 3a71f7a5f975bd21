"""All that a person should see before an import is stored, as JSON in their language."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import islice
from typing import Any

from django.utils import formats, translation
from django.utils.functional import lazy
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext, pgettext

from solver.io.formats import Json
from solver.model.fields import CLASS_OPTIONS, INSTANCE_FIELDS, Kind
from solver.model.problem import Term
from solver.model.times import Period, clock, day_name
from timetabling.importers.choices import CLASSES, ROOMS, Choices
from timetabling.importers.files.tables import clean
from timetabling.importers.reading.vocabulary import FIELDS
from timetabling.importers.report import Fault, Reading, SheetReport, Survey, quoted, shown
from timetabling.importers.storing.changes import Changes, FieldDifference, Side
from timetabling.importers.storing.merging import LostPin
from timetabling.importers.storing.week import sketch
from timetabling.notation.cells import alphabetical
from timetabling.notation.divisions import write_division
from timetabling.notation.options import tell_option
from timetabling.notation.presets import NamedSlot
from timetabling.notation.schedule import write_schedule
from timetabling.services.timetable import snapshots

# Every list comes with its full count.
MOST_LISTED = 5000
MOST_EDITABLE = 200
_SAMPLES = 3
# Of the rows under a question.
_TALLEST = 9
_WIDEST = 20

_LABELS: dict[str, Any] = {
    **FIELDS[CLASSES],
    **FIELDS[ROOMS],
    "teachers": FIELDS[CLASSES]["teacher"],
    "meetings": gettext_lazy("Meetings"),
    "was": gettext_lazy("Rooms in the timetable"),
    "days": gettext_lazy("Days"),
    "slots": gettext_lazy("Slots"),
    "dates": gettext_lazy("Dates"),
    **{field.name: lazy(field.label, str)() for field in INSTANCE_FIELDS},
}
_SETTINGS = {field.name: field for field in INSTANCE_FIELDS}
_DAYS = {"days", *(field.name for field in CLASS_OPTIONS if field.kind is Kind.DAYS)}
_WHY = {
    "moved": gettext_lazy("The class no longer meets at that time."),
    "closed": gettext_lazy("The room is closed at that time."),
    "lessons": gettext_lazy("The class now needs fewer lessons than it has pins."),
    "replaced": gettext_lazy("The file pins this lesson to another room."),
}


def describe(found: Survey, choices: Choices, changes: Changes | None) -> Json:
    sheets = {sheet.name: sheet for sheet in found.sheets}
    waiting = any(question.answer is None for question in found.questions.values())
    # The question itself says what a waiting import lacks.
    errors = [] if waiting else found.errors
    skipped = [fault for fault in found.faults if fault.severity == "skipped"]
    notices = list(dict.fromkeys(found.notices))
    if unread := [name for name in sheets if not sheets[name].role and name not in choices.roles]:
        notice = ngettext(
            "This sheet was not read: %(sheets)s.",
            "These sheets were not read: %(sheets)s.",
            len(unread),
        )
        notices.append(notice % {"sheets": quoted(unread)})
    if changes and changes.borrowed:
        notice = _("These rooms are borrowed from other units and stay as they are: %(rooms)s.")
        notices.append(notice % {"rooms": quoted(changes.borrowed)})
    if changes and changes.resized_joints:
        notice = _("A joint class has its members' students, so these keep their sizes: %(ids)s.")
        notices.append(notice % {"ids": quoted(changes.resized_joints)})
    return {
        "language": translation.get_language(),
        "digest": changes.digest if changes and not found.errors else None,
        "sheets": [_sheet(sheet) for sheet in found.sheets],
        "questions": [
            {
                "key": key,
                "text": question.text,
                "options": [{"value": v, "label": text} for v, text in question.options.items()],
                "answer": question.answer,
                "assumed": question.assumed,
                "remembered": question.assumed
                and choices.usual_answers.get(key, "") == question.answer,
                "rows": _rows(question.rows),
            }
            for key, question in found.questions.items()
        ],
        "notices": [_storable(notice) for notice in notices[:MOST_EDITABLE]],
        "errors": _faults(errors, sheets),
        "skipped": _faults(skipped, sheets),
        "week": found.reading and sketch(found.reading.problem),
        "changes": changes and found.reading and _changes(changes, found.reading),
    }


def _storable(text: str) -> str:
    """Messages quote the file, and a database takes neither NULs nor lone surrogates."""
    return clean(text.encode(errors="replace").decode())


def _rows(rows: Sequence[Sequence[str]]) -> list[list[str]]:
    width = min(max(map(len, rows), default=0), _WIDEST)
    padded = ([*row, *[""] * width][:width] for row in rows[:_TALLEST])
    return [[_storable(shown(cell)) for cell in row] for row in padded]


def _listed(items: Iterable[Any], count: int, show: Callable[[Any], Json]) -> Json:
    return {"count": count, "items": [show(item) for item in islice(items, MOST_LISTED)]}


def _in_order(by_id: Mapping[str, Any], show: Callable[[Any], Json]) -> Json:
    items = ((name, by_id[name]) for name in sorted(by_id, key=alphabetical))
    return _listed(items, len(by_id), show)


def _sheet(sheet: SheetReport) -> Json:
    def samples(header: str) -> list[str]:
        index = sheet.headers.index(header)
        cells = dict.fromkeys(shown(cells[index]) for _number, cells in sheet.sample)
        return list(filter(None, cells))[:_SAMPLES]

    counts = ("name", "role", "from_grid", "header_row", "read", "imported", "merged", "skipped")
    columns = sheet.columns.items() if sheet.role else ()
    return {name: getattr(sheet, name) for name in counts} | {
        "columns": [{"header": h, "field": field, "samples": samples(h)} for h, field in columns]
    }


def _faults(faults: list[Fault], sheets: Mapping[str, SheetReport]) -> Json:
    def show(numbered: tuple[int, Fault]) -> Json:
        index, fault = numbered
        cells = []
        if fault.cells and index < MOST_EDITABLE:
            sheet = sheets[fault.sheet]
            pairs = zip(sheet.headers, fault.cells, strict=False)
            cells = [{"header": h, "value": cell} for h, cell in pairs if sheet.columns.get(h)]
        return {
            "sheet": _storable(fault.sheet),
            "row": fault.row,
            "column": fault.column,
            "value": shown(fault.value),
            "cause": capfirst(_storable(fault.cause)),
            "cells": cells,
        }

    return _listed(enumerate(faults), len(faults), show)


def _changes(changes: Changes, reading: Reading) -> Json:
    slots = reading.named_slots
    # Each side's weeks count from its own first day.
    old = snapshots.dates(changes.term)
    new = reading.problem.term or old

    def side(found: Side) -> Json:
        return {
            "added": _in_order(found.added, added),
            "changed": _in_order(found.changed, changed),
            "gone": _in_order(found.gone, gone),
            "same": found.same,
        }

    def added(item: tuple[str, Json]) -> Json:
        texts = {field: _text(field, value, slots, new) for field, value in item[1].items()}
        return {"id": item[0], "values": texts}

    def changed(item: tuple[str, list[FieldDifference]]) -> Json:
        return {"id": item[0], "fields": list(map(difference, item[1]))}

    def gone(item: tuple[str, int]) -> Json:
        return {"id": item[0], "pins": item[1]}

    def difference(one: FieldDifference) -> Json:
        before = _text(one.field, one.before, slots, old)
        after = _text(one.field, one.after, slots, new)
        label = str(_LABELS[one.field])
        return {"field": one.field, "label": label, "before": before, "after": after}

    def lost(pin: LostPin) -> Json:
        time = str(Period(*pin.time))
        return {"id": pin.klass, "time": time, "room": pin.room, "cause": str(_WHY[pin.why])}

    return {
        "classes": side(changes.classes),
        "rooms": side(changes.rooms),
        "settings": list(map(difference, changes.settings)),
        "kept": _in_order(changes.kept, changed),
        "lost_pins": _listed(changes.lost, len(changes.lost), lost),
        "meetings": changes.meetings,
        "placed": changes.placed,
        "over_limit": changes.over_limit(delete_classes=False),
    }


def _text(field: str, value: Any, slots: Sequence[NamedSlot], term: Term | None) -> str:
    if field == "rooms" and not value:
        return pgettext("rooms", "any") if value is None else pgettext("rooms", "none")
    if field in ("meetings", "closed"):
        return write_schedule(
            (Period(day, a, b, frozenset(w) or None) for day, a, b, w in value), slots, term
        )
    if field == "split":
        return write_division(value)
    if field == "was":
        return "; ".join(_placement(*placement) for placement in value)
    if field in _SETTINGS:
        return tell_option(_SETTINGS[field], value)
    if field in _DAYS:
        return ", ".join(map(day_name, value))
    if field == "slots":
        return ", ".join(f"{code} {clock(start)}".strip() for code, start, _end in value)
    if isinstance(value, Term):
        days = (formats.date_format(day, "SHORT_DATE_FORMAT") for day in (value.start, value.end))
        return ", ".join(
            filter(None, [" – ".join(days), value.timezone, *map(str, value.holidays)])
        )
    return ", ".join(value) if isinstance(value, list) else "" if value is None else str(value)


def _placement(day: int, start: int, room: str, pinned: bool) -> str:
    names = {"day": day_name(day), "time": clock(start), "room": room}
    if pinned:
        return _("%(day)s %(time)s pinned to %(room)s") % names
    return _("%(day)s %(time)s in %(room)s") % names

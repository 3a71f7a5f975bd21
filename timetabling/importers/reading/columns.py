"""Which column holds which field."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping

from django.utils.translation import gettext as _

from solver import InputError
from timetabling.importers.choices import CLASSES, ROOMS
from timetabling.importers.job import Job
from timetabling.importers.reading import weekdays
from timetabling.importers.reading.candidates import Candidates, Values, fixes, is_unheaded
from timetabling.importers.reading.contents import look_of, numbers, sample
from timetabling.importers.reading.hints import hint
from timetabling.importers.reading.marks import CANCELLED, NO, YES, is_blank, is_mark
from timetabling.importers.reading.name_columns import find_names
from timetabling.importers.reading.time_columns import find_times
from timetabling.importers.reading.vocabulary import (
    FIELDS,
    JOINED,
    MANY,
    PER_MEETING,
    TIMES,
    key,
    meaning,
)
from timetabling.importers.report import quoted
from timetabling.notation.cells import fold

SHOWN_ROWS = 5
_NUMBER = re.compile(r" ?[0-9]+$")


def _holds_marks(values: Collection[str]) -> bool:
    return all(is_mark(value) or is_blank(value) for value in set(values))


def is_one_feature(header: str, values: Collection[str]) -> bool:
    """Whether a column of features ticks the one in its header, instead of listing them."""
    named = {found[0] for role in FIELDS if (found := meaning(header, role))}
    filled = [value for value in values if value]
    ticks = sum(is_mark(value) or is_blank(value) or is_count(value) for value in filled)
    return not named & {"needs", "features"} and ticks * 2 >= len(filled)


def is_count(cell: str) -> bool:
    return re.fullmatch("[1-9][0-9]{0,3}", cell) is not None


def guess(
    role: str, values: Values, chosen: Mapping[str, str], features: Collection[str], job: Job
) -> dict[str, str]:
    """Every header's field, or "". `features` are the rooms', folded."""
    candidates = _of_classes(values, chosen, job) if role == CLASSES else _of_rooms(values, chosen)
    columns = dict.fromkeys(values, "") | dict(chosen)
    meetings = max(len(_twins(candidates.get(field, []))) for field in TIMES)
    for field, headers in candidates.items():
        if field in chosen.values() or not headers:
            continue
        if field in ("students", "capacity") and len(headers) > 1:
            headers = [_ask_which(field, headers, values, job)]
        elif field in PER_MEETING and meetings > 1:
            headers = [h for h in headers if _NUMBER.search(key(h)) or h in _twins(headers)]
        elif field not in MANY | {"term", "meridiem", "cohorts"}:
            headers = headers[:1]
        columns |= dict.fromkeys(headers, field)
    free = {h: cells for h, cells in values.items() if not columns[h] and h not in chosen}
    if role == CLASSES and "day" not in columns.values():
        timed = not {"schedule", "start"}.isdisjoint(columns.values())
        for header in weekdays.find(free, timed=timed):
            columns[header] = "weekday"
            del free[header]
        if "was" not in chosen.values():
            columns |= _rooms_by_weekday(columns)
    for header in _marked(free):
        ticked = any(fold(value) == "x" for value in set(values[header]))
        if role == ROOMS:
            columns[header] = "features"
        elif fold(header) in features or (ticked and not CANCELLED.fullmatch(fold(header))):
            columns[header] = "needs"
    return columns


def _rooms_by_weekday(columns: Mapping[str, str]) -> dict[str, str]:
    """Where each weekday has a column of rooms on one side, those are the current rooms."""
    headers = ["", *columns, ""]
    days = [index for index, header in enumerate(headers) if columns.get(header) == "weekday"]
    for side in (1, -1):
        beside = [headers[index + side] for index in days]
        if beside and all(hint(header) == "was" for header in beside):
            others = (header for header, field in columns.items() if field == "was")
            return dict.fromkeys(others, "") | dict.fromkeys(beside, "was")
    return {}


def _of_rooms(values: Values, chosen: Mapping[str, str]) -> dict[str, list[str]]:
    candidates: dict[str, list[str]] = defaultdict(list)
    meanings = {h: found for h in values if h not in chosen and (found := meaning(h, ROOMS))}
    # An empty column must not win over a filled one of the same meaning.
    for header in sorted(meanings, key=lambda h: (not any(values[h]), meanings[h][1])):
        candidates[meanings[header][0]].append(header)
    for field, hinted in (("room", {"was"}), ("capacity", {"students", "was_capacity"})):
        others = (h for h in values if h not in chosen and h not in meanings)
        candidates[field] = candidates[field] or [h for h in others if hint(h) in hinted]
    return candidates


def _of_classes(values: Values, chosen: Mapping[str, str], job: Job) -> dict[str, list[str]]:
    found = Candidates(values, chosen)
    find_times(found)
    find_names(found)
    found.settle()
    fields = found.fields
    sized = fields["students"] or "students" in chosen.values()
    if not sized and (sizes := found.possible_sizes()):
        question = _("Which column is the number of students to seat?")
        options = {header: f"“{header}”" for header in sizes} | {"none": _("none of these")}
        # Multiples of 15 are more often a course's hours.
        likely = (h for h in sizes if any(number % 15 for number in numbers(found.samples[h])))
        answer = job.ask("students", question, options, next(likely, "none"), _rows(values, values))
        fields["students"] = [answer] if answer in sizes else []
    _identify(fields, values, chosen)
    fields["cohorts"] = fields["cohorts"][:1] or found.cohort()
    return fields


def _rows(headers: Iterable[str], values: Values) -> list[tuple[str, ...]]:
    return list(zip(*([h, *values[h][:SHOWN_ROWS]] for h in headers), strict=True))


def _identify(candidates: dict[str, list[str]], values: Values, chosen: Mapping[str, str]) -> None:
    """Settle "class" and "section": “Turma” is a whole class in one sheet and "A" in the next."""
    codes, ids = candidates.pop("code", []), candidates.pop("id", [])
    groups = candidates.pop("group", [])
    groups.sort(key=lambda header: (key(header) != "class", -len(set(values[header]))))
    names = candidates["name"]
    given = next((header for header, field in chosen.items() if field == "class"), None)
    if given is not None:
        if not names_a_class(given):
            candidates["section"] += groups
    elif codes and not (
        groups and key(groups[0]) == "class" and fixes(groups[0], codes[0], values)
    ):
        candidates["class"] = codes
        candidates["section"] += groups
    elif groups and (not names or _stands_alone(groups[0], names[0], values)):
        candidates["class"] = groups
    elif ids and not groups and (not names or fixes(ids[0], names[0], values)):
        candidates["class"] = ids
    elif names:
        candidates["class"] = [names.pop(0)]
        candidates["name"] = [name for name in names if key(name) != "curso"]
        candidates["section"] += groups
    else:
        candidates["class"] = candidates.pop("section", [])


def names_a_class(header: str) -> bool:
    """Whether the column tells classes apart by itself, as a course code does not."""
    return (meaning(header, CLASSES) or ("", 0))[0] in ("group", "id", "section")


def _stands_alone(group: str, name: str, values: Values) -> bool:
    plain_name = key(name) in ("name", "nome", "nombre")
    if key(group) == "class":
        return plain_name or fixes(group, name, values)
    # Most of them, so that a last row of “Total” changes nothing.
    short = sum(len(label) < 4 for label in values[group]) * 2 >= len(values[group])
    # The groups of a single course say nothing of how the next course's are named.
    lone = len(set(values[name])) == 1 < len(set(values[group]))
    worded = lone and look_of(sample(values[group])) != "code"
    return fixes(group, name, values) and (plain_name or not (short or worded))


def _ask_which(field: str, headers: list[str], values: Values, job: Job) -> str:
    if field == "students":
        question = _("Which column is the number of students to seat?")
    else:
        question = _("Which column is the capacity of the rooms?")
    asked = job.survey.questions.get(field)
    name = field if asked is None or list(asked.options) == headers else f"{field}:{headers[0]}"
    options = {header: f"“{header}”" for header in headers}
    shown = dict.fromkeys([*list(values)[:2], *headers])
    return job.ask(name, question, options, headers[0], _rows(shown, values))


def _twins(headers: list[str]) -> list[str]:
    """The first header, and those that differ from it only by a number."""
    # “Days on campus” and “Days online” are twins too.
    stems = [
        _NUMBER.sub("", key(header)) if meaning(header, CLASSES) else key(header).partition(" ")[0]
        for header in headers
    ]
    pairs = zip(headers, stems, strict=True)
    return [header for header, stem in pairs if stem == stems[0] or is_unheaded(header)]


def _marked(values: Values) -> list[str]:
    """The columns of ticks. Digits alone could be anything, so they need more evidence."""
    found = {
        h: {re.sub(r"\.0+$", "", fold(v)) for v in set(cells)}
        for h, cells in values.items()
        if _holds_marks(cells)
    }
    ticks = any(seen & YES for seen in found.values())
    return [
        header
        for header, seen in found.items()
        if re.search(r"\w", header)
        and not is_unheaded(header)
        and (seen & YES or seen == {"0", "1"} or (ticks and "" in seen and seen - NO))
    ]


def check(role: str, columns: Mapping[str, str]) -> None:
    """Refuse a mapping that cannot be read."""
    fields = [field for field in columns.values() if field]
    meetings = max(map(fields.count, TIMES))
    for header, field in columns.items():
        if field and field not in FIELDS[role]:
            raise InputError("", _("there is no field “%(field)s”") % {"field": field})
        if field == "was" and fields.count(field) == fields.count("weekday"):
            continue
        if field in PER_MEETING and meetings > 1:
            # A lone “Time 1” says nothing of the second meeting.
            if fields.count(field) not in (meetings, 0 if _NUMBER.search(key(header)) else 1):
                cause = _("“%(field)s” needs a column for each of the %(count)d meetings")
                raise InputError("", cause % {"field": field, "count": meetings})
        elif field and field not in MANY | JOINED and fields.count(field) > 1:
            raise InputError("", _("“%(field)s” takes one column only") % {"field": field})
    if {"day", "weekday"} <= set(fields):
        raise InputError("", _("the days are either in one column or in one for each weekday"))
    missing = [field for field in _required(role, fields) if field not in fields]
    if missing:
        cause = _("no column was found for %(fields)s; the headers are %(headers)s")
        # The page shows a field's label, and `--column` takes its name.
        named = ", ".join(f"“{FIELDS[role][field]}” ({field})" for field in missing)
        raise InputError("", cause % {"fields": named, "headers": quoted(columns, 40)})


def _required(role: str, fields: Collection[str]) -> list[str]:
    if role == ROOMS:
        return ["room", "capacity"]
    if "weekday" in fields:
        return ["class"]
    if "schedule" in fields or not {"day", "date", "start", "end"} & set(fields):
        return ["class", "schedule"]
    return ["class", "start"]

"""The columns that could hold each field of a class, by their headers and their contents."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping
from itertools import product
from statistics import median

from timetabling.importers.choices import CLASSES
from timetabling.importers.reading import contents, hints
from timetabling.importers.reading.vocabulary import key, meaning
from timetabling.notation.cells import fold

Values = Mapping[str, list[str]]

_OF_DATES = {"start": "first_date", "end": "last_date", "day": "date", "schedule": "date"}
_TEXT = frozenset({"words", "label", "code", "room", ""})
# The looks that bear out a hint.
_AGREES: dict[str, Collection[str]] = {
    "start": {"time", "date"},
    "end": {"time", "date"},
    "schedule": contents.TIMED,
    "day": {"day", "schedule"},
    "date": {"date", "dates"},
    "teacher": {"words"},
    "students": {"number"},
    "was_capacity": {"number"},
    "was": _TEXT | {"number"},
    "section": {"label", "number", "code", "day", ""},
    "code": {"code", "number", "label", ""},
    "name": {"words"},
    "term": {"term", "number"},
    "frequency": {"frequency", "words", ""},
    "cross_listed": _TEXT | {"number"},
}
_PROGRAMMES = frozenset({"curso", "nome curso", "carrera", "programa", "programme", "program"})
_STAGES = frozenset({"fase", "periodo", "semestre", "serie", "nivel", "ciclo", "etapa", "ano"})
_SECTION = re.compile(r"(?:[^\W\d_]+[ _-])?([A-Z]|[0-9]{2})")
_COUNTED_ROWS = 500
_MINUTES = re.compile(r"min(?:ute|uto)?s?")


def is_unheaded(header: str) -> bool:
    return re.fullmatch(r"\([A-Z]+\)", header) is not None


def fixes(one: str, other: str, values: Values) -> bool:
    """Whether each value of one column always comes with the same value of the other."""
    pairs = {pair for pair in zip(values[one], values[other], strict=True) if all(pair)}
    return len(pairs) == len(dict(pairs))


class Candidates:
    """`fields` lists, for each field, the headers that could hold it, best first."""

    def __init__(self, values: Values, chosen: Mapping[str, str]) -> None:
        self.values = values
        self.chosen = chosen
        self.samples = {header: contents.sample(cells) for header, cells in values.items()}
        self.looks = {header: contents.look_of(cells) for header, cells in self.samples.items()}
        self.fields: dict[str, list[str]] = defaultdict(list)
        self._free = [header for header in values if header not in chosen]
        self._by_header()
        self._by_hint()
        self._times_by_contents()
        self._minutes()
        self._course_number()
        self._names_by_contents()
        self._section_by_contents()
        self._building()
        self._term()
        self._order_sizes()

    def _has(self, *fields: str) -> bool:
        return any(self.fields.get(field) or field in self.chosen.values() for field in fields)

    def _take(self, field: str, headers: list[str]) -> None:
        self.fields[field] += headers
        self._free = [header for header in self._free if header not in headers]

    def _looking(self, *looks: str) -> list[str]:
        """The free columns of these looks, but for those whose header rules them out."""
        free = (header for header in self._free if self.looks[header] in looks)
        return [header for header in free if not hints.is_beside_the_point(header)]

    def _by_header(self) -> None:
        meanings = {h: found for h in self._free if (found := meaning(h, CLASSES))}
        # An empty column must not win over a filled one of the same meaning.
        for header in sorted(meanings, key=lambda h: (not any(self.values[h]), meanings[h][1])):
            if field := self._as_it_looks(meanings[header][0], header):
                self._take(field, [header])

    def _as_it_looks(self, field: str, header: str) -> str:
        """The header's field, another where the cells plainly hold that, or "" for neither."""
        look, cells = self.looks[header], self.samples[header]
        if field in _OF_DATES and look == "date":
            return _OF_DATES[field]
        if field == "schedule" and look == "day":
            return "day"
        if field == "day" and look == "schedule":
            return "schedule"
        if field in ("date", "weeks") and look in ("day", "frequency"):
            return look
        filled = sum(map(bool, self.values[header][:_COUNTED_ROWS]))
        if field == "code" and filled * 10 < len(self.values[header][:_COUNTED_ROWS]):
            return ""
        if len(cells) < 3:
            return field
        if field in ("students", "schedule", "duration") and not re.search("[0-9]", "".join(cells)):
            return ""
        if field in ("was", "rooms", "name") and look in contents.TIMED - {"schedule"}:
            return ""
        if field == "needs" and look == "code" and key(header) == "requisitos":
            return ""
        return field

    def _by_hint(self) -> None:
        named = {field for field in _AGREES if self._has(field)}
        named |= {"section", "code"} if self._has("class") else set()
        named |= {"section"} if self._has("group") else set()
        named |= {"code"} if self._has("group") and self._has("name", "section") else set()
        if all(key(header) in ("curso", "subject") for header in self.fields["name"]):
            named -= {"name"} - set(self.chosen.values())
        named -= {"students"} - set(self.chosen.values())
        for header in list(self._free):
            field, look = hints.hint(header), self.looks[header]
            if not self.samples[header] or field not in _AGREES:
                continue
            if look == "number" and field in ("start", "end"):
                look = "time" if contents.are_times(self.samples[header], hours=True) else look
            if field == "schedule" and contents.are_ranges(self.samples[header]):
                look = "range"
            if field == "day" and look == "number" and not self._looking("day"):
                look = "day" if max(contents.numbers(self.samples[header])) <= 7 else look
            field = self._as_it_looks(field, header) if look in _AGREES[field] else ""
            if field and field not in named and not (look == "date" and self._has(field)):
                self._take("group" if field == "section" else field, [header])
        # “Título” may be the teacher's: Dr., Ing.
        self.fields["name"].sort(key=lambda h: (self.looks[h] == "label", key(h) == "curso"))
        if "teacher" not in named:
            self._drop_ranks()
        if "was" not in named:
            # The others are campuses and buildings.
            self.fields["was"].sort(key=lambda header: -len(set(self.samples[header])))

    def _drop_ranks(self) -> None:
        """A teacher's rank or department is also headed “… of the teacher”, but varies far less."""
        teachers = self.fields["teacher"]
        variety = {header: len(set(self.samples[header])) for header in teachers}
        teachers[:] = [h for h in teachers if variety[h] * 2 >= max(variety.values())]

    def _times_by_contents(self) -> None:
        schedules = self.fields["schedule"]
        if any(self.looks[header] in contents.TIMED for header in schedules):
            vague = [h for h in schedules if self.looks[h] in ("number", "words", "label")]
            schedules[:] = [header for header in schedules if header not in vague]
        if not self._has("start") and [self.looks[h] for h in schedules] == ["time", "time"]:
            self.fields["start"], self.fields["end"] = [schedules.pop(0)], [schedules.pop()]
        weekdays = [header for header in self._free if contents.look_of_cell(header) == "day"]
        if len(weekdays) < 2 and not self._has("schedule", "start"):
            self._take("schedule", (self._looking("schedule") or self._looking("range"))[:1])
            if not self._has("schedule"):
                self._take("start", self._clock_columns()[:1])
        lone = any(self.looks[header] == "time" for header in schedules) or self._has("start")
        if lone and not self._has("end", "duration"):
            self._take("end", self._clock_columns()[:1])
        whole = any(self.looks[header] == "schedule" for header in schedules)
        if len(weekdays) < 2 and not whole and not self._has("day", "weekday"):
            days = self._looking("day")
            self._take("day", sorted(days, key=lambda h: -len(set(self.samples[h])))[:1])
            if not self._has("day", "date"):
                self._take("date", self._looking("date")[:1])
        if not self._has("date", "first_date"):
            self._take("date", self._looking("dates")[:1])
        for field in ("meridiem", "frequency"):
            if not self._has(field):
                self._take(field, self._looking(field)[: 2 if field == "meridiem" else 1])

    def _clock_columns(self) -> list[str]:
        packed = [h for h in self._looking("number") if contents.are_times(self.samples[h])]
        return self._looking("time") or packed

    def _minutes(self) -> None:
        """An hour whose minutes are in the next column."""
        headers = list(self.values)
        for field in ("start", "end"):
            given = [header for header, name in self.chosen.items() if name == field]
            for header in (given or self.fields[field])[:1]:
                hours = contents.numbers(self.samples[header])
                for after in headers[headers.index(header) + 1 :][:1]:
                    named = any(map(_MINUTES.fullmatch, hints.words_of(after)))
                    if named and hours and max(hours) <= 24 and after in self._free:
                        self._take(f"{field}_minute", [after])

    def _course_number(self) -> None:
        """`Number` completes a subject such as MATH, and beside a whole code it is the section."""
        numbers = [h for h in self._free if hints.hint(h) == "number" and self.samples[h]]
        codes = self.fields["code"]
        numbers += [h for h in (*codes, *self.fields["name"]) if self._are_course_numbers(h)]
        prefixes = [header for header in self.values if self._is_prefix(header)]
        if self._has("class") or not numbers:
            return
        if prefixes and self._are_course_numbers(numbers[0]):
            for headers in self.fields.values():
                headers[:] = [h for h in headers if h not in (prefixes[0], numbers[0])]
            self._take("subject", prefixes[:1])
            self.fields["code"].insert(0, numbers[0])
            self._free = [header for header in self._free if header != numbers[0]]
        elif codes and not self._has("section", "group") and self._are_sections(numbers[0]):
            self._take("section", numbers[:1])

    def _is_prefix(self, header: str) -> bool:
        named = {"subject", "subj", "prefix", "dept"} & set(hints.words_of(header))
        cells = self.samples[header]
        short = all(re.fullmatch("[A-Z][A-Z&]{1,5}", cell) for cell in cells)
        return bool(named and cells and short) and header not in self.chosen

    def _are_course_numbers(self, header: str) -> bool:
        cells = self.samples[header]
        found = sum(re.fullmatch("[A-Z]?[0-9]{2,4}[A-Z]{0,2}", cell) is not None for cell in cells)
        return found * 10 > len(cells) * 8

    def _are_sections(self, header: str) -> bool:
        """Small numbers that come back, unlike those that count the rows."""
        found = contents.numbers(self.samples[header])
        return bool(found) and max(found) < 100 and len(set(found)) * 3 <= len(found) * 2

    def _names_by_contents(self) -> None:
        def most_varied(headers: list[str]) -> list[str]:
            return sorted(headers, key=lambda header: -len(set(self.samples[header])))[:1]

        if not self._has("was"):
            self._take("was", self._looking("room")[:1])
        if self._has("class", "code", "group", "id"):
            return
        if names := self.fields["name"]:
            codes = (h for h in self._looking("code") if fixes(h, names[0], self.values))
            self._take("code", most_varied([h for h in codes if not hints.hint(h)]))
        if self._has("name"):
            return
        if self._has("section") and not self._looking("words"):
            self.fields["group"] = self.fields.pop("section")
            return
        self._take("code", self._looking("code")[:1])
        self._take("name", self._looking("words")[:1])
        if not self._has("code", "name"):
            self._take("code", most_varied(self._looking("label")))

    def _section_by_contents(self) -> None:
        if self._has("section", "group", "class"):
            return
        for header in self._looking("label", "number", "words", "code", ""):
            labels = [_SECTION.fullmatch(cell) for cell in self.samples[header]]
            found = {label[1] for label in labels if label}
            is_first_two = {"A", "B"} <= found or {"01", "02"} <= found
            is_padded = is_unheaded(header) and contents.are_padded(self.samples[header])
            if (is_padded or (all(labels) and is_first_two)) and hints.hint(header) in (
                "",
                "section",
            ):
                self._take("section", [header])
                return

    def _building(self) -> None:
        """In Spanish a “bloque” is as often a period of the day."""
        for header, start in product(self.fields["was_building"], self.fields["start"][:1]):
            if len(set(self.samples[header])) > 2 and fixes(header, start, self.values):
                self.fields["was_building"].remove(header)

    def _term(self) -> None:
        """A year, or a year and its half. “Período 3” alone is a stage of the programme."""
        found = self.fields.pop("term", [])
        found += [h for h in self._looking("term") if not hints.hint(h)]
        dated = [h for h in found if all(contents.TERM.fullmatch(fold(c)) for c in self.samples[h])]
        years = all(len(cell) == 4 for header in dated for cell in self.samples[header])
        halves = [h for h in found if max(contents.numbers(self.samples[h]), default=9) <= 2]
        self.fields["term"] = dated[:1] + (halves[:1] if dated and years else [])

    def _order_sizes(self) -> None:
        """Places taken go before places offered, unless nobody has enrolled yet."""
        sizes = self.fields["students"]
        exact = any(meaning(header, CLASSES) for header in sizes)

        def rank(header: str) -> tuple[bool, bool, bool]:
            nobody = not any(contents.numbers(self.samples[header]) or self.samples[header])
            hinted = not meaning(header, CLASSES)
            return nobody, exact and hinted, hinted and hints.is_offer(header)

        sizes.sort(key=rank)

    def cohort(self) -> list[str]:
        """A programme and its stage, which together name the students who take a class."""
        taken = {headers[0] for headers in self.fields.values() if headers} | set(self.chosen)
        free = [h for h in self.values if h not in taken and self.samples[h]]
        programmes = [header for header in free if key(header) in _PROGRAMMES]
        stages = [
            header
            for header in free
            if key(header) in _STAGES
            and all(re.fullmatch(r"[0-9]{1,2}(?:\.0|\D.*)?", c) for c in self.samples[header])
        ]
        if not (programmes and stages) or programmes[0] in self.fields["class"]:
            return []
        return [programmes[0], stages[0]]

    def possible_sizes(self) -> list[str]:
        """Columns with no header whose numbers could be those of a class."""
        unheaded = filter(is_unheaded, self._looking("number"))
        return [h for h in unheaded if 8 <= median(contents.numbers(self.samples[h])) <= 200]

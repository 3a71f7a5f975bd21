"""The columns that could hold each field of a class, by their headers and their contents."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping
from itertools import product
from statistics import median

from timetabling.importers.choices import CLASSES
from timetabling.importers.reading import contents, hints
from timetabling.importers.reading.marks import are_answers
from timetabling.importers.reading.vocabulary import key, meaning
from timetabling.importers.reading.weekdays import named_days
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
_COUNTED_ROWS = 500


def is_unheaded(header: str) -> bool:
    return re.fullmatch(r"\([A-Z]+\)", header) is not None


def fixes(one: str, other: str, values: Values) -> bool:
    """Whether each value of one column always comes with the same value of the other."""
    pairs = {pair for pair in zip(values[one], values[other], strict=True) if all(pair)}
    return len(pairs) == len(dict(pairs))


def _are_stages(cells: list[str]) -> bool:
    """Most of them, since some rows say “Optativa” or “Total”."""
    stages = sum(re.fullmatch(r"[0-9]{1,2}(?:\.0|\D.*)?", cell) is not None for cell in cells)
    return stages * 4 >= len(cells) * 3


class Candidates:
    """`fields` lists, for each field, the headers that could hold it, best first."""

    def __init__(self, values: Values, chosen: Mapping[str, str]) -> None:
        self.values = values
        self.chosen = chosen
        self.samples = {header: contents.sample(cells) for header, cells in values.items()}
        self.looks = {header: contents.look_of(cells) for header, cells in self.samples.items()}
        self.fields: dict[str, list[str]] = defaultdict(list)
        self.free = [header for header in values if header not in chosen]
        self._by_header()
        days = named_days(self.free)
        # Whatever they hold, these are weekdays and no other field's.
        self.weekdays = list(days) if len(days) > 1 else []
        self.free = [header for header in self.free if header not in self.weekdays]
        self._by_hint()

    def settle(self) -> None:
        """Once times and names have their columns."""
        self._building()
        self._term()
        self._order_sizes()

    def has(self, *fields: str) -> bool:
        return any(self.fields.get(field) or field in self.chosen.values() for field in fields)

    def take(self, field: str, headers: list[str]) -> None:
        self.fields[field] += headers
        self.free = [header for header in self.free if header not in headers]

    def looking(self, *looks: str) -> list[str]:
        """The free columns of these looks, but for those whose header rules them out."""
        free = (header for header in self.free if self.looks[header] in looks)
        return [header for header in free if not hints.is_beside_the_point(header)]

    def _by_header(self) -> None:
        meanings = {h: found for h in self.free if (found := meaning(h, CLASSES))}
        # An empty column must not win over a filled one of the same meaning.
        for header in sorted(meanings, key=lambda h: (not any(self.values[h]), meanings[h][1])):
            if field := self._as_it_looks(meanings[header][0], header):
                self.take(field, [header])

    def _as_it_looks(self, field: str, header: str) -> str:
        """The header's field, another where the cells plainly hold that, or "" for neither."""
        look, cells = self.looks[header], self.samples[header]
        if field in _OF_DATES and look == "date":
            return _OF_DATES[field]
        if field == "schedule" and look == "day":
            return "day"
        if field == "day" and look == "schedule":
            return "schedule"
        if field == "was_building" and look in contents.TIMED:
            return ""
        if field == "was" and are_answers(cells):
            return ""
        if field in ("date", "weeks") and look in ("day", "frequency"):
            return look
        if key(header) == "turno":
            # In Brazil it is the morning or the evening; in Portugal it is the class.
            numbered = {cell for cell in set(self.values[header]) if re.search(r"\d", cell)}
            return field if len(numbered) > 3 else ""
        filled = sum(map(bool, self.values[header][:_COUNTED_ROWS]))
        rows = len(self.values[header][:_COUNTED_ROWS])
        # A column that is all but empty names no class.
        if field in ("code", "group", "section", "name") and rows >= 10 and filled * 20 < rows:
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
        named = {field for field in _AGREES if self.has(field)}
        named |= {"section", "code"} if self.has("class") else set()
        named |= {"section"} if self.has("group") else set()
        named |= {"code"} if self.has("group") and self.has("name", "section") else set()
        if all(key(header) in ("curso", "subject") for header in self.fields["name"]):
            named -= {"name"} - set(self.chosen.values())
        named -= {"students"} - set(self.chosen.values())
        for header in list(self.free):
            field, look = hints.hint(header), self.looks[header]
            if not self.samples[header] or field not in _AGREES:
                continue
            if look == "number" and field in ("start", "end"):
                look = "time" if contents.are_times(self.samples[header], hours=True) else look
            if field == "schedule" and contents.are_ranges(self.samples[header]):
                look = self.looks[header] = "range"
            if field == "day" and look == "number" and not self.looking("day"):
                look = "day" if max(contents.numbers(self.samples[header])) <= 7 else look
            field = self._as_it_looks(field, header) if look in _AGREES[field] else ""
            if field and field not in named and not (look == "date" and self.has(field)):
                self.take("group" if field == "section" else field, [header])
        # “Título” may be the teacher's: Dr., Ing.
        if "name" not in named:
            self.fields["name"].sort(key=lambda header: -len(set(self.samples[header])))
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

    def _building(self) -> None:
        """In Spanish a “bloque” is as often a period of the day."""
        for header, start in product(self.fields["was_building"], self.fields["start"][:1]):
            if len(set(self.samples[header])) > 2 and fixes(header, start, self.values):
                self.fields["was_building"].remove(header)

    def _term(self) -> None:
        """A year, or a year and its half. “Período 3” alone is a stage of the programme."""
        found = self.fields.pop("term", [])
        found += [h for h in self.looking("term") if not hints.hint(h)]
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
        stages = [h for h in free if key(h) in _STAGES and _are_stages(self.samples[h])]
        if not (programmes and stages) or programmes[0] in self.fields["class"]:
            return []
        return [programmes[0], stages[0]]

    def possible_sizes(self) -> list[str]:
        """Columns with no header whose numbers could be those of a class."""
        unheaded = filter(is_unheaded, self.looking("number"))
        return [h for h in unheaded if 8 <= median(contents.numbers(self.samples[h])) < 100]

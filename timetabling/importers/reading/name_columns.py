"""The columns that say which class a row is of, where their headers leave it open."""

import re

from timetabling.importers.reading import contents, hints
from timetabling.importers.reading.candidates import Candidates, fixes, is_unheaded
from timetabling.importers.reading.vocabulary import key

_SECTION = re.compile(r"(?:[^\W\d_]+[ _-])?([A-Z]|[0-9]{2})")
_COURSES = frozenset({"disciplina", "asignatura", "materia", "componente curricular", "title"})


def find_names(found: Candidates) -> None:
    _bare_name(found)
    _course_number(found)
    _names_by_contents(found)
    _section_by_contents(found)


def _bare_name(found: Candidates) -> None:
    """Beside a course's name, a plain “Name” is the teacher's."""
    names = found.fields["name"]
    bare = [header for header in names if key(header) in ("name", "nome", "nombre")]
    if not (bare and any(key(h) in _COURSES and found.looks[h] == "words" for h in names)):
        return
    names.remove(bare[0])
    if not found.has("teacher"):
        found.take("teacher", [bare[0], *filter(hints.is_surname, found.free)])


def _course_number(found: Candidates) -> None:
    """`Number` completes a subject such as MATH, and beside a whole code it is the section."""
    numbers = [h for h in found.free if hints.hint(h) == "number" and found.samples[h]]
    codes = found.fields["code"]
    numbers += [h for h in (*codes, *found.fields["name"]) if _are_course_numbers(found, h)]
    prefixes = [header for header in found.values if _is_prefix(found, header)]
    if found.has("class") or not numbers:
        return
    if prefixes and _are_course_numbers(found, numbers[0]):
        for headers in found.fields.values():
            headers[:] = [h for h in headers if h not in (prefixes[0], numbers[0])]
        found.take("subject", prefixes[:1])
        found.fields["code"].insert(0, numbers[0])
        found.free = [header for header in found.free if header != numbers[0]]
    elif codes and not found.has("section", "group") and _are_sections(found, numbers[0]):
        found.take("section", numbers[:1])


def _is_prefix(found: Candidates, header: str) -> bool:
    named = {"subject", "subj", "prefix", "dept"} & set(hints.words_of(header))
    cells = found.samples[header]
    letters = sum(re.fullmatch("[A-Z][A-Z&]{1,5}", cell) is not None for cell in cells)
    short = letters * 10 > len(cells) * 8
    return bool(named and cells and short) and header not in found.chosen


def _are_course_numbers(found: Candidates, header: str) -> bool:
    cells = found.samples[header]
    seen = sum(re.fullmatch("[A-Z]?[0-9]{2,4}[A-Z]{0,2}", cell) is not None for cell in cells)
    return seen * 10 > len(cells) * 8


def _are_sections(found: Candidates, header: str) -> bool:
    """Small numbers that come back, unlike those that count the rows."""
    seen = contents.numbers(found.samples[header])
    return bool(seen) and max(seen) < 100 and len(set(seen)) * 3 <= len(seen) * 2


def _names_by_contents(found: Candidates) -> None:
    def most_varied(headers: list[str]) -> list[str]:
        return sorted(headers, key=lambda header: -len(set(found.samples[header])))[:1]

    if not found.has("was"):
        found.take("was", found.looking("room")[:1])
    if found.has("class", "code", "group", "id"):
        return
    if names := found.fields["name"]:
        codes = (h for h in found.looking("code") if fixes(h, names[0], found.values))
        found.take("code", most_varied([h for h in codes if not hints.hint(h)]))
    if found.has("name"):
        return
    if found.has("section") and not found.looking("words"):
        found.fields["group"] = found.fields.pop("section")
        return
    found.take("code", found.looking("code")[:1])
    found.take("name", found.looking("words")[:1])
    if not found.has("code", "name"):
        found.take("code", most_varied(found.looking("label")))


def _section_by_contents(found: Candidates) -> None:
    if found.has("section", "group", "class"):
        return
    for header in found.looking("label", "number", "words", "code", ""):
        labels = [_SECTION.fullmatch(cell) for cell in found.samples[header]]
        seen = {label[1] for label in labels if label}
        is_first_two = {"A", "B"} <= seen or {"01", "02"} <= seen
        is_padded = is_unheaded(header) and contents.are_padded(found.samples[header])
        if (is_padded or (all(labels) and is_first_two)) and hints.hint(header) in (
            "",
            "section",
        ):
            found.take("section", [header])
            return

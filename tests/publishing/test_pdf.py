"""PDFs are read back by PDFium, and their QR codes by ZXing."""

import re
from collections import Counter
from itertools import combinations
from uuid import uuid4

import pypdfium2
import pytest
import zxingcpp
from django.utils import translation

import solver
from solver.model.times import DAYS
from tests.fixtures import meeting
from tests.importers.helpers import UFBA
from tests.importers.test_real_sheets import load
from tests.publishing.terms import LAB, LONG, awkward, held_lessons, klass, lessons_of
from timetabling.exporters import export
from timetabling.services.base import sizes
from timetabling.services.publishing import editions
from timetabling.services.timetable.timetables import of_solution

DAY = "(Monday|Tuesday|Wednesday|Thursday|Friday)"


def pages(content):
    texts = (page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(content))
    return [" ".join(text.split()) for text in texts]


def either(names):
    return "(" + "|".join(map(re.escape, names)) + ")"


def lessons_in(content, instance):
    """Reads as a person does: a class and its hours belong to the day and room last named."""
    rooms, classes = (either(x["id"] for x in instance[name]) for name in ("rooms", "classes"))
    tokens = re.compile(f"{DAY}|{rooms}|{classes}|(\\d\\d:\\d\\d)–(\\d\\d:\\d\\d)")
    found, last = [], [None] * 3
    in_rooms = " ".join(page for page in pages(content) if "No room yet" not in page)
    for *named, start, end in tokens.findall(in_rooms):
        last = [new or old for new, old in zip(named, last, strict=True)]
        if start:
            found.append((last[2], last[1], last[0][:3], start, end))
    return sorted(found)


def assert_legible(content):
    """Every page is A4, and no text leaves it or lies over other text."""
    for page in pypdfium2.PdfDocument(content):
        width, height = page.get_size()
        assert sorted((round(width), round(height))) == [595, 842]
        lines = page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_TEXT])
        boxes = [line.get_bounds() for line in lines]
        for left, bottom, right, top in boxes:
            assert 18 < left <= right < width - 18
            assert 18 < bottom <= top < height - 18
        for a, b in combinations(boxes, 2):
            assert min(a[2], b[2]) - max(a[0], b[0]) < 0.5 or min(a[3], b[3]) - max(a[1], b[1]) < 1


def smallest_type(content):
    sizes = set()
    for page in pypdfium2.PdfDocument(content):
        text = page.get_textpage()
        letters = (
            n for n in range(text.count_chars()) if not pypdfium2.raw.FPDFText_IsGenerated(text, n)
        )
        sizes.update(pypdfium2.raw.FPDFText_GetFontSize(text, n) for n in letters)
    return min(sizes)


@pytest.mark.parametrize("format", ["week", "doors"])
def test_every_lesson_prints_with_its_text_as_typed(publish, format):
    content = export(editions.released(publish()), format).content
    assert lessons_in(content, awkward()) == held_lessons()
    text = " ".join(pages(content))
    assert LONG in text
    assert "<r>C:\\New</r>" in text
    assert pages(content)[-1].endswith(
        "Huge 1 lesson, time to be set T2 Tuesday 08:00–10:00 T3 Tuesday 08:00–10:00"
    )
    assert "3 Mar – 17 Mar, 14 Apr" in text
    assert all("Release 1" in page and "DRAFT" not in page for page in pages(content))
    assert_legible(content)


@pytest.mark.parametrize("format", ["pdf", "room-use"])
def test_a_draft_is_marked_on_every_page_in_the_readers_language(term, format):
    with translation.override("pt-br"):
        content = export(editions.draft(term), format).content
    assert all("RASCUNHO" in page for page in pages(content))
    assert all("Segunda" in page or "Ainda sem sala" in page for page in pages(content))
    assert_legible(content)


def test_a_door_has_a_qr_code_only_with_a_public_link(term, publish):
    def codes(url):
        content = export(editions.of(term, publish(), url), "doors").content
        images = (page.render(2).to_pil() for page in pypdfium2.PdfDocument(content))
        return [[code.text for code in zxingcpp.read_barcodes(image)] for image in images]

    url = "https://example.edu/public/abc/"
    # The last page lists the lessons with no room.
    rooms = term.unit.rooms.order_by("-pk")  # By name, the second comes first.
    assert codes(url) == [*([f"{url}room/{room.pk}/"] for room in rooms), []]
    assert codes("") == [[], [], []]


def test_240_rooms_paginate(make_term):
    rooms = [{"id": f"R{n:03}", "capacity": 30} for n in range(240)]
    classes = [klass(f"C{n:03}", meeting(DAYS[n % 2], was=f"R{n:03}")) for n in range(240)]
    instance = awkward() | {"rooms": rooms, "classes": classes}
    edition = editions.draft(make_term(instance))
    week, doors = (export(edition, format).content for format in ("week", "doors"))
    assert lessons_in(week, instance) == lessons_in(doors, instance) == lessons_of(instance)
    assert len(pages(doors)) == 240
    assert all(re.search(DAY, page) for page in pages(week))
    named = Counter(re.findall(r"R\d{3}", " ".join(pages(export(edition, "room-use").content))))
    assert named == {room["id"]: 3 for room in rooms}


@pytest.mark.parametrize("format", ["week", "doors"])
def test_a_pile_of_lessons_and_endless_names_still_fit(make_term, format, monkeypatch):
    # Names that were stored before texts had a limit.
    monkeypatch.setattr(sizes, "TEXT", sizes.TEXT._replace(most=4000))
    pile = [klass(f"P{n:02}", meeting("Mon", weeks=[n + 1], was=LAB), name=LONG) for n in range(40)]
    roomless = [klass(f"Q{n:02}", meeting("Mon"), name="W" * 3000) for n in range(20)]
    odd = klass("Odd", meeting("Tue", "21:15", "22:10", was=LAB), name="数学 🙂 " + "W" * 3000)
    instance = awkward() | {"classes": [*pile, *roomless, odd]}
    content = export(editions.draft(make_term(instance, name="N" * 200)), format).content
    assert lessons_in(content, instance) == lessons_of(instance)
    assert re.findall(r"Q\d\d", " ".join(pages(content))) == [each["id"] for each in roomless]
    assert "?? ?" in " ".join(pages(content))
    assert format == "week" or smallest_type(content) >= 10
    assert_legible(content)


def test_a_facultys_doors_can_be_read_standing(shared):
    problem, _skipped = load(shared / "sheets/uffs", named_slots=UFBA)
    timetable = of_solution(problem, solver.solve(problem, method="const1", polish=False))
    edition = editions.Edition(
        timetable=timetable, name="2024.1", uid=uuid4(), proof={}, public_url="https://example.edu/"
    )
    content = export(edition, "doors").content
    assert smallest_type(content) >= 10
    text = " ".join(pages(content))
    assert not re.search(r"Weeks? \d", text)
    assert "?" not in text
    names = (problem.class_by_id[lesson.klass].name for lesson in timetable.assignments)
    words = Counter(word for name in names for word in re.findall(r"\w+", name))
    assert words["SUPERVISIONADO"] and words <= Counter(re.findall(r"\w+", text))
    assert_legible(content)
    week = " ".join(pages(export(edition, "week").content))
    assert words <= Counter(re.findall(r"\w+", week))

"""A room's sheet. It is read standing, so it takes another page sooner than small type."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from solver.model.times import day_name
from timetabling.exporters.pdf import text
from timetabling.exporters.pdf.paper import FAINT, LEGIBLE, MARGIN, MUTED, RULE, TINT, Paper
from timetabling.exporters.pdf.timeline import Paragraph
from timetabling.services.timetable.lookup import Subject
from timetabling.services.timetable.shown import ShownLesson

_SIZES = (14, 13, 12, 11, LEGIBLE)
_DAY_SIZE = 13
_DAY_HEIGHT = 20
_PAD = 4
_GAP = 4
_QR_SIDE = 72
# With this limit, the tallest card still fits a page.
_MOST_LINES = 26
# A longer one is no word, and may be cut.
_WIDEST_WORD = 170


class _Entry(NamedTuple):
    lesson: ShownLesson
    # What follows the class's id and hours, each with whether it is bold.
    texts: list[tuple[str, bool]]


class _Card(NamedTuple):
    lesson: ShownLesson
    paragraphs: list[Paragraph]
    # The hours are beside the class's id, and not in a paragraph of their own.
    compact: bool

    @property
    def height(self) -> float:
        return sum(paragraph.height for paragraph in self.paragraphs) + 2 * _PAD + _GAP


class _Column(NamedTuple):
    day: int
    left: float
    width: float
    cards: list[_Card]

    def height(self, shift: int | None = None) -> float:
        return sum(x.height for x in self.cards if shift in (None, x.lesson.meeting.shift))


def draw(paper: Paper, room: Subject, days: Sequence[int]) -> None:
    top = _heading(paper, room)
    paper.bookmark(room.name)
    columns, shifts = _arranged(paper, room, days, paper.bottom - top - _DAY_HEIGHT)
    if not room.lessons:
        paper.text(MARGIN + _PAD, top + _DAY_HEIGHT + 10, _("No lessons"), _SIZES[0], grey=MUTED)
    while True:
        columns = [_draw_column(paper, column, top, shifts) for column in columns]
        if not any(column.cards for column in columns):
            return
        top = _heading(paper, room, _("Continued"))


def _heading(paper: Paper, room: Subject, remark: str = "") -> float:
    edition = paper.edition
    capacity = edition.timetable.problem.room_by_id[room.name].capacity
    seats = ngettext("%(count)d seat", "%(count)d seats", capacity) % {"count": capacity}
    detail = paper.detail(remark, room.detail, seats, edition.name)
    if not edition.public_url:
        return paper.page(room.name, detail, size=34)
    top = paper.page(room.name, detail, size=34, spare=_QR_SIDE + 90)
    left = paper.right - _QR_SIDE
    paper.qr_code(left, MARGIN - 6, _QR_SIDE, f"{edition.public_url}room/{room.key}/")
    for index, line in enumerate(text.wrap(_("Scan for the latest timetable"), 70, LEGIBLE)):
        paper.text(left - 10, MARGIN - 6 + index * 12, line, LEGIBLE, grey=MUTED, align=1)
    return max(top, MARGIN + _QR_SIDE + 2)


def _arranged(
    paper: Paper, room: Subject, days: Sequence[int], height: float
) -> tuple[list[_Column], dict[int, float]]:
    """In the largest type that fits, with mornings, afternoons and nights level if they can be.

    The second value is the height of each shift, and is empty if they cannot.
    """
    by_shift = sorted(room.lessons, key=lambda lesson: lesson.meeting.shift)
    lessons = {day: [_entry(paper, x) for x in by_shift if x.meeting.day == day] for day in days}
    used = sorted({lesson.meeting.shift for lesson in room.lessons})
    for size in _SIZES:
        least = [_least_width(day, own, size) for day, own in lessons.items()]
        if size > LEGIBLE and sum(least) > paper.right - MARGIN:
            continue
        columns = _columns(lessons, _evened(least, paper.right - MARGIN), size)
        shifts = {x: max(column.height(x) for column in columns) + _GAP for x in used}
        if sum(shifts.values()) <= height:
            return columns, shifts
    if all(column.height() + _GAP <= height for column in columns):
        return columns, {}
    # A fuller day takes width from the emptier ones, for as long as that may save a page.
    widths = [column.width for column in columns]
    best = columns
    for _step in range(60):
        by_height = sorted(range(len(days)), key=lambda index: columns[index].height())
        giver = next((index for index in by_height if widths[index] - 5 >= least[index]), None)
        if giver is None or _tallest(best) + _GAP <= height:
            break
        widths[giver] -= 5
        widths[by_height[-1]] += 5
        columns = _columns(lessons, widths, LEGIBLE)
        best = min(best, columns, key=_tallest)
    return best, {}


def _tallest(columns: Sequence[_Column]) -> float:
    return max(column.height() for column in columns)


def _entry(paper: Paper, lesson: ShownLesson) -> _Entry:
    klass = lesson.klass
    note = lesson.note_in(paper.edition.calendar, paper.edition.effective)
    every = (klass.name, False), (", ".join(klass.teachers), False), (note, True)
    return _Entry(lesson, [each for each in every if each[0]])


def _least_width(day: int, entries: Sequence[_Entry], size: float) -> float:
    """That in which no word has to be split."""
    words = [text.width(capfirst(day_name(day)), _DAY_SIZE, True)]
    for lesson, rest in entries:
        texts = (lesson.klass.id, True), (lesson.hours, True), *rest
        words += (text.widest_word(each, size, bold) for each, bold in texts)
    return min(max(words), _WIDEST_WORD * size / LEGIBLE) + 2 * _PAD + _GAP + 0.1


def _evened(least: list[float], whole: float) -> list[float]:
    """Widths as equal as can be, and none below its least unless the page is too narrow."""
    if sum(least) > whole:
        return [width * whole / sum(least) for width in least]
    narrow = sorted(least)
    while narrow[-1] > whole / len(narrow):
        whole -= narrow.pop()
    return [max(width, whole / len(narrow)) for width in least]


def _columns(
    lessons: dict[int, list[_Entry]], widths: Sequence[float], size: float
) -> list[_Column]:
    lefts = accumulate(widths, initial=float(MARGIN))
    return [
        _Column(day, left, width, [_card(x, width - 2 * _PAD - _GAP, size) for x in own])
        for (day, own), left, width in zip(lessons.items(), lefts, widths, strict=False)
    ]


def _card(entry: _Entry, room: float, size: float) -> _Card:
    lesson = entry.lesson
    compact = text.width(f"{lesson.klass.id} {lesson.hours}", size, True) + _GAP <= room
    texts = [(lesson.klass.id, True), *[(lesson.hours, True)] * (not compact), *entry.texts]
    most = _MOST_LINES
    while True:
        paragraphs = [
            Paragraph(text.wrap(each, room, size, bold, most), size, bold) for each, bold in texts
        ]
        if sum(len(paragraph.lines) for paragraph in paragraphs) <= _MOST_LINES:
            return _Card(lesson, paragraphs, compact)
        most -= 1


def _draw_column(paper: Paper, column: _Column, top: float, shifts: dict[int, float]) -> _Column:
    """Return it with the cards that did not fit the page."""
    name = capfirst(day_name(column.day))
    paper.text(column.left + _PAD, top, name, _DAY_SIZE, bold=True)
    top += _DAY_HEIGHT
    paper.rule(column.left, top, column.width - _GAP, 0, RULE)
    starts = dict(zip(shifts, accumulate(shifts.values(), initial=top), strict=False))
    for start in list(starts.values())[1:]:
        paper.rule(column.left, start, column.width - _GAP, 0, FAINT)
    top += _GAP
    for index, card in enumerate(column.cards):
        top = max(top, starts.get(card.lesson.meeting.shift, 0) + _GAP)
        left = column.cards[index:]
        is_last_page = top + sum(each.height for each in left) - _GAP <= paper.bottom
        if index and not is_last_page and top + card.height + LEGIBLE > paper.bottom:
            # Translators: under a day of a door sheet, when the rest is on the next page.
            paper.text(column.left + _PAD, top, _("Continues…"), LEGIBLE, grey=MUTED)
            return column._replace(cards=left)
        _draw_card(paper, card, column, top)
        top += card.height
    return column._replace(cards=[])


def _draw_card(paper: Paper, card: _Card, column: _Column, top: float) -> None:
    width = column.width - _GAP
    paper.box(column.left, top, width, card.height - _GAP, fill=TINT, stroke=RULE)
    first, *others = card.paragraphs
    below = first.draw(paper, column.left + _PAD, top + _PAD)
    if card.compact:
        right = column.left + width - _PAD
        paper.text(right, top + _PAD, card.lesson.hours, first.size, bold=True, align=1)
    for paragraph in others:
        below = paragraph.draw(paper, column.left + _PAD, below)

"""Rows of lessons along a clock. A row grows to hold its text, so nothing is hidden or cut."""

from collections.abc import Iterable, Sequence
from itertools import accumulate
from math import ceil
from typing import NamedTuple

from solver.model.times import clock
from timetabling.exporters import lanes
from timetabling.exporters.pdf import text
from timetabling.exporters.pdf.paper import FAINT, MARGIN, MUTED, RULE, TINT, Paper
from timetabling.services.timetable.shown import ShownLesson

HOURS_HEIGHT = 13

_PAD, _GAP = 2.5, 1.5
_SMALLEST, _NARROWEST = 5.5, 0.6
_FEWEST_HOURS = 6
_IDLE = 0.55
# With these limits the tallest card still fits a page.
_MOST_LINES, _TALLEST_ROW = 7, 340


class Paragraph(NamedTuple):
    lines: list[str]
    size: float
    bold: bool
    narrowed: float = 1

    @classmethod
    def within(cls, room: float, words: str, size: float, bold: bool = False) -> "Paragraph":
        size = text.size_for(words, room, size, _SMALLEST, bold)
        # A word too wide even in the smallest type is narrowed sooner than it is split.
        narrowed = text.size_for(words, room, size, size * _NARROWEST, bold) / size
        room /= narrowed
        lines = text.wrap(words, room, size, bold)
        if len(lines) > _MOST_LINES:
            size = _SMALLEST
            lines = text.wrap(words, room, size, bold, 2 * _MOST_LINES)
        return cls(lines, size, bold, narrowed)

    @property
    def height(self) -> float:
        return len(self.lines) * self.size * text.LEADING

    def draw(self, paper: Paper, x: float, top: float) -> float:
        return paper.lines(x, top, self.lines, self.size, self.bold, narrowed=self.narrowed)


class Card(NamedTuple):
    lesson: ShownLesson
    paragraphs: list[Paragraph]

    @property
    def height(self) -> float:
        return sum(paragraph.height for paragraph in self.paragraphs) + 2 * _PAD + _GAP


class TimelineRow(NamedTuple):
    label: Paragraph
    # Each stack is the lanes of lessons that overlap, from the top down.
    stacks: list[list[list[Card]]]
    height: float


def _height(lane: list[Card]) -> float:
    return max(card.height for card in lane)


class Timeline:
    """An hour in which none of the lessons meets is drawn narrow, to leave room for the text."""

    def __init__(self, paper: Paper, lessons: Sequence[ShownLesson], labels: float) -> None:
        self.paper, self.left = paper, MARGIN + labels
        meetings = [lesson.meeting for lesson in lessons]
        busy = {hour for m in meetings for hour in range(m.start // 60, ceil(m.end / 60))}
        first = min(min(busy, default=8), 24 - _FEWEST_HOURS)
        self.hours = range(first, max(max(busy, default=17) + 1, first + _FEWEST_HOURS))
        # The last hour is narrow too if lessons only spill into it.
        last = self.hours[-1] * 60
        if all(m.start < last and m.end <= last + 15 for m in meetings):
            busy.discard(self.hours[-1])
        weights = [1 if hour in busy else _IDLE for hour in self.hours]
        scale = (paper.right - self.left) / sum(weights)
        self._edges = list(accumulate((weight * scale for weight in weights), initial=self.left))

    def x(self, time: int) -> float:
        index, minutes = divmod(time - self.hours.start * 60, 60)
        left = self._edges[index]
        return left + (self._edges[index + 1] - left) * minutes / 60 if minutes else left

    def _card(self, lesson: ShownLesson, size: float) -> Card:
        room = self.x(lesson.meeting.end) - self.x(lesson.meeting.start) - 2 * _PAD - _GAP
        klass = lesson.klass
        when = [each for each in (lesson.hours, lesson.note) if each]
        together = " · ".join(when)
        rest = [klass.name, *([together] if text.width(together, size * 0.9) <= room else when)]
        paragraphs = [Paragraph.within(room, words, size * 0.9) for words in rest if words]
        return Card(lesson, [Paragraph.within(room, klass.id, size, True), *paragraphs])

    def rows(self, name: str, lessons: Iterable[ShownLesson], size: float) -> list[TimelineRow]:
        """One row, unless so many lessons overlap that it would not fit a page."""
        label = Paragraph.within(self.left - MARGIN - 6, name, max(size, 8), True)
        bands: list[list[list[list[Card]]]] = [[]]
        for cluster in lanes.clusters(lessons):
            stacks: list[list[list[Card]]] = []
            for lane in cluster.lanes:
                cards = [self._card(lesson, size) for lesson in lane]
                if not stacks or sum(map(_height, [*stacks[-1], cards])) > _TALLEST_ROW:
                    stacks.append([])
                stacks[-1].append(cards)
            bands += [[] for _ in stacks[len(bands) :]]
            for band, stack in zip(bands, stacks, strict=False):
                band.append(stack)

        def row(band: list[list[list[Card]]]) -> TimelineRow:
            heights = [label.height + 2 * _PAD, *(sum(map(_height, stack)) for stack in band)]
            return TimelineRow(label, band, max(heights) + _GAP)

        return list(map(row, bands))

    def draw_hours(self, top: float) -> float:
        for hour in self.hours:
            self.paper.text(self.x(hour * 60), top + 2, clock(hour * 60), 7, grey=MUTED)
        return top + HOURS_HEIGHT

    def draw(self, row: TimelineRow, top: float) -> float:
        """Return the row's bottom."""
        paper, height = self.paper, row.height
        for edge in self._edges:
            paper.rule(edge, top, 0, height, FAINT)
        for edge in (top, top + height):
            paper.rule(MARGIN, edge, paper.right - MARGIN, 0, RULE)
        row.label.draw(paper, MARGIN, top + (height - row.label.height) / 2)
        for stack in row.stacks:
            spare = (height - _GAP - sum(map(_height, stack))) / len(stack)
            lane_top = top + _GAP
            for lane in stack:
                lane_height = _height(lane) + spare
                for card in lane:
                    self._draw_card(card, lane_top, lane_height - _GAP)
                lane_top += lane_height
        return top + height

    def _draw_card(self, card: Card, top: float, height: float) -> None:
        meeting = card.lesson.meeting
        x = self.x(meeting.start) + _GAP / 2
        width = self.x(meeting.end) - x - _GAP / 2
        self.paper.box(x, top, width, height, fill=TINT, stroke=RULE)
        top += _PAD - 0.5
        for paragraph in card.paragraphs:
            top = paragraph.draw(self.paper, x + _PAD, top)

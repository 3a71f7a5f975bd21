"""The charts of room use, to take to a meeting."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from timetabling.exporters.charts import Bar, Bars, Cell, Charts, Heat
from timetabling.exporters.pdf import text
from timetabling.exporters.pdf.paper import INK, MARGIN, MUTED, TINT, WHITE, Paper
from timetabling.services.publishing.editions import Edition

_LEFT = MARGIN + 118
_LINE, _HEAD, _FIGURE = 12.5, 46, 62
_SIZE = 8
# The grey of each level of a heat map.
_SHADES = (0.975, 0.9, 0.8, 0.66, 0.4, 0.18)


def write(edition: Edition) -> bytes:
    paper, charts = Paper(edition, landscape=False), Charts(edition.timetable)

    def page() -> float:
        return paper.page(_("Room use"), edition.title + " · " + _("An average week"), size=22)

    top = first_top = page()
    top = _figures(paper, charts.figures, top)
    for chart in (*charts.overall(), *charts.of_rooms(charts.rooms)):
        labels = [text.wrap(name, _LEFT - MARGIN - 6, _SIZE, most=4) for name, _row in chart.rows]
        heights = [max(_LINE, len(lines) * _SIZE * text.LEADING + 3) for lines in labels]
        # A short chart is kept on one page. A long one would leave most of a page blank.
        short = _HEAD + sum(heights) <= (paper.bottom - first_top) / 3
        if top + _HEAD + sum(heights if short else heights[:5]) > paper.bottom:
            top = page()
        top = _head(paper, chart, top)
        step = (paper.right - _LEFT) / max(len(chart.columns), 1)
        rows: Sequence[tuple[str, Sequence[Bar | Cell]]] = chart.rows
        for (_name, marks), lines, height in zip(rows, labels, heights, strict=True):
            if top + height > paper.bottom:
                top = _head(paper, chart, page())
            paper.lines(MARGIN, top + 1.5, lines, _SIZE)
            for index, mark in enumerate(marks):
                if isinstance(mark, Bar):
                    _bar(paper, mark, _LEFT + index * step, top, step, index == chart.shortage)
                else:
                    _cell(paper, mark, _LEFT + index * step, top, step, height)
            top += height
        top += 8
    return paper.finish()


def _figures(paper: Paper, figures: list[tuple[str, str]], top: float) -> float:
    step = (paper.right - MARGIN + 6) / len(figures)
    for index, (name, value) in enumerate(figures):
        left = MARGIN + index * step
        paper.box(left, top, step - 6, 52, fill=TINT)
        paper.text(left + 8, top + 5, value, 18, bold=True)
        paper.lines(left + 8, top + 29, text.wrap(name, step - 18, _SIZE), _SIZE, grey=MUTED)
    return top + 58


def _head(paper: Paper, chart: Bars | Heat, top: float) -> float:
    paper.text(MARGIN, top + 5, chart.title, 12, bold=True)
    paper.text(MARGIN, top + 20, chart.note, _SIZE, grey=MUTED)
    align = 0.5 if isinstance(chart, Heat) else 0
    for index, column in enumerate(chart.columns):
        x = _LEFT + (index + align) * (paper.right - _LEFT) / len(chart.columns)
        paper.text(x, top + 35, column, _SIZE, grey=MUTED, align=align)
    return top + _HEAD


def _bar(paper: Paper, bar: Bar, x: float, top: float, step: float, shortage: bool) -> None:
    track = step - _FIGURE
    paper.box(x, top + 2, track, _LINE - 4, fill=TINT)
    paper.box(x, top + 2, track * bar.length, _LINE - 4, fill=INK if shortage else 0.45)
    paper.text(x + track + 4, top + 1.5, bar.text, _SIZE)


def _cell(paper: Paper, cell: Cell, x: float, top: float, step: float, height: float) -> None:
    shade = _SHADES[cell.level]
    paper.box(x + 0.5, top + 0.5, step - 1, height - 1, fill=shade)
    grey = WHITE if shade < 0.5 else INK
    paper.text(x + step / 2, top + height / 2 - 4.7, cell.text, 7.5, grey=grey, align=0.5)

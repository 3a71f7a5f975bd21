"""Pages with a heading and a footer. Distances are points from the top left corner."""

import io
from collections.abc import Sequence

import segno
from django.utils import formats
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from reportlab.lib.pagesizes import A4
from reportlab.pdfgen.canvas import Canvas

from timetabling.exporters.pdf import text as type_
from timetabling.services.publishing.editions import Edition

MARGIN = 30
# The least type that can be read standing at a door.
LEGIBLE = 10
# Greys, from 0 (black) to 1 (white).
INK, MUTED, RULE, FAINT, TINT, WHITE = 0.0, 0.3, 0.55, 0.82, 0.94, 1.0


class Paper:
    def __init__(self, edition: Edition, *, landscape: bool) -> None:
        self.edition = edition
        self.width, self.height = A4[::-1] if landscape else A4
        self.right, self.bottom = self.width - MARGIN, self.height - MARGIN - 10
        self._file = io.BytesIO()
        self._canvas = Canvas(
            self._file,
            (self.width, self.height),
            initialFontName=type_.font(False).fontName,
            lang=get_language(),
        )
        self._canvas.setTitle(f"{edition.title} · {edition.label}")
        self._canvas.setAuthor(edition.unit)
        self._canvas.setCreator("Ensala")
        self._pages = 0

    def page(self, heading: str, detail: str, *, size: float = 17, spare: float = 0) -> float:
        """Start a page and return where its body starts. `spare` stays free at the top right."""
        if self._pages:
            self._canvas.showPage()
        self._pages += 1
        self._footer()
        right = self.right - spare
        if self.edition.number is None:
            mark = self.edition.label.upper()
            width = type_.width(mark, 12, True) + 16
            right -= width
            self.box(right, MARGIN, width, 20, stroke=INK, weight=1.5)
            self.text(right + 8, MARGIN + 2.5, mark, 12, bold=True)
        room = right - MARGIN - 10
        fitted = max(min(size, (room - 1) / (type_.width(heading, 1, True) or 1)), size / 2)
        top = self.lines(
            MARGIN, MARGIN - 4, type_.wrap(heading, room, fitted, True, 3), fitted, True
        )
        return self.lines(MARGIN, top + 2, type_.wrap(detail, room, 10, most=2), 10, grey=MUTED) + 8

    def detail(self, *facts: str) -> str:
        """The line under a heading, which ends with the dates on which the edition holds."""
        parts = list(facts)
        if dates := self.edition.timetable.problem.term:
            start = min(max(dates.start, self.edition.effective), dates.end)
            first, last = (formats.date_format(day) for day in (start, dates.end))
            parts.append(f"{first} – {last}")
        return " · ".join(filter(None, parts))

    def _footer(self) -> None:
        top = self.bottom + 8
        left = type_.wrap(self.edition.title, self.width / 2, LEGIBLE, most=1)
        self.lines(MARGIN, top, left, LEGIBLE, grey=MUTED)
        page = _("Page %(number)d") % {"number": self._pages}
        self.text(self.right, top, f"{self.edition.stamp} · {page}", LEGIBLE, grey=MUTED, align=1)

    def bookmark(self, title: str) -> None:
        key = f"{self._pages} {title}"
        self._canvas.bookmarkPage(key)
        self._canvas.addOutlineEntry(title, key)

    def text(
        self,
        x: float,
        top: float,
        text: str,
        size: float,
        *,
        bold: bool = False,
        grey: float = INK,
        align: float = 0,
    ) -> None:
        """`align` is the share of the text that lies left of `x`."""
        self.lines(x - align * type_.width(text, size, bold), top, [text], size, bold, grey)

    def lines(
        self,
        x: float,
        top: float,
        lines: Sequence[str],
        size: float,
        bold: bool = False,
        grey: float = INK,
        *,
        narrowed: float = 1,
    ) -> float:
        """Return where the next line would start. `narrowed` scales the width of the letters."""
        block = self._canvas.beginText(x, self.height - top - size * 0.93)
        block.setFont(type_.font(bold).fontName, size, size * type_.LEADING)
        block.setFillGray(grey)
        block.setHorizScale(100 * narrowed)
        for line in lines:
            block.textLine(type_.printable(line))
        block.setHorizScale(100)
        self._canvas.drawText(block)
        return top + len(lines) * size * type_.LEADING

    def box(
        self,
        x: float,
        top: float,
        width: float,
        height: float,
        *,
        fill: float | None = None,
        stroke: float | None = None,
        weight: float = 0.5,
    ) -> None:
        if fill is not None:
            self._canvas.setFillGray(fill)
        if stroke is not None:
            self._canvas.setStrokeGray(stroke)
            self._canvas.setLineWidth(weight)
        bottom = self.height - top - height
        self._canvas.rect(x, bottom, width, height, int(stroke is not None), int(fill is not None))

    def rule(self, x: float, top: float, width: float, height: float, grey: float) -> None:
        self._canvas.setStrokeGray(grey)
        self._canvas.setLineWidth(0.5)
        self._canvas.line(x, self.height - top, x + width, self.height - top - height)

    def qr_code(self, x: float, top: float, side: float, url: str) -> None:
        """It is a link too, for whoever reads the file on a screen."""
        matrix = segno.make_qr(url, error="m").matrix
        step, shape = side / len(matrix), self._canvas.beginPath()
        for row, modules in enumerate(matrix):
            column = 0
            for run in bytes(modules).split(b"\0"):
                if run:
                    bottom = self.height - top - (row + 1) * step
                    shape.rect(x + column * step, bottom, len(run) * step, step)
                column += len(run) + 1
        self._canvas.setFillGray(INK)
        self._canvas.drawPath(shape, stroke=0, fill=1)
        self._canvas.linkURL(url, (x, self.height - top - side, x + side, self.height - top))

    def finish(self) -> bytes:
        self._canvas.save()
        return self._file.getvalue()

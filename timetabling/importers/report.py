"""What an import tells about itself."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from solver import InputError
from solver.model.problem import Problem
from timetabling.notation.presets import NamedSlot

# An "error" stops the import. A "skipped" row is left out, and the rest goes on.
Severity = Literal["error", "skipped"]


@dataclass(frozen=True)
class Fault:
    """A file, row or cell that cannot be used. Rows are numbered as a spreadsheet shows them."""

    severity: Severity
    sheet: str
    cause: str
    row: int | None = None
    column: str = ""
    value: str = ""
    # The whole row, in the order of its sheet's headers.
    cells: Sequence[str] = field(default=(), compare=False)

    @property
    def place(self) -> str:
        parts = [self.sheet]
        if self.row is not None:
            parts.append(_("row %(row)d") % {"row": self.row})
        if self.column:
            parts.append(_("column “%(column)s”") % {"column": shown(self.column)})
        if self.value:
            parts.append(_("value “%(value)s”") % {"value": shown(self.value)})
        return ", ".join(filter(None, parts))

    def __str__(self) -> str:
        return str(InputError(self.place, self.cause))


@dataclass(frozen=True)
class Question:
    """`options` maps each answer to its label. `answer` is None while the import waits for one."""

    key: str
    text: str
    options: Mapping[str, str]
    answer: str | None
    assumed: bool
    # The rows that raise the question, below their headers.
    rows: Sequence[Sequence[str]] = ()

    @property
    def label(self) -> str:
        """Of its answer. A question with no options takes a typed one."""
        return self.options.get(self.answer or "", self.answer or "")


@dataclass
class SheetReport:
    """`columns` maps every header to its field, or to "" when it is ignored.

    A row is imported when it starts a class or room, merged when it adds to one, and skipped
    otherwise. Titles, blank rows and headers are not counted as read.
    """

    name: str
    role: str = ""
    header_row: int | None = None
    headers: list[str] = field(default_factory=list)
    columns: dict[str, str] = field(default_factory=dict)
    sample: list[tuple[int, list[str]]] = field(default_factory=list)
    read: int = 0
    imported: int = 0
    merged: int = 0
    skipped: int = 0
    # Its rows were made from the drawn sheets of its file.
    from_grid: bool = False

    @property
    def ignored(self) -> list[str]:
        return [header for header, name in self.columns.items() if not name]


@dataclass(frozen=True)
class Reading:
    """`problem` also holds the rooms that the term had and the files do not mention.

    `class_fields` and `room_fields` have the id of each class and room that the files hold, with
    the attributes that they state; a later import can leave the others as a person set them.
    "all_lessons" stands for an empty cell in a column of lessons.
    """

    problem: Problem
    class_fields: Mapping[str, frozenset[str]]
    room_fields: Mapping[str, frozenset[str]]
    warnings: tuple[str, ...] = ()
    # The term's own, or the table that the person picked when asked.
    named_slots: tuple[NamedSlot, ...] = ()
    is_instance: bool = False
    # For an id that the importer numbered, such as `MAT1 (2)`, the code in the sheet.
    codes: Mapping[str, str] = field(default_factory=dict)


@dataclass
class Survey:
    """All that was found. With errors, `reading` holds the sound rows, or is None."""

    sheets: list[SheetReport] = field(default_factory=list)
    questions: dict[str, Question] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    reading: Reading | None = None

    @property
    def errors(self) -> list[Fault]:
        return [fault for fault in self.faults if fault.severity == "error"]

    def warnings(self) -> list[str]:
        """Every assumption, notice, ignored column and skipped row, as sentences."""
        lines = [
            _("%(question)s Assumed: %(answer)s.")
            % {"question": question.text, "answer": question.label}
            for question in self.questions.values()
            if question.assumed and question.answer
        ]
        lines += self.notices
        for sheet in self.sheets:
            if not sheet.role:
                lines.append(_("%(sheet)s was not read.") % {"sheet": sheet.name})
            elif sheet.ignored:
                text = ngettext(
                    "%(sheet)s: ignored the column %(columns)s.",
                    "%(sheet)s: ignored the columns %(columns)s.",
                    len(sheet.ignored),
                )
                lines.append(text % {"sheet": sheet.name, "columns": quoted(sheet.ignored, 40)})
        skipped = (fault for fault in self.faults if fault.severity == "skipped")
        return lines + [_("Skipped %(fault)s") % {"fault": fault} for fault in skipped]


def shown(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= 80 else text[:79] + "…"


def quoted(texts: Iterable[str], most: int = 8) -> str:
    items = list(texts)
    return ", ".join([f"“{shown(text)}”" for text in items[:most]] + ["…"] * (len(items) > most))

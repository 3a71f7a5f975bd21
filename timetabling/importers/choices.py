"""What an import is given: the files, and what the person decided about them."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

from solver import read_instance, write_instance
from solver.model.problem import Problem, Room, Term
from timetabling.notation.presets import NamedSlot

CLASSES = "classes"
ROOMS = "rooms"
TERM = "term"
GRID = "grid"


class Upload(NamedTuple):
    """`role` says what the file is meant to hold, for when its headers do not."""

    name: str
    content: bytes
    role: str = ""


@dataclass(frozen=True, kw_only=True)
class Choices:
    """Whatever is left out is guessed. Sheets go by the names that a survey gives them."""

    # What the term already has.
    named_slots: tuple[NamedSlot, ...] = ()
    days: tuple[int, ...] = ()
    term: Term | None = None
    rooms: tuple[Room, ...] = ()
    trust_was: bool = False
    # Sheet to "classes", "rooms", "term", "grid" or "" (unused).
    roles: dict[str, str] = field(default_factory=dict)
    header_rows: dict[str, int] = field(default_factory=dict)
    # Role or sheet, then header, to field or "" (ignored). Absent headers do no harm, so a
    # mapping kept by role can be offered again next term.
    columns: dict[str, dict[str, str]] = field(default_factory=dict)
    # A question's key to one of its options.
    answers: dict[str, str] = field(default_factory=dict)
    # Answers given to other files: assumed where they fit, and passed over where they do not.
    usual_answers: dict[str, str] = field(default_factory=dict)
    # Sheet, row number as text, then header, to the value that replaces the cell.
    corrections: dict[str, dict[str, dict[str, str]]] = field(default_factory=dict)
    skipped: dict[str, list[int]] = field(default_factory=dict)
    skip_errors: bool = False

    def to_json(self) -> dict[str, Any]:
        data: dict[str, Any] = dict(
            vars(self), named_slots=[list(slot) for slot in self.named_slots]
        )
        known = Problem(classes=(), **{name: data.pop(name) for name in ("days", "term", "rooms")})
        return data | {"known": write_instance(known)}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        """The inverse of `to_json`."""
        fields: dict[str, Any] = data | {
            "named_slots": tuple(NamedSlot(*slot) for slot in data["named_slots"])
        }
        known = read_instance(fields.pop("known"))
        return cls(**fields, days=known.days, term=known.term, rooms=known.rooms)

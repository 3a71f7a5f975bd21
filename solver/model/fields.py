"""The plain fields of a class, a room and an instance.

Formats, checks, forms, the API, import, export, history and the fingerprint all read these
tables. Ids, meetings and closures have shapes of their own, and are not here.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from typing import Any

from solver.i18n import gettext as _

LARGEST = 1_000_000
MOST_OVERFILL = 1000


class Kind(Enum):
    TEXT = "a str"
    COUNT = "an int from 0"
    FLAG = "a bool"
    NAMES = "a tuple of texts, in their order"
    TAGS = "a frozenset of texts"
    ROOMS = "a frozenset of room ids"
    DAYS = "a frozenset of days"
    CRITERIA = "a tuple of criteria's names, in their order"


_TYPES: dict[Kind, type] = {
    Kind.TEXT: str,
    Kind.COUNT: int,
    Kind.FLAG: bool,
    Kind.NAMES: tuple,
    Kind.TAGS: frozenset,
    Kind.ROOMS: frozenset,
    Kind.DAYS: frozenset,
    Kind.CRITERIA: tuple,
}


@dataclass(frozen=True)
class Field:
    """`label` and `help` are functions, so that each reader gets their own language."""

    name: str
    kind: Kind
    label: Callable[[], str]
    help: Callable[[], str] = str
    # What people head its column with, best first. The label must be here in each language.
    headers: str = ""
    required: bool = False
    # Left out, it is None, which is not the same as 0 or empty. Of options, only a count may be.
    nullable: bool = False
    # The main figure's bound does not depend on it, so that editing it keeps that proof.
    soft: bool = False
    least: int = 0
    most: int = LARGEST
    # The room's field that it is compared with, and whose spelling it takes when typed otherwise.
    spelt_as: str = ""

    @cached_property
    def many(self) -> bool:
        return self.kind not in (Kind.TEXT, Kind.COUNT, Kind.FLAG)

    @cached_property
    def default(self) -> Any:
        return None if self.nullable else self._type()

    @cached_property
    def _type(self) -> type:
        return _TYPES[self.kind]

    def freeze(self, plain: Any) -> Any:
        """The value as a problem holds it, from a list, a text, a number or None."""
        return self.default if plain is None else self._type(plain)

    def plain(self, value: Any) -> Any:
        """The value as JSON can hold it. Equal values give equal lists."""
        if value is None or not self.many:
            return value
        return list(value) if self._type is tuple else sorted(value)


# Pages and sheets give each of these a place of its own.
_CLASS_BASICS = (
    Field("name", Kind.TEXT, lambda: _("Name"), soft=True),
    Field("teachers", Kind.NAMES, lambda: _("Teachers"), soft=True),
    Field("students", Kind.COUNT, lambda: _("Students"), required=True),
    Field("lessons", Kind.COUNT, lambda: _("Lessons")),
    Field("needs", Kind.TAGS, lambda: _("Needs"), spelt_as="features"),
    Field("rooms", Kind.ROOMS, lambda: _("Allowed rooms"), nullable=True),
)
# These are read, shown and written by their kind alone. A class's new field goes here.
CLASS_OPTIONS = (
    Field(
        "tier",
        Kind.COUNT,
        lambda: _("Tier"),
        help=lambda: _(
            "Tier 1 is served first, then 2, even if fewer lessons fit in all. Empty is last."
        ),
        headers="tier, ordem de atendimento, faixa de atendimento, orden de atención",
        nullable=True,
        least=1,
    ),
    Field(
        "priority",
        Kind.COUNT,
        lambda: _("Priority"),
        help=lambda: _(
            "Breaks ties: a higher number wins only where as many lessons, and as many classes,"
            " get a room. To serve a class first, give it a tier."
        ),
        headers="priority, prioridade, prioridad",
        soft=True,
    ),
    Field(
        "every_week",
        Kind.FLAG,
        lambda: _("Never takes turns"),
        help=lambda: _("Its lessons are held every week, or not at all."),
        headers="never takes turns, every week, nunca reveza, sem revezamento, sin turnos",
    ),
    Field(
        "preferred_rooms",
        Kind.ROOMS,
        lambda: _("Preferred rooms"),
        headers="preferred rooms, salas preferidas, aulas preferidas",
        soft=True,
    ),
    Field(
        "preferred_days",
        Kind.DAYS,
        lambda: _("Preferred days"),
        headers="preferred days, dias preferidos",
        soft=True,
    ),
    Field(
        "cohorts",
        Kind.NAMES,
        lambda: _("Cohorts"),
        help=lambda: _("The students who take it together, such as Nursing 3."),
        headers="cohorts, cohort, curso e fase, cursos e fases, coortes, coorte, cohortes, cohorte",
        soft=True,
    ),
    Field(
        "preferred_buildings",
        Kind.TAGS,
        lambda: _("Preferred buildings"),
        headers="preferred buildings, preferred building, prédios preferidos, prédio preferido,"
        " blocos preferidos, bloco preferido, edificios preferidos, edificio preferido",
        soft=True,
        spelt_as="building",
    ),
    Field(
        "wishes",
        Kind.TAGS,
        lambda: _("Wishes"),
        help=lambda: _("Features that it would like, but can do without."),
        headers="wishes, recursos desejáveis, desejáveis, desejos, recursos deseables",
        soft=True,
        spelt_as="features",
    ),
    Field(
        "software",
        Kind.TAGS,
        lambda: _("Software to install"),
        help=lambda: _("For the technicians' list. It rules no room out."),
        headers="software to install, software a instalar, softwares a instalar",
        soft=True,
        spelt_as="features",
    ),
    Field(
        "notes",
        Kind.TEXT,
        lambda: _("Notes"),
        help=lambda: _("For those who plan. Public pages never show them."),
        headers="notes, anotações, anotação",
        soft=True,
    ),
)
CLASS_FIELDS = (*_CLASS_BASICS, *CLASS_OPTIONS)

_ROOM_BASICS = (
    Field("capacity", Kind.COUNT, lambda: _("Seats"), required=True),
    Field("building", Kind.TEXT, lambda: _("Building"), soft=True),
    Field("features", Kind.TAGS, lambda: _("Features")),
)
# A room's new field goes here: a text, a count, a flag, names or tags.
ROOM_OPTIONS = (
    Field(
        "cost",
        Kind.COUNT,
        lambda: _("Cost per lesson"),
        help=lambda: _("Points, not money. A room that costs more is spared when another will do."),
        headers="cost per lesson, custo por aula, cost, custo, costo, coste",
        soft=True,
    ),
)
ROOM_FIELDS = (*_ROOM_BASICS, *ROOM_OPTIONS)

INSTANCE_FIELDS = (
    Field(
        "overfill_percent",
        Kind.COUNT,
        lambda: _("Overfill allowed (%)"),
        help=lambda: _("With 10, a room of 30 seats may take 33 students when nothing else fits."),
        headers="overfill, lotação extra",
        most=MOST_OVERFILL,
    ),
    Field(
        "spare_percent",
        Kind.COUNT,
        lambda: _("Spare seats wanted (%)"),
        help=lambda: _("With 10, a class of 30 would rather have a room of 33 seats."),
        headers="spare seats wanted, folga de lugares desejada",
        soft=True,
        most=MOST_OVERFILL,
    ),
    Field(
        "trust_was",
        Kind.FLAG,
        lambda: _("Trust the current rooms"),
        help=lambda: _(
            "A lesson may keep the room that it was imported with, whatever its seats and features."
        ),
        headers="trust the current rooms, confiar nas salas atuais",
    ),
    Field(
        "criteria_order",
        Kind.CRITERIA,
        lambda: _("What matters most"),
        headers="what matters most, o que importa mais",
        soft=True,
    ),
)


def frozen(fields: Iterable[Field], plain: Mapping[str, Any]) -> dict[str, Any]:
    """Those of the fields that `plain` has, as a problem holds them."""
    return {field.name: field.freeze(plain[field.name]) for field in fields if field.name in plain}


def plain_values(fields: Iterable[Field], thing: object) -> dict[str, Any]:
    return {field.name: field.plain(getattr(thing, field.name)) for field in fields}


def stated(fields: Iterable[Field], thing: object) -> dict[str, Any]:
    """Those of the thing's values that are not their field's default."""
    values = ((field, getattr(thing, field.name)) for field in fields)
    return {field.name: value for field, value in values if value != field.default}

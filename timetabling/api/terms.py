"""Terms and their settings."""

from collections.abc import Sequence

from django.db.models import QuerySet
from django.urls import path
from django.utils.translation import gettext as _
from rest_framework import serializers

from solver import InputError
from solver.io.formats import Json
from solver.model import problem as plain
from solver.model.fields import INSTANCE_FIELDS, frozen
from timetabling.api import base
from timetabling.api.fields import Body, Choice, Clock, Date, Day, Many, Text, WithOptions
from timetabling.api.versions import Versioned, versioned
from timetabling.models import Role, Slot, Term
from timetabling.notation.presets import PRESETS, NamedSlot
from timetabling.services.catalog import terms
from timetabling.services.timetable import snapshots

# The instance format nests the dates under `term`; here they are the term's own fields.
_FIELD_OF = {"term": "end", "term.timezone": "timezone"}
_PARTS = ("days", "slots", "special_days")


class SlotSerializer(Body):
    code = Text(allow_blank=True, default="", max_length=Slot._meta.get_field("code").max_length)
    start = Clock()
    end = Clock()


class TermSerializer(WithOptions, Body):
    """`preset` stands for that table's `slots`. Dates are optional, but come as a pair."""

    key = serializers.IntegerField(read_only=True)
    name = Text(max_length=Term._meta.get_field("name").max_length)
    days = Many(child=Day(), required=False)
    slots = Many(child=SlotSerializer(), default=list)
    preset = Choice(list(PRESETS), write_only=True, required=False)
    start = Date(allow_null=True, default=None)
    end = Date(allow_null=True, default=None)
    timezone = Text(allow_null=True, default=None)
    holidays = Many(child=Date(), default=list)
    keep = Choice(
        ["weeks", "dates"],
        write_only=True,
        default="weeks",
        help_text="What meetings and closures of some weeks keep when `start` changes.",
    )
    option_fields = INSTANCE_FIELDS


def _slots(data: Json) -> Sequence[NamedSlot]:
    if "preset" not in data:
        return [NamedSlot(**slot) for slot in data["slots"]]
    if data["slots"]:
        raise InputError("preset", _("Give either slots or a preset, not both."))
    return PRESETS[data["preset"]]


def _dates(data: Json) -> plain.Term | None:
    if not any(data[name] for name in ("start", "end", "timezone", "holidays")):
        return None
    for name in ("start", "end"):
        if data[name] is None:
            raise InputError(name, _("A term with dates needs its first and last day."))
    holidays = tuple(sorted(set(data["holidays"])))
    return plain.Term(
        start=data["start"], end=data["end"], timezone=data["timezone"], holidays=holidays
    )


class _Terms(base.InUnit):
    serializer_class = TermSerializer
    delete_role = Role.ADMINISTRATOR

    def get_queryset(self) -> QuerySet[Term]:
        return self.access.terms()

    def describe(self, rows: Sequence[Term]) -> list[Json]:
        stored = Term.objects.of(self.access.unit).prefetch_related(*_PARTS)
        fresh = stored.in_bulk([row.pk for row in rows])
        return [
            vars(term)
            | {
                "key": term.pk,
                "days": [day.weekday for day in term.days.all()],
                "slots": term.slots.all(),
                "timezone": term.timezone or None,
                "holidays": dates.holidays if (dates := snapshots.dates(term)) else (),
            }
            for term in (fresh[row.pk] for row in rows)
        ]

    def store(self, data: Json, row: Term | None) -> Term:
        settings = terms.Settings(
            name=data["name"],
            days=data.get("days", terms.WEEKDAYS),
            slots=_slots(data),
            dates=_dates(data),
            options=frozen(INSTANCE_FIELDS, data),
        )
        try:
            if row is None:
                return terms.create(self.access, settings)
            terms.change(self.access, row, settings, keep_dates=data["keep"] == "dates")
        except InputError as error:
            raise InputError(_FIELD_OF.get(error.place, error.place), error.cause) from None
        return row


class TermList(_Terms, base.Collection):
    """The unit's terms, newest first. A new term uses all of the unit's rooms."""


@versioned
class TermItem(Versioned, _Terms, base.InTerm, base.Item):
    """One term's settings."""

    def get_object(self) -> Term:
        return self.term

    def patched(self, current: Json, patch: Json) -> Json:
        return current | ({"slots": []} if "preset" in patch else {}) | patch

    def remove(self, row: Term) -> None:
        terms.delete(self.access, row)


urlpatterns = [
    path(base.UNIT + "terms/", TermList.as_view(), name="terms"),
    path(base.TERM, TermItem.as_view(), name="term"),
]

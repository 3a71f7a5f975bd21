"""Form fields that read what people type in spreadsheets' notation."""

from collections.abc import Callable, Iterator
from math import ceil
from typing import Any, TypeVar

from django import forms
from django.forms.models import ModelChoiceIterator
from django.forms.utils import flatatt
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.text import capfirst

from solver import InputError
from solver.model.fields import LARGEST, Field, Kind
from solver.model.times import DAYS, MIDNIGHT, clock, day_name
from timetabling.notation.cells import by_name, read_list, write_list
from timetabling.notation.clocks import read_time

T = TypeVar("T")
_LETTERS_A_LINE = 42
_MOST_LINES = 6


def reading(read: Callable[..., T], *arguments: object) -> T:
    """Call a reader, turning its refusal into the error of the field being cleaned."""
    try:
        return read(*arguments)
    except InputError as error:
        raise forms.ValidationError(capfirst(error.cause)) from None


def show_whole(bound: forms.BoundField) -> None:
    """A schedule that is too long for one line gets several."""
    if (lines := ceil(len(bound.value() or "") / _LETTERS_A_LINE)) > 1:
        bound.field.widget = forms.Textarea({"rows": min(lines, _MOST_LINES)})


class CountField(forms.IntegerField):
    def __init__(self, max_value: int = LARGEST, **options: Any) -> None:
        super().__init__(min_value=0, max_value=max_value, **options)


class ListField(forms.CharField):
    """Items between commas."""

    def __init__(self, **options: Any) -> None:
        super().__init__(required=False, **options)

    def prepare_value(self, value: Any) -> str:
        if isinstance(value, str):
            return value
        items = value or ()
        return write_list(items) if any("," in item for item in items) else ", ".join(items)

    def clean(self, value: Any) -> tuple[str, ...]:
        return read_list(super().clean(value))


class DaysField(forms.TypedMultipleChoiceField):
    widget = forms.CheckboxSelectMultiple

    def __init__(self, **options: Any) -> None:
        super().__init__(choices=_days, coerce=int, **options)


class RoomsField(forms.MultipleChoiceField):
    widget = forms.CheckboxSelectMultiple

    def __init__(self, **options: Any) -> None:
        super().__init__(required=False, **options)


def by_kind(field: Field) -> forms.Field:
    """`Field.plain` gives its initial value, and `Field.freeze` takes its cleaned one."""
    words: dict[str, Any] = {"label": field.label(), "help_text": field.help()}
    match field.kind:
        case Kind.TEXT:
            return forms.CharField(required=False, **words)
        case Kind.COUNT:
            return CountField(field.most, required=False, **words)
        case Kind.FLAG:
            return forms.BooleanField(required=False, **words)
        case Kind.NAMES | Kind.TAGS | Kind.CRITERIA:
            return ListField(**words)
        case Kind.ROOMS:
            return RoomsField(**words)
        case Kind.DAYS:
            return DaysField(required=False, **words)


def _days() -> list[tuple[int, str]]:
    return [(day, capfirst(day_name(day))) for day in range(len(DAYS))]


class DateField(forms.DateField):
    def __init__(self, **options: Any) -> None:
        super().__init__(widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"), **options)


class ClockField(forms.CharField):
    """Minutes after midnight, or None. If it `ends` a period, 00:00 is the end of the day."""

    def __init__(self, *, ends: bool = False, **options: Any) -> None:
        super().__init__(widget=forms.TextInput({"type": "time"}), **options)
        self._ends = ends

    def prepare_value(self, value: Any) -> Any:
        return clock(value % MIDNIGHT) if isinstance(value, int) else value

    def clean(self, value: Any) -> int | None:
        if not (text := super().clean(value)):
            return None
        time = reading(read_time, text)
        return MIDNIGHT if self._ends and not time else time


class _ByName(ModelChoiceIterator):
    def __iter__(self) -> Iterator[Any]:
        if self.field.empty_label is not None:
            yield "", self.field.empty_label
        yield from map(self.choice, sorted(self.queryset, key=by_name))


class NamedChoiceField(forms.ModelChoiceField):
    """Offers rooms or units in the order of their names."""

    iterator = _ByName

    def __init__(self, *arguments: Any, empty_label: Any = "", **options: Any) -> None:
        super().__init__(*arguments, empty_label=empty_label, **options)


class LongSelect(forms.Select):
    """Django renders two templates for each option: a tenth of a second for the time zones."""

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        rows = ((key, " selected" * (key == value), label) for key, label in self.choices)
        options = format_html_join("", '<option value="{}"{}>{}</option>', rows)
        attributes = flatatt(self.build_attrs(self.attrs, attrs) | {"name": name})
        return format_html("<select{}>{}</select>", attributes, options)

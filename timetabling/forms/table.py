"""What the table's script sends."""

import json
from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext

from solver import InputError
from timetabling.services.base import sizes
from timetabling.services.catalog.class_table import TypedRow
from timetabling.services.catalog.class_text import BASIC_COLUMNS, COLUMNS, TOLD_COLUMNS

_LARGEST_KEY = 2**62


def _cells(value: Any) -> dict[str, str]:
    if not all(column in COLUMNS and isinstance(text, str) for column, text in value.items()):
        raise ValueError
    return dict(value)


def _key(value: Any) -> int | None:
    if value is None or (isinstance(value, int) and 0 < value < _LARGEST_KEY):
        return value
    raise ValueError


def sort_in(query: Mapping[str, Any]) -> str:
    """A column, after a minus if it goes backwards. One that cannot be read sorts by id."""
    sort = str(query.get("sort", ""))
    return sort if sort.removeprefix("-") in COLUMNS | TOLD_COLUMNS else "id"


class CellsForm(forms.Form):
    """`rows` is JSON. With `text`, they are the rows that it is pasted over, from `column` on."""

    rows = forms.CharField()
    since = forms.IntegerField(min_value=0, max_value=_LARGEST_KEY)
    revive = forms.BooleanField(required=False)
    text = forms.CharField(required=False, strip=False)
    column = forms.ChoiceField(required=False, choices=COLUMNS.items())
    # The columns that the page has, between spaces.
    shown = forms.CharField(required=False)
    # How many of the last rows are on other pages.
    unseen = forms.IntegerField(required=False, min_value=0)

    def clean_shown(self) -> list[str]:
        named = self.cleaned_data["shown"].split() or [*BASIC_COLUMNS, "room"]
        return [column for column in (*COLUMNS, "room") if column in named]

    def clean_rows(self) -> list[TypedRow]:
        try:
            sizes.check_json(self.cleaned_data["rows"].encode(errors="replace"))
        except InputError as error:
            raise forms.ValidationError(error.cause) from None
        try:
            return [
                TypedRow(
                    _key(row["key"]), _cells(row.get("typed", {})), _cells(row.get("seen", {}))
                )
                for row in json.loads(self.cleaned_data["rows"])
            ]
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
            raise forms.ValidationError(gettext("The page is out of date. Reload it.")) from None

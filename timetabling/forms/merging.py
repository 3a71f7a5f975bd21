"""A form that saves only what its user changed, and tells them what someone else did meanwhile."""

import json
from collections.abc import Mapping
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext as _

from solver.model.fields import Field
from timetabling.forms.fields import by_kind
from timetabling.services.catalog.class_text import tidy
from timetabling.services.history import concurrent_edits

Shown = str | list[str]


class MergingForm(forms.Form):
    """`initial` is the thing as it is now, or None for a new one. Call `settle` when built.

    The page carries what it showed in `base`. After validation, `cleaned_data` of an existing
    thing holds only the fields that this user changed.
    """

    base = forms.CharField(widget=forms.HiddenInput, required=False)
    option_fields: tuple[Field, ...] = ()

    def __init__(self, data: QueryDict | None, initial: dict[str, Any] | None) -> None:
        super().__init__(None if data is None else data.copy(), initial=initial)
        self.fields.update({field.name: by_kind(field) for field in self.option_fields})
        self._exists = initial is not None
        self._now = {
            name: self._shown(name, field.prepare_value(self.initial.get(name)))
            for name, field in self.fields.items()
            if name != "base"
        }
        self._warnings: list[tuple[str | None, str]] = []
        self.news: list[str] = []
        seen = read_base(data)
        self.merge = concurrent_edits.Merge([], [], [])
        if self.is_bound and self._exists:
            mine = {name: self._shown(name, self[name].data) for name in self._now}
            base = {name: seen["shown"].get(name, self._now[name]) for name in self._now}
            self.merge = concurrent_edits.merge(base, mine, self._now)
            for name in self.merge.theirs:
                if name not in self.merge.clashing:
                    self._put(name, self._now[name])
                elif (both := self.combine(name, base[name], mine[name])) is not None:
                    self._put(name, both)
                    self.merge.clashing.remove(name)

    def options(self) -> list[forms.BoundField]:
        return [self[field.name] for field in self.option_fields]

    def combine(self, name: str, base: Any, mine: Any) -> str | None:
        """A value that holds both people's changes to one field, where there is such a thing."""
        return None

    def settle(self, since: int, authors: Mapping[str, str], deleter: str = "") -> None:
        """Word what others did, and make the present the base of the next try."""
        for name in self.merge.theirs:
            text = concurrent_edits.told(authors[name], self[name].label, self._readable(name))
            if name in self.merge.clashing:
                self._warnings.append(
                    (name, text + " " + _("Save again to replace it with yours."))
                )
            else:
                self.news.append(text)
        if deleter and not read_base(self.data)["warned"]:
            text = _(
                "%(who)s deleted this meanwhile. Save again to bring it back with your changes."
            )
            self._warnings.append((None, text % {"who": deleter}))
        base = json.dumps({"since": since, "shown": self._now, "warned": bool(deleter)})
        self.initial["base"] = base
        if self.is_bound:
            self._put("base", base)

    def clean(self) -> None:
        self.cleaned_data.pop("base", None)
        if self._exists:
            for name in self._now.keys() - set(self.merge.mine):
                self.errors.pop(name, None)
                self.cleaned_data.pop(name, None)
        for field, text in self._warnings:
            self.add_error(field, text)

    def _put(self, name: str, value: Shown) -> None:
        assert isinstance(self.data, QueryDict)
        self.data.setlist(name, value if isinstance(value, list) else [value])

    def _shown(self, name: str, value: Any) -> Shown:
        """The value as a browser would hand it back."""
        field = self.fields[name]
        if isinstance(field, forms.MultipleChoiceField):
            return sorted(map(str, value or ()))
        if isinstance(field, forms.BooleanField):
            return "on" if value else ""
        text = "" if value is None else str(value)
        if isinstance(field.widget, forms.Textarea):
            return "\n".join(map(tidy, text.strip().splitlines()))
        return tidy(text)

    def _readable(self, name: str) -> str:
        value, field = self._now[name], self.fields[name]
        if isinstance(value, list):
            labels = {str(key): str(label) for key, label in getattr(field, "choices", ())}
            return ", ".join(labels.get(item, item) for item in value)
        return _("yes") if isinstance(field, forms.BooleanField) and value else value


def read_base(data: Mapping[str, Any] | None) -> dict[str, Any]:
    """What the page showed. A request without it is taken to have seen the present."""
    try:
        base = json.loads((data or {}).get("base", ""))
        since = min(max(int(base["since"]), 0), 2**62)
        return {"since": since, "shown": dict(base["shown"]), "warned": bool(base["warned"])}
    except (ValueError, KeyError, TypeError, OverflowError, RecursionError):
        return {"since": 0, "shown": {}, "warned": False}

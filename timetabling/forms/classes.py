from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from solver.problem import Class, Meeting
from solver.times import Period
from timetabling.forms.fields import CountField, DaysField, ListField, reading
from timetabling.models import Term
from timetabling.notation.schedule import read_schedule, write_schedule
from timetabling.services import problems
from timetabling.services.codes import LONGEST


class ClassForm(forms.Form):
    id = forms.CharField(label=_("Class"), max_length=LONGEST, help_text=_("Such as MATA37-T01."))
    name = forms.CharField(label=_("Name"), required=False)
    teachers = ListField(label=_("Teachers"))
    students = CountField(label=_("Students"))
    meetings = forms.CharField(
        label=_("Meetings"),
        help_text=_("A code such as 35T34, or days and times such as Mon/Wed 08:50-10:40."),
    )
    lessons = CountField(
        label=_("Meetings that need a lab"),
        required=False,
        help_text=_("Ensala picks which. Leave it empty for all of them."),
    )
    needs = ListField(label=_("Needs"), help_text=_("Features of the room, between commas."))
    restricted = forms.BooleanField(label=_("Only the rooms ticked below"), required=False)
    rooms = forms.MultipleChoiceField(
        label=_("Allowed rooms"), required=False, widget=forms.CheckboxSelectMultiple
    )
    priority = CountField(
        label=_("Priority"),
        required=False,
        help_text=_("When not everything fits, a higher number is served first."),
    )
    preferred_rooms = forms.MultipleChoiceField(
        label=_("Preferred rooms"), required=False, widget=forms.CheckboxSelectMultiple
    )
    preferred_days = DaysField(label=_("Preferred days"), required=False)

    def __init__(self, data: Any, term: Term, klass: Class | None) -> None:
        self._slots, self._dates = problems.named_slots(term), problems.dates(term)
        self._meetings = klass.meetings if klass else ()
        super().__init__(data, initial=self._initial(klass) if klass else None)
        choices = [(room.id, room.id) for room in problems.rooms(term).values()]
        for name in ("rooms", "preferred_rooms"):
            self.fields[name].choices = choices  # type: ignore[attr-defined]

    def _initial(self, klass: Class) -> dict[str, Any]:
        plain = ("id", "name", "teachers", "students", "lessons", "priority")
        sets = ("needs", "rooms", "preferred_rooms", "preferred_days")
        return {
            **{name: getattr(klass, name) for name in plain},
            **{name: sorted(getattr(klass, name) or ()) for name in sets},
            "meetings": write_schedule(klass.meetings, self._slots),
            "restricted": klass.rooms is not None,
        }

    def clean_meetings(self) -> tuple[Period, ...]:
        text = self.cleaned_data["meetings"]
        if text == self.initial.get("meetings"):
            return self._meetings
        return reading(read_schedule, text, self._slots, self._dates)

    def clean(self) -> None:
        meetings, lessons = self.cleaned_data.get("meetings"), self.cleaned_data.get("lessons")
        if meetings is not None and lessons is not None and lessons > len(meetings):
            cause = gettext("That is more than the class's number of meetings, %(count)d.")
            self.add_error("lessons", cause % {"count": len(meetings)})

    def klass(self) -> Class:
        data = self.cleaned_data
        meetings = tuple(Meeting(p.day, p.start, p.end, p.weeks) for p in data["meetings"])
        return Class(
            id=data["id"],
            name=data["name"],
            teachers=data["teachers"],
            students=data["students"],
            meetings=meetings,
            lessons=len(meetings) if data["lessons"] is None else data["lessons"],
            needs=frozenset(data["needs"]),
            rooms=frozenset(data["rooms"]) if data["restricted"] or data["rooms"] else None,
            priority=data["priority"] or 0,
            preferred_rooms=frozenset(data["preferred_rooms"]),
            preferred_days=frozenset(data["preferred_days"]),
        )

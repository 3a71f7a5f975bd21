"""Two people editing one thing: what each changed, who the other was, and what they deleted."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from timetabling.models import Action, Change, Meeting, Role, Term, Unit
from timetabling.services.base.access import Access
from timetabling.services.history import edits

_REVIVED = {
    "class": Action.CLASS_REVIVED,
    "room": Action.ROOM_REVIVED,
}
# The rows that hang from a thing: their model, their link to it, and the field that they make up.
_PARTS = {
    "class": {"meeting": ("klass_id", "meetings")},
    "room": {"closure": ("room_id", "closed"), "termroom": ("room_id", "")},
    "term": {"slot": ("term_id", "slots"), "day": ("term_id", "days")},
    "booking": {"bookingdate": ("booking_id", "dates")},
}
_FIELD_OF = {"code": "id", "room_id": "room"}


class Thing(NamedTuple):
    """`model` is class, room, term or booking."""

    model: str
    key: int


class Merge(NamedTuple):
    """The fields that I changed, that they changed, and that both changed in different ways."""

    mine: list[str]
    theirs: list[str]
    clashing: list[str]


def merge(base: Mapping[str, Any], mine: Mapping[str, Any], now: Mapping[str, Any]) -> Merge:
    """`base` is what I was shown. Where it is silent, nobody is taken to have changed the field."""
    base = {**now, **base}
    changed = [name for name in mine if base[name] != mine[name] != now[name]]
    theirs = [name for name in now if base[name] != now[name] != mine.get(name)]
    return Merge(changed, theirs, [name for name in changed if name in theirs])


def author(change: Change | None) -> str:
    return str(change.user) if change and change.user else _("Someone")


def _after(unit: Unit, since: int) -> Iterator[Change]:
    return Change.objects.of(unit).filter(pk__gt=since).select_related("user").iterator(20)


def authors(unit: Unit, thing: Thing, fields: Sequence[str], since: int) -> dict[str, str]:
    """Who last changed each of the fields, among the changes after the one with key `since`."""
    found: dict[str, Change] = {}
    own = Meeting.objects.of(unit).filter(klass=thing.key)
    classes = dict(own.values_list("pk", "klass")) if thing.model == "class" else {}
    for change in _after(unit, since):
        for key, field in _touched(change, thing.model, classes):
            if key == thing.key:
                found.setdefault(field, change)
        if found.keys() >= set(fields):
            break
    return {field: author(found.get(field)) for field in fields}


def by_others(access: Access, term: Term, since: int) -> dict[tuple[int, str], str]:
    """Who changed a class's field after the change `since`, unless I have changed it again."""
    later = Change.objects.of(access.unit).filter(pk__gt=since)
    if not later.exclude(user=access.user).exists():
        return {}
    meetings = Meeting.objects.of(access.unit).filter(klass__term=term)
    classes = dict(meetings.values_list("pk", "klass"))
    last: dict[tuple[int, str], Change] = {}
    for change in _after(access.unit, since):
        last = dict.fromkeys(_touched(change, "class", classes), change) | last
    return {cell: author(change) for cell, change in last.items() if change.user != access.user}


def _touched(change: Change, kind: str, classes: Mapping[int, int]) -> Iterator[tuple[int, str]]:
    """The key and field of each thing of that kind. `classes` has each meeting's class."""
    for model, key, before, after in change.rows:
        values = before or after
        if model == kind:
            yield from ((key, _FIELD_OF.get(name, name)) for name in values)
        elif model in _PARTS[kind]:
            link, field = _PARTS[kind][model]
            if owner := values.get(link) or (model == "meeting" and classes.get(key)):
                yield owner, field


def revive(access: Access, term: Term, thing: Thing, since: int) -> Change | None:
    """Bring back a class or room deleted after `since`, alone, and return its deletion."""
    for change in _after(access.unit, since):
        gone = [row for row in change.rows if row[3] is None]
        own = next((row for row in gone if (row[0], row[1]) == thing), None)
        if own is None or own[2].get("term_id", term.pk) != term.pk:
            continue
        links = {model: link for model, (link, _field) in _PARTS[thing.model].items()}
        is_class = thing.model == "class"
        parts = [row for row in gone if is_class and row[2].get("joint_id") == thing.key]
        owners = {thing.key, *(row[1] for row in parts)}
        parts += [row for row in gone if row[2].get(links.get(row[0])) in owners]
        # A room's lessons may have been placed elsewhere since; a class's cannot have been.
        meetings = {row[1] for row in parts if row[0] == "meeting"}
        rooms = set(term.term_rooms.values_list("room", flat=True))
        placed = [row for row in gone if row[0] == "placement" and row[1] in meetings]
        parts += [row for row in placed if row[2]["room_id"] in rooms]
        role = Role.ADMINISTRATOR if thing.model == "room" else Role.COORDINATOR
        with edits.edit(access, term, _REVIVED[thing.model], own[2]["code"], role=role) as edit:
            edits.reverse(edit, term, change, [own, *parts])
        return change
    return None


def told(who: str, label: object, value: str) -> str:
    if not value:
        return _("%(who)s emptied “%(field)s” meanwhile.") % {"who": who, "field": label}
    text = _("%(who)s changed “%(field)s” to “%(value)s” meanwhile.")
    return text % {"who": who, "field": label, "value": value}

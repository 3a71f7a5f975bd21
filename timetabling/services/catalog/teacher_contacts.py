"""Teachers' e-mail addresses. History keeps none, so that erasing one leaves no copy."""

import re
from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from solver import InputError
from timetabling.models import Action, Questionnaire, Role, Teacher
from timetabling.services.base.access import Access
from timetabling.services.catalog.teachers import Directory
from timetabling.services.history import audit, edits
from timetabling.services.people import outbox

_BETWEEN_WORDS = re.compile(r'([\s,;<>"]+)')


class Pasted(NamedTuple):
    stored: int
    unread: list[str]


@transaction.atomic
def set_email(access: Access, teacher: Teacher, email: str) -> None:
    """An empty one erases the address. What has not gone out follows a new one; the rest goes."""
    directory = _locked(access)
    person = directory.person(teacher.pk)
    if _store(directory, {person: _checked(email)}):
        action = Action.ADDRESS_SET if email.strip() else Action.ADDRESS_ERASED
        audit.record(access, action, person.name)


@transaction.atomic
def paste(access: Access, text: str) -> Pasted:
    """Store the address on each line that also names a teacher, and give back the other lines."""
    directory = _locked(access)
    found: dict[Teacher, str] = {}
    unread = []
    for line in filter(str.strip, text.splitlines()):
        email = next((word for word in _BETWEEN_WORDS.split(line) if "@" in word), "")
        teacher = directory.find(line.replace(email, "").strip(' \t,;<>"'))
        if teacher is None or not email or not _is_address(email):
            unread.append(line)
        elif found.setdefault(teacher, email) != email:
            raise InputError("lines", _("%(name)s has two addresses here.") % {"name": teacher})
    if changed := _store(directory, found):
        audit.record(access, Action.ADDRESSES_SET, changed)
    return Pasted(len(found), unread)


def _locked(access: Access) -> Directory:
    access.require(Role.COORDINATOR)
    edits.lock(access.unit)
    return Directory(access.unit)


def _is_address(text: str) -> bool:
    try:
        Teacher._meta.get_field("email").clean(text, None)
    except ValidationError:
        return False
    return True


def _checked(email: str) -> str:
    if not _is_address(email.strip()):
        raise InputError("email", _("“%(text)s” is not an e-mail address.") % {"text": email[:80]})
    return email.strip()


def _store(directory: Directory, addresses: Mapping[Teacher, str]) -> int:
    """Returns how many changed. Those merged into a teacher give up their own addresses."""
    changed = {teacher.pk: email for teacher, email in addresses.items() if email != teacher.email}
    everyone = list(Teacher.objects.of(directory.unit))
    rows = [x for x in everyone if directory.person(x.pk).pk in changed]
    given_up = {row.email.lower() for row in rows}
    for row in rows:
        row.email = changed.get(row.pk, "")
    Teacher.unscoped.bulk_update(rows, ["email"], batch_size=200)
    _move_messages(directory, rows, changed)
    # Two teachers can share an address, and the other's messages must still go out.
    for email in given_up - {"", *(row.email.lower() for row in everyone)}:
        outbox.erase(directory.unit, to=email)
    return len(changed)


def _move_messages(directory: Directory, rows: list[Teacher], changed: Mapping[int, str]) -> None:
    """A mistyped or missing address must not cost a teacher an invitation or a notice."""
    asked = Questionnaire.objects.of(directory.unit).select_related("round")
    owners = {x.topic: x.pk for x in rows} | {x.topic: x.teacher_id for x in asked}
    every = outbox.of_unit(directory.unit)
    topics = defaultdict(list)
    for topic in owners.keys() & every.values_list("topic", flat=True):
        topics[directory.person(owners[topic]).pk].append(topic)
    for key in topics.keys() & changed.keys():
        own = every.filter(topic__in=topics[key])
        if changed[key]:
            outbox.readdress(own, changed[key])
        own.exclude(to__iexact=changed[key]).exclude(to="").delete()

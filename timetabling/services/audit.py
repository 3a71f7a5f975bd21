"""A unit's audit log."""

from timetabling.models.audit import Event
from timetabling.services.access import Access


def record(access: Access, action: str, subject: object = "") -> None:
    """`action` is marked with gettext_noop and may hold %(subject)s. Edits record themselves."""
    Event.unscoped.create(unit=access.unit, user=access.user, action=action, subject=str(subject))

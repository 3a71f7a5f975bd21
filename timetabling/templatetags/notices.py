"""A reminder of the people who are waiting to hear from a unit."""

from django import template

from timetabling.models import Message
from timetabling.services.notices import sending
from timetabling.services.room_requests import progress
from timetabling.views.base import Request

register = template.Library()


def _writes_to_people(request: Request) -> bool:
    return request.access.can_edit and sending.has_addresses(request.access.unit)


@register.inclusion_tag("notices/_asking_due.html")
def notices_due(request: Request) -> dict[str, object]:
    """It arrives after the page, so put it in a heading, where it pushes nothing down."""
    return {"term": request.term} if _writes_to_people(request) else {}


@register.inclusion_tag("notices/_reminder.html")
def people_waiting(request: Request) -> dict[str, object]:
    unit = request.access.unit
    if not _writes_to_people(request):
        return {}
    failed = Message.objects.of(unit).filter(state=Message.State.FAILED).count()
    return {"term": request.term, "waiting": progress.count_waiting(unit), "failed": failed}

"""A reminder of the people who are waiting to hear from a unit."""

from django import template

from timetabling.models import Message
from timetabling.services.notices import sending
from timetabling.services.room_requests import progress
from timetabling.views.base import Request

register = template.Library()


@register.inclusion_tag("notices/_reminder.html")
def people_waiting(request: Request) -> dict[str, object]:
    unit = request.access.unit
    if not request.access.can_edit or not sending.has_addresses(unit):
        return {}
    failed = Message.objects.of(unit).filter(state=Message.State.FAILED).count()
    return {"term": request.term, "waiting": progress.count_waiting(unit), "failed": failed}

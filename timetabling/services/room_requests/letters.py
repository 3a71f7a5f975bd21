"""The mail about a request. Nobody has vouched for its address, so none has the requester's words.

That leaves out the name, the activity, the remark and the needs.
"""

from django.conf import settings
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _

from timetabling.models import Message, RequestPage, Role, RoomRequest
from timetabling.services.base import rates, site
from timetabling.services.people import outbox, private_links
from timetabling.services.room_requests import page, progress
from timetabling.services.room_requests.progress import Progress

# Coordinators are told of waiting requests once in each such span, however many come.
QUIET_SECONDS = 3600


def link(request: RoomRequest) -> str:
    return private_links.address("own-request", request)


def received(request: RoomRequest) -> None:
    """Without a mail server the requester has the link already: it is the page they are on."""
    if settings.SENDS_MAIL:
        subject = _("%(unit)s has your request for a room") % {"unit": request.unit}
        _post(request, subject, "received", {"need": progress.need_of(request)})


def answered(now: Progress) -> None:
    request = now.request
    with translation.override(request.language):
        if request.state == RoomRequest.State.APPROVED:
            subject = _("%(unit)s approved your request for a room")
        else:
            subject = _("%(unit)s refused your request for a room")
        skipped = sorted(day for day in now.need.dates.difference(now.held) if day >= now.today)
        context = {"now": now, "need": now.need, "skipped": skipped}
        _post(request, subject % {"unit": request.unit}, "answered", context)


def _post(request: RoomRequest, subject: str, template: str, context: dict[str, object]) -> None:
    if request.email:
        message = outbox.compose(
            to=request.email,
            name=request.name,
            subject=subject,
            template=f"room_requests/{template}.txt",
            context=context | {"asked": request},
            link=link(request),
            topic=request.topic,
        )
        outbox.post(request.unit, [message])


def alert(asking: RequestPage) -> None:
    """Tell the coordinators that a request waits."""
    unit = asking.unit
    if not settings.SENDS_MAIL or not (term := page.term_on(unit)):
        return
    if rates.count(f"alerts:{unit.pk}", 1, QUIET_SECONDS):
        return
    members = unit.memberships.exclude(role=Role.VIEWER).filter(user__is_active=True)
    with translation.override(asking.language):
        messages: list[Message] = [
            outbox.compose(
                to=member.user.email,
                name=str(member.user),
                subject=_("A request for a room is waiting in %(unit)s") % {"unit": unit},
                template="room_requests/waiting.txt",
                context={"unit": unit},
                link=site.url(reverse("room-requests", args=[term.pk])),
                topic="requests",
            )
            for member in members.exclude(user__email="").select_related("user")
        ]
    outbox.post(unit, messages)

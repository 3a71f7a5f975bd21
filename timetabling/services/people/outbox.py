"""A unit's messages. They are stored with the change that they tell of, and sent afterwards."""

from collections.abc import Iterable, Mapping

from django.conf import settings
from django.db.models import Q, QuerySet
from django.db.models.functions import Now
from django.template.loader import render_to_string
from django.utils import timezone

from timetabling.models import Message, Role, Unit
from timetabling.services.base.access import Access

State = Message.State
UNSENT = (State.FAILED, State.BY_HAND)


def _queued() -> str:
    return State.WAITING if settings.SENDS_MAIL else State.BY_HAND


def compose(
    *,
    to: str,
    name: str,
    subject: str,
    template: str,
    context: Mapping[str, object],
    link: str = "",
    topic: str = "",
) -> Message:
    """Worded in the active language and not stored, so that it can be previewed."""
    return Message(
        to=to,
        name=name,
        subject=" ".join(subject.split()),
        body=render_to_string(template, {**context, "link": link}).strip() + "\n",
        link=link,
        topic=topic,
        state=_queued() if to else State.BY_HAND,
    )


def post(unit: Unit, messages: Iterable[Message]) -> list[Message]:
    """A worker finds them at its next beat, once the caller's transaction is committed."""
    messages, now = list(messages), timezone.now()
    for message in messages:
        # One moment for all, so that a list of the newest first keeps them in their order.
        message.unit, message.created = unit, now
    return Message.unscoped.bulk_create(messages)


def of_unit(unit: Unit, topic: str = "") -> QuerySet[Message]:
    """The topic "round:7" takes in "round:7:teacher:3", but not "round:70"."""
    every = Message.objects.of(unit)
    return every.filter(Q(topic=topic) | Q(topic__startswith=f"{topic}:")) if topic else every


def send_again(access: Access, messages: QuerySet[Message]) -> int:
    """Queue those of them that were not sent and have an address. Returns how many."""
    access.require(Role.COORDINATOR)
    unsent = messages.filter(unit=access.unit, state__in=UNSENT).exclude(to="")
    return unsent.update(state=_queued(), attempts=0, error="", touched=Now())


def mark_passed_on(access: Access, messages: QuerySet[Message]) -> int:
    access.require(Role.COORDINATOR)
    unsent = messages.filter(unit=access.unit, state__in=UNSENT)
    return unsent.update(state=State.PASSED_ON, error="", touched=Now())


def readdress(messages: QuerySet[Message], to: str) -> None:
    """Point those that have not gone out at another address.

    What failed is queued again. What was there to copy may be old by now, and waits for a person.
    """
    messages.filter(state=State.FAILED).update(state=_queued(), attempts=0, error="", touched=Now())
    messages.filter(state__in=(State.WAITING, State.BY_HAND)).update(to=to)


def erase(unit: Unit, *, topic: str = "", to: str = "") -> None:
    """Delete the messages on a topic, and those to an address, sent or not."""
    if topic:
        of_unit(unit, topic).delete()
    if to:
        of_unit(unit).filter(to__iexact=to).delete()

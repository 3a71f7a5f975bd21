"""The worker's side of the outbox. The database says what is due; the broker only wakes it."""

import logging
import smtplib
import time
from contextlib import suppress

from django.conf import settings
from django.core.mail import get_connection
from django.core.mail.backends.base import BaseEmailBackend
from django.db.models import F, QuerySet
from django.db.models.functions import Now
from django.utils.encoding import force_str

from timetabling.models import Message
from timetabling.services.base import broker
from timetabling.services.people import mail

log = logging.getLogger(__name__)

State = Message.State
TASK = "timetabling.deliver"
# Then the process goes back to runs, and the next beat asks again.
TURN_SECONDS = 10
MOST_ATTEMPTS = 3
_LONGEST_ERROR = 300


def _in(state: str) -> QuerySet[Message]:
    return Message.unscoped.filter(state=state)


def dispatch() -> None:
    """Ask for a process if messages wait and none is sending."""
    if _in(State.SENDING).exists():
        _recover()
    elif _in(State.WAITING).exists():
        try:
            broker.send(TASK, expires=settings.SILENCE.total_seconds())
        except broker.ERRORS:
            log.warning("The outbox could not reach the broker; it will try again")


def _recover() -> None:
    """A worker died with these in hand. One may arrive twice, which is better than never."""
    lost = _in(State.SENDING).filter(touched__lt=Now() - 2 * settings.SILENCE)
    lost.filter(attempts__gte=MOST_ATTEMPTS).update(state=State.FAILED, touched=Now())
    lost.update(state=State.WAITING)


def deliver() -> None:
    """Send what waits, over one connection."""
    if not settings.SENDS_MAIL:
        _in(State.WAITING).update(state=State.BY_HAND, touched=Now())
        return
    ends = time.monotonic() + TURN_SECONDS
    server = get_connection()
    try:
        while time.monotonic() < ends and (message := _claim()):
            _send(message, server)
    finally:
        _hang_up(server)


def _claim() -> Message | None:
    while message := _in(State.WAITING).order_by("pk").first():
        row = _in(State.WAITING).filter(pk=message.pk)
        if row.update(state=State.SENDING, attempts=F("attempts") + 1, touched=Now()):
            return message
    return None


def _send(message: Message, server: BaseEmailBackend) -> None:
    row = Message.unscoped.filter(pk=message.pk)
    try:
        server.open()
    except (OSError, ValueError) as error:
        # Each of the others would wait as long to learn the same.
        _fail(row | _in(State.WAITING), error, server)
        return
    try:
        letter = mail.letter(message.to, message.subject, message.body, message.reply_to)
        server.send_messages([letter])
    except (OSError, ValueError) as error:
        _fail(row, error, server)
    else:
        row.update(state=State.SENT, error="", touched=Now())


def _fail(rows: QuerySet[Message], error: Exception, server: BaseEmailBackend) -> None:
    # Only its kind, since the server's words may quote an address.
    log.error("The mail server did not take a message: %s", type(error).__name__)
    cause = _words(error).replace("\0", "")[:_LONGEST_ERROR]
    rows.update(state=State.FAILED, error=cause, touched=Now())
    _hang_up(server)


def _words(error: Exception) -> str:
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        error = smtplib.SMTPResponseException(*next(iter(error.recipients.values())))
    if isinstance(error, smtplib.SMTPResponseException):
        return f"{error.smtp_code} {force_str(error.smtp_error, errors='replace')}"
    return str(error) or type(error).__name__


def _hang_up(server: BaseEmailBackend) -> None:
    with suppress(OSError):
        server.close()

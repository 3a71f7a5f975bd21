"""Mail, as plain text. What someone is waiting for goes at once; the rest is the outbox's."""

import logging

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.mail import EmailMessage
from django.core.validators import validate_email
from django.template.loader import render_to_string

from timetabling.models import User

log = logging.getLogger(__name__)


def reply_address(user: User) -> str:
    """Empty if it has none that a header can hold, since that would fail the whole message."""
    try:
        validate_email(user.email)
    except ValidationError:
        return ""
    return user.email


def letter(to: str, subject: str, body: str, reply_to: str = "") -> EmailMessage:
    # The header keeps out-of-office replies from coming back.
    headers = {"Auto-Submitted": "auto-generated"}
    replies = [reply_to] if reply_to else []
    return EmailMessage(
        " ".join(subject.split()), body, None, [to], headers=headers, reply_to=replies
    )


def send(to: str, subject: str, template: str, context: dict[str, object]) -> bool:
    """False if there is no mail server, or it did not take the message."""
    if not settings.SENDS_MAIL:
        return False
    try:
        letter(to, subject, render_to_string(template, context)).send()
    except (OSError, ValueError) as error:
        log.error("The mail server did not take a message: %s", error)
        return False
    return True

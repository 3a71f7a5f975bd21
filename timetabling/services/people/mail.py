"""The few messages that Ensala sends, as plain text."""

import logging

from django.conf import settings
from django.core.mail import send_mail
from django.template.loader import render_to_string

log = logging.getLogger(__name__)


def send(to: str, subject: str, template: str, context: dict[str, object]) -> bool:
    """False if there is no mail server, or it did not take the message."""
    if not settings.SENDS_MAIL:
        return False
    try:
        send_mail(" ".join(subject.split()), render_to_string(template, context), None, [to])
    except (OSError, ValueError) as error:
        log.error("The mail server did not take a message: %s", error)
        return False
    return True

"""The address at which people open this Ensala, for links that are written outside a request."""

from pathlib import Path

from django.conf import settings

from timetabling.environment import LOOPBACK

HOST = "127.0.0.1"
DEFAULT_PORT = 8000


def record() -> Path:
    return Path(settings.DATA) / "address"


def last_url() -> str:
    """The address of the server that runs on this data, or that last did."""
    recorded = record().read_text().strip() if record().exists() else ""
    return recorded or f"http://{HOST}:{DEFAULT_PORT}"


def url(path: str = "") -> str:
    hosted = settings.HOSTED_URL
    return f"{hosted.geturl() if hosted else last_url()}{path}"


def only_here() -> bool:
    """No other computer can open its links."""
    return not settings.HOSTED_URL or settings.HOSTED_URL.hostname in LOOPBACK

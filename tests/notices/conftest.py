import re

import pytest
from django.test import Client
from django.urls import reverse

from tests.agenda.conftest import publish, term, today
from tests.api.conftest import api
from tests.mail_server import MailServer
from timetabling.models import RoomRequest
from timetabling.services.room_requests import answering, page, progress

__all__ = ["api", "publish", "term", "today"]

# A Monday, when the term's lessons leave only Lab 3 free.
WISH = {"date": "2027-03-08", "start": "08:00", "end": "10:00", "seats": 12}
WHO = {"activity": "Thesis defence", "name": "Rui Lima", "email": "rui@example.org"}


@pytest.fixture
def mail_server(settings):
    """A real one, to which this process sends."""
    with MailServer() as server:
        settings.SENDS_MAIL = True
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", server.port
        yield server


@pytest.fixture
def stranger():
    return Client()


@pytest.fixture
def desk(access, term):
    """The path of the unit's open request page."""
    opened = page.save(access, page.Settings(open=True, notice_days=2, horizon_days=120))
    return reverse("ask-for-a-room", args=[opened.token])


@pytest.fixture
def send(stranger, desk):
    """Fills the page in as a browser would, and returns the response."""

    def call(**instead):
        form = stranger.get(desk, WISH).text
        once = re.search(r'name="once" value="(\w+)"', form)[1]
        return stranger.post(desk, WISH | WHO | {"once": once} | instead)

    return call


@pytest.fixture
def ask(send):
    def call(**instead):
        response = send(**instead)
        assert response.status_code == 302, response.text
        return RoomRequest.unscoped.get(token=response.url.split("/")[2])

    return call


@pytest.fixture
def approve(access):
    def call(request, room, **options):
        request.refresh_from_db()
        seen = progress.version(request)
        change = answering.approve(access, request, seen=seen, room=room, title="Talk", **options)
        request.refresh_from_db()
        return change

    return call

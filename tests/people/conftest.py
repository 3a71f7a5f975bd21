import html
import re

import pytest
from django.test import Client

from timetabling.services.people import accounts

PASSWORD = "mango river lantern"


def browser_of(user):
    client = Client()
    client.force_login(user)
    return client


def signed_in_as(client):
    """The key of whoever the client is, or None."""
    response = client.get("/account/")
    return response.context["user"].pk if response.status_code == 200 else None


def secret_in(response):
    return html.unescape(re.search(r'<input readonly value="([^"]+)"', response.text)[1])


def new_password(password=PASSWORD):
    return {"password1": password, "password2": password}


@pytest.fixture
def bia(db):
    return accounts.create("Bia", "Bia@example.org", PASSWORD)


@pytest.fixture
def with_mail(settings):
    settings.SENDS_MAIL = True

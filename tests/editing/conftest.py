import json
from html.parser import HTMLParser

import pytest
from django.test import Client
from django.urls import reverse

from timetabling.services.history import edits


class OpenForm(HTMLParser):
    """A page's inputs as a browser would send them, to be saved later."""

    def __init__(self, client, url):
        super().__init__()
        self.client, self.url = client, url
        self._show(client.get(url))

    def _show(self, response):
        self.response, self.values, self._open = response, {}, None
        self.feed(response.text)

    def handle_starttag(self, tag, attributes):
        found = dict(attributes)
        name = found.get("name")
        if tag in ("select", "textarea"):
            self._open = name
            self.values[name] = [""]
        elif tag == "option" and "selected" in found:
            self.values[self._open] = [found["value"]]
        elif tag == "input" and name and (found["type"] != "checkbox" or "checked" in found):
            blank = "on" if found["type"] == "checkbox" else ""
            self.values.setdefault(name, []).append(found.get("value", blank).replace("\n", ""))

    def handle_data(self, text):
        if self._open and self.lasttag == "textarea":
            # As in a browser, the line break after the tag is no part of the text.
            self.values[self._open] = [text.removeprefix("\n").replace("\n", "\r\n")]

    def handle_endtag(self, tag):
        if tag == "textarea":
            self._open = None

    def save(self, **changes):
        """The errors by field; the page that answers takes this one's place."""
        self._show(self.client.post(self.url, self.values | changes, follow=True))
        if self.response.redirect_chain:
            return {}
        return {name: " ".join(e) for name, e in self.response.context["form"].errors.items()}


@pytest.fixture
def bia(member):
    """A second administrator, with a client of her own."""
    client = Client()
    client.access = member("administrator", "bia")
    client.force_login(client.access.user)
    return client


@pytest.fixture
def open_form():
    return lambda client, route, *keys: OpenForm(client, reverse(route, args=keys))


@pytest.fixture
def send(signed_in):
    """Posts to the table's script routes."""

    def post(term, rows, route="save-cells", **fields):
        data = {"rows": json.dumps(rows), "since": edits.latest(term.unit)} | fields
        return signed_in.post(reverse(route, args=[term.pk]), data).json()

    return post

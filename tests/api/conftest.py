import json
from types import SimpleNamespace

import pytest
from django.test import Client
from django.urls import reverse

from timetabling.api import urls

CORE = ("units", "rooms", "terms", "classes", "instances", "timetable", "runs")


def routes():
    """The routes of the core resources. The others are tested with their features."""
    modules = [f"timetabling.api.{name}" for name in CORE]
    return [route for route in urls.urlpatterns if route.callback.__module__ in modules]


class Api:
    def __init__(self, user=None, **options):
        self.client = Client(**options)
        if user:
            self.client.force_login(user)

    def send(self, method, url, body=None):
        raw = body if isinstance(body, bytes) else "" if body is None else json.dumps(body)
        return self.client.generic(method, url, raw, "application/json")

    def __call__(self, method, url, body=None, status=200):
        response = self.send(method, url, body)
        assert response.status_code == status, response.content
        return response.json() if response.content else None

    def refused(self, method, url, body=None, status=400):
        """The errors, as causes by field."""
        return {e["field"]: e["cause"] for e in self(method, url, body, status)["errors"]}


@pytest.fixture
def api(access):
    return Api(access.user)


@pytest.fixture
def at(solved):
    """Every route's address in the solved term, by name: `at.term_room`."""
    room, run = solved.unit.rooms.get(code="Big").pk, solved.runs.get().pk
    keys = {"room": room, "term-room": room, "class": solved.classes.get(code="A").pk}
    found = {}
    for route in routes():
        known = {"unit": solved.unit_id, "term": solved.pk, "key": keys.get(route.name, run)}
        arguments = {name: known[name] for name in route.pattern.converters}
        name = "klass" if route.name == "class" else route.name.replace("-", "_")
        found[name] = reverse(f"api:{route.name}", kwargs=arguments)
    return SimpleNamespace(**found)

import json
import re
from dataclasses import dataclass, field
from datetime import UTC, datetime
from http.cookies import SimpleCookie
from urllib.parse import urlencode

import pytest
from django.apps import apps
from django.conf import settings
from django.contrib.messages import get_messages
from django.db import connection, transaction
from django.test import Client
from django.utils import translation
from django.utils.html import escape

from tests.access.campus import build
from tests.access.routes import AsJson, filled
from timetabling.models.cache import CacheEntry
from timetabling.services.availability import term_calendar
from timetabling.services.jobs import runs

FORM = "application/x-www-form-urlencoded"
_CSRF_TOKEN = re.compile(r"\b[A-Za-z0-9]{64}\b")


@dataclass
class Answer:
    """`text` has the messages left for the next page too. `changed` names tables."""

    status: int
    location: str
    text: str = field(repr=False)
    changed: list
    crash: str


def _rows(model):
    return list(model._base_manager.order_by("pk").values_list())


def _form(data):
    fields = {k: json.dumps(v) if isinstance(v, AsJson) else v for k, v in data.items()}
    return urlencode(fields, doseq=True)


class Visitor:
    """Sends each request to the campus as it was built: whatever it changes is rolled back."""

    def __init__(self, campus):
        self.campus, self.sessions = campus, {}
        for who, user in campus.people.items():
            client = Client()
            client.force_login(user)
            self.sessions[who] = client.session.session_key
        self.client = Client(raise_request_exception=False)
        models = apps.get_app_config("timetabling").get_models()
        # The cache counts attempts and requests, refused ones too.
        self.tables = {m._meta.db_table: (m, _rows(m)) for m in models if m is not CacheEntry}

    def __call__(self, who, method, route, keys=None, **instead):
        """The route's own request with those `keys`, but for a `url`, `query` or `body` given."""
        keys = keys or self.campus.own
        url = instead.get("url") or route.url(keys)
        query = _form(filled(instead.get("query", route.query), keys))
        body, kind = filled(instead.get("body", route.body), keys), FORM
        if method in ("GET", "HEAD"):
            body = ""
        elif route.takes_json:
            body, kind = body if isinstance(body, bytes) else json.dumps(body), "application/json"
        elif route.is_api and isinstance(body, dict):
            part = '--edge\r\nContent-Disposition: form-data; name="{}"\r\n\r\n{}\r\n'
            body = "".join(part.format(*each) for each in body.items()) + "--edge--\r\n"
            kind = "multipart/form-data; boundary=edge"
        elif isinstance(body, dict):
            body = _form(body)
        return self.send(who, method, f"{url}?{query}", body, kind)

    def send(self, who, method, url, body="", kind=FORM):
        self.client.cookies = SimpleCookie()
        if who != "nobody":
            self.client.cookies[settings.SESSION_COOKIE_NAME] = self.sessions[who]
        written = set()

        def watch(execute, sql, *rest):
            if not sql.startswith("SELECT"):
                written.update(re.findall(r"\w+", sql))
            return execute(sql, *rest)

        with transaction.atomic(), translation.override("en"):
            with connection.execute_wrapper(watch):
                response = self.client.generic(method, url, body, kind)
            tables = [] if response.exc_info else sorted(written & self.tables.keys())
            touched = map(self.tables.get, tables)
            changed = [model.__name__ for model, rows in touched if _rows(model) != rows]
            if changed:
                connection.check_constraints()  # As a commit would.
            transaction.set_rollback(True)
        request = response.wsgi_request
        # A page repeats its own address in the language switch.
        page = (
            response.getvalue()
            .decode(errors="replace")
            .replace(escape(request.get_full_path()), "")
        )
        said = [page, *get_messages(request)]
        return Answer(
            response.status_code,
            response.get("Location", ""),
            _CSRF_TOKEN.sub("", "\n".join(map(str, said))),
            changed,
            repr(response.exc_info[1])[:200] if response.exc_info else "",
        )


@pytest.fixture(scope="package")
def _visitor(django_db_setup, django_db_blocker):
    """Built once, in a transaction that outlasts this package's tests."""
    with django_db_blocker.unblock(), transaction.atomic():
        with pytest.MonkeyPatch.context() as patch:
            # The watcher's own connection could not see the open transaction.
            patch.setattr(runs, "PULSE_SECONDS", 3600)
            visitor = Visitor(build())
        yield visitor
        transaction.set_rollback(True)


@pytest.fixture
def visit(_visitor, db):
    return _visitor


@pytest.fixture
def campus(visit):
    return visit.campus


@pytest.fixture(autouse=True)
def _before_the_terms(monkeypatch):
    """What can be done to a date depends on its being still to come."""
    monkeypatch.setattr(term_calendar, "now", lambda term: datetime(2027, 2, 1, tzinfo=UTC))

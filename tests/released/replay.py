"""Run in a stack's shell: asks again what the release was asked, and prints what differs.

A scene is a list of requests with the release's answers, and is rolled back at its end.
"""

import gzip
import json
from pathlib import Path

import icalendar
from django.db import transaction
from django.test import Client, override_settings
from django.utils.html import escape

from timetabling import tasks
from timetabling.models import Run, User
from timetabling.services.jobs import runs

ANSWERS = Path(__file__).with_name("c488ada.answers.json.gz")


def differences(then, now, place):
    """An answer may have gained fields, and nothing else."""
    if isinstance(then, dict) and isinstance(now, dict):
        for name, value in then.items():
            yield from differences(value, now.get(name, "(absent)"), f"{place}.{name}")
    elif isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        for index, pair in enumerate(zip(then, now, strict=True)):
            yield from differences(*pair, f"{place}[{index}]")
    elif then != now:
        yield f"{place}: was {then!r}, is {now!r}"


def _answer(response):
    if "calendar" not in response["Content-Type"]:
        return response.json()
    events = icalendar.Calendar.from_ical(response.content).walk("VEVENT")
    return sorted(str(event["UID"]) for event in events)


def _ask(client, step):
    body = "" if step["body"] is None else json.dumps(step["body"])
    headers = {"Accept-Language": step["language"]}
    response = client.generic(
        step["method"], step["url"], body, "application/json", headers=headers
    )
    for run in Run.unscoped.filter(status=Run.Status.QUEUED):
        runs.work(run.pk, tasks.HANDLERS)

    place = f"{step['method']} {step['url']} ({step['language']})"
    if response.status_code != step["status"]:
        yield f"{place}: was {step['status']}, is {response.status_code} {response.content[:300]}"
    elif "answer" in step:
        yield from differences(step["answer"], _answer(response), place)
    for sentence in step.get("says", ()):
        if escape(sentence) not in response.text:
            yield f"{place}: no longer says {sentence!r}"


@override_settings(ALLOWED_HOSTS=["localhost"])
def main(names):
    recorded = json.loads(gzip.decompress(ANSWERS.read_bytes()))
    client = Client(HTTP_AUTHORIZATION=f"Bearer {recorded['token']}", HTTP_HOST="localhost")
    client.force_login(User.objects.get(email="ana@example.org"))
    # The watcher's own connection would wait for the scene's transaction.
    runs.PULSE_SECONDS = 3600
    found = {}
    for name in names:
        with transaction.atomic():
            found[name] = [text for step in recorded["scenes"][name] for text in _ask(client, step)]
            transaction.set_rollback(True)
    print(json.dumps(found))

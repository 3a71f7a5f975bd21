"""Gives stored runs the fingerprint that goes by key, so that they keep their proofs."""

from typing import Any

from django.db import migrations

from solver import InputError, read_instance
from solver.explain.changes import changed, read_change
from solver.model.fingerprint import fingerprint


def _fingerprint(run: Any, rooms: Any) -> str:
    problem = read_instance(run.instance)
    room_keys = run.keys["rooms"]
    if run.kind == "scenario" and run.decision == "accepted":
        # Its bound is that of the term with the fixes made, and a fix may have added a room.
        problem = changed(problem, map(read_change, run.options["changes"]))
        room_keys = dict(rooms.filter(unit__terms=run.term_id).values_list("code", "pk")) | room_keys
    return fingerprint(problem, room_keys, run.keys["classes"])


def by_key(apps: Any, schema_editor: Any) -> None:
    runs = apps.get_model("timetabling", "Run")._base_manager
    rooms = apps.get_model("timetabling", "Room")._base_manager
    for key in list(runs.exclude(fingerprint="").values_list("pk", flat=True)):
        run = runs.defer("result").get(pk=key)
        try:
            runs.filter(pk=key).update(fingerprint=_fingerprint(run, rooms))
        except (InputError, KeyError):
            # The room that it added is gone or renamed, which had already cost it its proof.
            continue


class Migration(migrations.Migration):
    dependencies = [("timetabling", "0003_room_claims")]

    operations = [migrations.RunPython(by_key, migrations.RunPython.noop)]

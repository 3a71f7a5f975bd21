"""Keeps the keys of deleted rows unused through a migration, since undo puts those rows back."""

from collections.abc import Sequence
from typing import Any

from django.apps.registry import Apps
from django.db import connection

from timetabling.backups import tables

_HIGHEST_IN_HISTORY = """
    SELECT json_extract(item.value, '$[0]'), max(json_extract(item.value, '$[1]'))
    FROM timetabling_change AS change, json_each(change."rows") AS item
    GROUP BY 1
"""


def keep_ahead_of_history(
    apps: Apps | None = None, plan: Sequence[Any] = (), **signal: Any
) -> None:
    """SQLite alters a table by copying it, and the copy counts on from its highest living key."""
    if connection.vendor != "sqlite" or not plan or apps is None:
        return
    models = apps.all_models["timetabling"]
    if "change" not in models:
        return
    with connection.cursor() as cursor:
        highest = dict(cursor.execute(_HIGHEST_IN_HISTORY).fetchall())
    for name in highest.keys() & models.keys():
        last = tables.last_key(models[name])
        if tables.counts_keys(models[name]) and highest[name] > (last or 0):
            tables.set_last_key(models[name], highest[name])

"""The tables as some set of migrations left them, and their counters of keys."""

from collections.abc import Collection

from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.models import AutoField, Field, Model
from django.utils.translation import gettext as _

from solver import InputError

FORMAT = 1
KIND = "ensala-backup"

Migration = tuple[str, str]


def after(migrations: Collection[Migration]) -> dict[str, type[Model]]:
    """The models by their tables' names, with those that Django makes for many-to-many fields."""
    loader = MigrationLoader(None)
    if unknown := sorted(set(migrations).difference(loader.graph.nodes)):
        cause = _("This data is from a later Ensala, which has the migration %(name)s. Upgrade.")
        raise InputError("", cause % {"name": ".".join(unknown[0])})
    models = loader.project_state(list(migrations)).apps.get_models(include_auto_created=True)
    stored = (model for model in models if model._meta.managed and not model._meta.proxy)
    return {model._meta.db_table: model for model in stored}


def columns(model: type[Model]) -> dict[str, Field]:
    return {str(field.column): field for field in model._meta.local_concrete_fields}


def counts_keys(model: type[Model]) -> bool:
    return isinstance(model._meta.pk, AutoField)


def last_key(model: type[Model]) -> int | None:
    """It can exceed every row's. Undo puts deleted rows back, so their keys must stay unused."""
    if not counts_keys(model):
        return None
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            query = "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s))"
            cursor.execute(query, [model._meta.db_table, model._meta.pk.column])
        else:
            query = "SELECT max(seq) FROM sqlite_sequence WHERE name = %s"
            cursor.execute(query, [model._meta.db_table])
        last: int | None = cursor.fetchone()[0]
    return last


def set_last_key(model: type[Model], last: int) -> None:
    table = model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            query = "SELECT setval(pg_get_serial_sequence(%s, %s), %s)"
            cursor.execute(query, [table, model._meta.pk.column, last])
        else:
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
            cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [table, last])

import gc
import sqlite3
from typing import Any

from django.apps import AppConfig
from django.db.backends.signals import connection_created
from django.db.models.signals import post_migrate
from django.utils.translation import get_language

from solver import i18n
from timetabling.backups import counters


def _use_sqlites_own_limit(connection: Any, **_signal: object) -> None:
    """Django assumes 999 values to a query, and would insert 500 rows in half a dozen."""
    if connection.vendor == "sqlite":
        limit = connection.connection.getlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER)
        connection.features.max_query_params = min(limit, 32_766)


class TimetablingConfig(AppConfig):
    name = "timetabling"

    def ready(self) -> None:
        from solver.explain import phrases  # noqa: PLC0415
        from timetabling.notation import weeks  # noqa: PLC0415
        from timetabling.services.catalog import derived_classes, teachers  # noqa: PLC0415
        from timetabling.services.history import edits  # noqa: PLC0415
        from timetabling.services.publishing import lending, undoing, unsuited_dates  # noqa: PLC0415
        from timetabling.services.timetable import holding  # noqa: PLC0415

        edits.WATCHERS[:] = [
            derived_classes.Guard,
            holding.Keeper,
            undoing.Guard,
            unsuited_dates.Guard,
            lending.Guard,
            teachers.Registrar,
        ]
        i18n.follow(get_language)
        phrases.tell_dates_with(weeks.describe)
        connection_created.connect(_use_sqlites_own_limit)
        post_migrate.connect(counters.keep_ahead_of_history, sender=self)
        # A page or a run builds far more objects than the 700 after which Python would collect.
        gc.set_threshold(20_000, 5, 5)

"""Writes a backup of one instant, while others go on editing."""

import base64
import gzip
import json
from typing import IO

from django.db import connection
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone
from django.utils.translation import gettext as _

from solver import InputError
from timetabling.backups import tables
from timetabling.services.base.transactions import one_instant

# Few, because a row can hold a whole term or an uploaded file.
CHUNK = 50


def as_text(value: object) -> str:
    """As the field's `to_python` reads it."""
    return base64.b64encode(value).decode() if isinstance(value, bytes | memoryview) else str(value)


def write(file: IO[bytes]) -> int:
    """Returns the number of rows."""
    with one_instant():
        if not (applied := sorted(MigrationRecorder(connection).applied_migrations())):
            raise InputError("", _("This database is empty, so there is nothing to back up."))
        models, count = tables.after(applied), 0
        with gzip.GzipFile("", "wb", compresslevel=6, fileobj=file) as packed:

            def line(value: object) -> None:
                packed.write(json.dumps(value, default=as_text, separators=(",", ":")).encode())
                packed.write(b"\n")

            header = {"kind": tables.KIND, "format": tables.FORMAT, "created": timezone.now()}
            line(header | {"migrations": applied})
            for name, model in sorted(models.items()):
                fields = tables.columns(model)
                line({"table": name, "columns": list(fields), "last_key": tables.last_key(model)})
                names = (field.attname for field in fields.values())
                for row in model._base_manager.order_by("pk").values_list(*names).iterator(CHUNK):
                    line(row)
                    count += 1
            line({"rows": count})
    return count

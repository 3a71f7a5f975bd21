"""Run in a stack's shell: plays a later release, which adds fields and a model called Booking."""

import sys
from datetime import time
from pathlib import Path

from django.apps import apps
from django.core.management import call_command
from django.db import migrations, models
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.writer import MigrationWriter
from django.test import override_settings

from timetabling import migrations as ours

EDITED = [
    "Class",
    "Closure",
    "Day",
    "Meeting",
    "Origin",
    "Placement",
    "Room",
    "RoomClaim",
    "Slot",
    "Term",
    "TermRoom",
]
FIELDS = {
    "later_number": lambda: models.IntegerField(default=7),
    "later_list": lambda: models.JSONField(default=list),
    "later_date": lambda: models.DateField(null=True),
    "later_time": lambda: models.TimeField(default=time(8)),
    "later_by_database": lambda: models.IntegerField(db_default=7),
}


def migrate():
    links = [(n, models.ForeignKey(f"timetabling.{n}", models.CASCADE)) for n in ("room", "term")]
    key = ("id", models.BigAutoField(primary_key=True))
    migration = migrations.Migration("9999_later", "timetabling")
    migration.dependencies = MigrationLoader(None).graph.leaf_nodes("timetabling")
    if "booking" not in apps.all_models["timetabling"]:
        migration.operations.append(migrations.CreateModel("Booking", [key, *links]))
    for model in EDITED:
        for name, field in FIELDS.items():
            migration.operations.append(migrations.AddField(model, name, field()))
            apps.get_model("timetabling", model).add_to_class(name, field())

    folder = Path("later").resolve()
    folder.mkdir()
    (folder / "9999_later.py").write_text(MigrationWriter(migration).as_string())
    (folder / "__init__.py").write_text(f"__path__ += {ours.__path__!r}")
    sys.path.append(str(folder.parent))
    with override_settings(MIGRATION_MODULES={"timetabling": "later"}):
        call_command("migrate", verbosity=0)

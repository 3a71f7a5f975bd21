"""A release's hold on a room and an hour was called a booking."""

from functools import partial
from typing import Any

from django.db import migrations, models


def rename_in_history(old: str, new: str, apps: Any, editor: Any) -> None:
    """Deleting a room recorded its claims, by the name of their model."""
    changes = apps.get_model("timetabling", "Change")._base_manager
    for key in list(changes.filter(rows__icontains=old).values_list("pk", flat=True)):
        rows = changes.get(pk=key).rows
        renamed = [[new if model == old else model, *rest] for model, *rest in rows]
        changes.filter(pk=key).update(rows=renamed)


def links(model: str, related_name: str, *, indexed: bool) -> list[migrations.AlterField]:
    return [
        migrations.AlterField(
            model,
            name,
            models.ForeignKey(
                f"timetabling.{name}", models.CASCADE, related_name=related_name, db_index=indexed
            ),
        )
        for name in ("room", "term")
    ]


class Migration(migrations.Migration):
    dependencies = [("timetabling", "0002_action_codes")]

    operations = [
        # An index keeps its name when its table is renamed, and would clash with those of a later
        # model called Booking. So the indexes are made anew.
        *links("booking", "bookings", indexed=False),
        migrations.RenameModel("Booking", "RoomClaim"),
        *links("roomclaim", "room_claims", indexed=True),
        migrations.RunPython(
            partial(rename_in_history, "booking", "roomclaim"),
            partial(rename_in_history, "roomclaim", "booking"),
        ),
    ]

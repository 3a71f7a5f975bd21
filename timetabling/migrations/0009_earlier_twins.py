"""A unit's terms used not to clash. Drafts made then keep their rooms and their proofs."""

from typing import Any

from django.db import migrations, models


def spare_present_terms(apps: Any, schema_editor: Any) -> None:
    terms = apps.get_model("timetabling", "Term")._base_manager
    last = terms.aggregate(last=models.Max("pk", default=0))["last"]
    apps.get_model("timetabling", "RoomClaim")._base_manager.update(spares_up_to=last)


class Migration(migrations.Migration):
    dependencies = [("timetabling", "0008_dates")]

    operations = [
        migrations.AddField("roomclaim", "spares_up_to", models.BigIntegerField(default=0)),
        migrations.RunPython(spare_present_terms, migrations.RunPython.noop),
    ]

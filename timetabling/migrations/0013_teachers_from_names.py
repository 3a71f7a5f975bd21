"""Every name in a class or a release gets its teacher, to whom its public address then leads."""

import unicodedata
from typing import Any

from django.db import migrations

_DASHES = dict.fromkeys([*range(0x2010, 0x2016), 0x2212], "-")


def fold(name: str) -> str:
    """As names were compared when this was written."""
    letters = unicodedata.normalize("NFKD", name.translate(_DASHES).replace("°", "o"))
    return " ".join("".join(x for x in letters if not unicodedata.combining(x)).casefold().split())


def _names(apps: Any, unit: int) -> dict[str, None]:
    """Those of the newest classes first, since the first spelling becomes the name."""
    classes = apps.get_model("timetabling", "Class")._base_manager.filter(term__unit=unit)
    lists = list(classes.order_by("-term", "pk").values_list("teachers", flat=True))
    releases = apps.get_model("timetabling", "Release")._base_manager.filter(term__unit=unit)
    for content in releases.values_list("content", flat=True).iterator(5):
        lists += [klass.get("teachers", []) for klass in content["instance"]["classes"]]
    return dict.fromkeys(name for names in lists for name in names)


def make_teachers(apps: Any, schema_editor: Any) -> None:
    teacher = apps.get_model("timetabling", "Teacher")
    spelling = apps.get_model("timetabling", "TeacherSpelling")
    for unit in apps.get_model("timetabling", "Unit")._base_manager.values_list("pk", flat=True):
        names = _names(apps, unit)
        people: dict[str, Any] = {}
        for name in names:
            people.setdefault(fold(name), teacher(unit_id=unit, name=name))
        teacher._base_manager.bulk_create(people.values())
        spelling._base_manager.bulk_create(spelling(teacher=people[fold(x)], text=x) for x in names)


class Migration(migrations.Migration):
    dependencies = [("timetabling", "0012_teachers")]

    operations = [migrations.RunPython(make_teachers, migrations.RunPython.noop)]

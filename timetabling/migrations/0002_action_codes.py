"""History and failed runs stored English sentences. They store codes from here on."""

from typing import Any

from django.db import migrations

# Frozen: these are the sentences as they were stored, however they are worded today.
ACTIONS = {
    "Added class %(subject)s": "class.added",
    "Changed class %(subject)s": "class.changed",
    "Deleted class %(subject)s": "class.deleted",
    "Brought back class %(subject)s": "class.revived",
    "Added %(subject)s classes": "classes.added",
    "Changed %(subject)s classes": "classes.changed",
    "Deleted %(subject)s classes": "classes.deleted",
    "Added room %(subject)s": "room.added",
    "Changed room %(subject)s": "room.changed",
    "Deleted room %(subject)s": "room.deleted",
    "Brought back room %(subject)s": "room.revived",
    "Put room %(subject)s in the term": "room.used",
    "Took room %(subject)s out of the term": "room.dropped",
    "Changed the closures of %(subject)s": "room.closed",
    "Lent a room: %(subject)s": "loan.made",
    "Withdrew a loan: %(subject)s": "loan.withdrawn",
    "Changed the settings of %(subject)s": "term.changed",
    "Deleted the term %(subject)s": "term.deleted",
    "Restored the term %(subject)s": "term.restored",
    "Imported %(subject)s": "term.imported",
    "Moved %(subject)s": "lesson.moved",
    "Pinned %(subject)s": "lesson.pinned",
    "Unpinned %(subject)s": "lesson.unpinned",
    "Took %(subject)s off the grid": "lesson.lifted",
    "Took what did not fit off the grid": "overflow.cleared",
    "Accepted the timetable of run %(subject)s": "run.accepted",
    "Adopted scenario %(subject)s": "scenario.adopted",
    "Published %(subject)s": "release.published",
    "Restored release %(subject)s as the draft": "release.restored",
    "Created the public link of %(subject)s": "link.created",
    "Revoked the public link of %(subject)s": "link.revoked",
    "Created the unit “%(subject)s”": "unit.created",
    "Renamed the unit to “%(subject)s”": "unit.renamed",
    "Invited %(subject)s as a viewer": "invited.viewer",
    "Invited %(subject)s as a coordinator": "invited.coordinator",
    "Invited %(subject)s as an administrator": "invited.administrator",
    "Revoked the invitation of %(subject)s": "invitation.revoked",
    "Joined with the invitation of %(subject)s": "member.joined",
    "Removed %(subject)s from the unit": "member.removed",
    "Left the unit": "member.left",
    "Made %(subject)s a viewer": "made.viewer",
    "Made %(subject)s a coordinator": "made.coordinator",
    "Made %(subject)s an administrator": "made.administrator",
    "Undid: %(subject)s": "change.undone",
    "Redid: %(subject)s": "change.redone",
}
FAILURES = {
    "The run failed because of a fault in Ensala. The server's log has details.": "crashed",
    "The worker stopped in the middle of this run.": "abandoned",
}
COLUMNS = [("Change", "action", ACTIONS), ("Event", "action", ACTIONS), ("Run", "error", FAILURES)]


def to_codes(apps: Any, editor: Any) -> None:
    for model, field, codes in COLUMNS:
        rows = apps.get_model("timetabling", model)._base_manager
        for sentence, code in codes.items():
            rows.filter(**{field: sentence}).update(**{field: code})


def to_sentences(apps: Any, editor: Any) -> None:
    for model, field, codes in COLUMNS:
        rows = apps.get_model("timetabling", model)._base_manager
        for sentence, code in codes.items():
            rows.filter(**{field: code}).update(**{field: sentence})


class Migration(migrations.Migration):
    dependencies = [("timetabling", "0001_initial")]

    operations = [migrations.RunPython(to_codes, to_sentences)]

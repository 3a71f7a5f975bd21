"""An upload's way into a term: uploaded, read, corrected, confirmed and stored."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta
from enum import StrEnum

from django.db import models, transaction
from django.http import Http404
from django.utils import timezone
from django.utils.translation import gettext as _

from solver import InputError
from solver.io.formats import Json
from timetabling.importers.choices import CLASSES, ROOMS, Choices, Upload
from timetabling.importers.files.tables import clean, distinct
from timetabling.models import Role, Run, Term
from timetabling.models.imports import Import, ImportFile, ImportHabits
from timetabling.services.base.access import Access
from timetabling.services.catalog import terms
from timetabling.services.history import edits
from timetabling.services.jobs import runs
from timetabling.services.timetable import snapshots

READ = "import-read"
STORE = "import-store"
KEPT_FOR = timedelta(days=7)
KEPT_PER_TERM = 10
# As in “horarios_2024_1.xlsx”.
_SEMESTER = re.compile(r"(?<![0-9])(20[0-9]{2})[-_. ]([1-4])(?![-_.]?[0-9])")


class Status(StrEnum):
    READING = "reading"
    BLOCKED = "blocked"
    READY = "ready"
    STORING = "storing"
    STORED = "stored"
    INTERRUPTED = "interrupted"


def status(batch: Import) -> Status:
    if batch.stored:
        return Status.STORED
    if batch.run and batch.run.active:
        return Status.READING if batch.run.kind == READ else Status.STORING
    if batch.preview is None:
        return Status.INTERRUPTED
    return Status.READY if batch.preview["digest"] else Status.BLOCKED


def changes_rooms(preview: Json) -> bool:
    rooms = preview["changes"] and preview["changes"]["rooms"]
    return bool(rooms and rooms["added"]["count"] + rooms["changed"]["count"])


@transaction.atomic
def begin(access: Access, term: Term, uploads: Sequence[Upload]) -> Import:
    """Keep the files, and have them read with what the unit chose last time."""
    access.require(Role.COORDINATOR)
    _forget_old(term)
    uploads = [upload._replace(name=clean(upload.name)) for upload in uploads]
    habits = ImportHabits.objects.of(access.unit).first() or ImportHabits()
    batch = Import.unscoped.create(
        term=term,
        user=access.user,
        source=", ".join(upload.name for upload in uploads),
        choices={"columns": habits.columns, "usual_answers": habits.answers},
    )
    for upload in uploads:
        ImportFile.unscoped.create(batch=batch, **upload._asdict())
    _queue(access, batch, READ)
    return batch


@transaction.atomic
def begin_term(access: Access, uploads: Sequence[Upload]) -> Import:
    """Begin an import into a new term, which takes its name from the files if they have one."""
    found = _SEMESTER.search(" ".join(upload.name for upload in uploads))
    taken = set(access.terms().values_list("name", flat=True))
    name = distinct(".".join(found.groups()) if found else _("My term"), taken)
    return begin(access, terms.create(access, terms.Settings(name=name)), uploads)


def can_solve(batch: Import) -> bool:
    """Whether the import brings a term its first classes, and they have rooms to be planned in."""
    changes, term = batch.preview["changes"], batch.term
    if not changes or not changes["classes"]["added"]["count"] or changes["placed"]:
        return False
    has_rooms = changes["rooms"]["added"]["count"] or term.term_rooms.exists()
    return bool(has_rooms) and not term.classes.exists()


def is_untouched(term: Term) -> bool:
    """Whether nobody has chosen its rooms: a new term is given all of its unit's."""
    return not term.changes.exists() and not term.classes.exists()


def _forget_old(term: Term) -> None:
    """Over every unit, so that one that stops importing does not keep its files."""
    oldest = timezone.now() - KEPT_FOR
    surplus = list(term.imports.values_list("pk", flat=True)[KEPT_PER_TERM - 1 :])
    old = Import.unscoped.filter(models.Q(created__lt=oldest) | models.Q(pk__in=surplus))
    old.exclude(run__status__in=Run.ACTIVE).only("pk").delete()
    Run.unscoped.filter(kind__in=(READ, STORE), finished__lt=oldest).delete()


def revise(access: Access, batch: Import, choices: Json) -> None:
    """Read the files again, with these choices in the place of the earlier ones."""
    with _idle(access, batch):
        batch.choices, batch.preview = choices, None
        _queue(access, batch, READ)


def confirm(
    access: Access,
    batch: Import,
    digest: str,
    *,
    delete_classes: bool,
    drop_rooms: bool,
    solve: bool = False,
) -> None:
    """Have the import stored, provided that it still does what the preview `digest` showed.

    With `solve`, a solve is queued as it is stored.
    """
    with _idle(access, batch):
        if status(batch) != Status.READY:
            raise InputError("", _("Answer the questions and fix or skip the errors first."))
        if digest != batch.preview["digest"]:
            raise InputError("digest", _("The preview has changed. Look at it again."))
        if not delete_classes and (refusal := batch.preview["changes"].get("over_limit")):
            raise InputError("delete_classes", refusal)
        if drop_rooms or changes_rooms(batch.preview):
            access.require(Role.ADMINISTRATOR)
        _queue(
            access, batch, STORE, delete_classes=delete_classes, drop_rooms=drop_rooms, solve=solve
        )


def discard(access: Access, batch: Import) -> None:
    """Forget the upload. What it has stored stays."""
    access.require(Role.COORDINATOR)
    if batch.run:
        runs.stop(access, batch.run)
    batch.delete()


def undo(access: Access, batch: Import) -> None:
    if batch.change is None:
        raise InputError("", _("This import has changed nothing."))
    edits.undo(access, batch.change)


@contextmanager
def _idle(access: Access, batch: Import) -> Iterator[None]:
    access.require(Role.COORDINATOR)
    with transaction.atomic():
        edits.lock(access.unit)
        try:
            batch.refresh_from_db(from_queryset=Import.unscoped.select_related("run"))
        except Import.DoesNotExist:
            raise Http404 from None
        if batch.stored:
            raise InputError("", _("These files have already been imported."))
        if batch.run and batch.run.active:
            raise InputError("", _("These files are being read or stored. Wait for that to end."))
        yield


def _queue(access: Access, batch: Import, kind: str, **options: bool) -> None:
    batch.run = runs.enqueue(access, batch.term, kind, dict(options))
    batch.save()


def context(term: Term) -> Json:
    """The fields of `Choices` that come from the term."""
    settings = terms.settings_of(term)
    return {
        "named_slots": tuple(settings.slots),
        "days": tuple(settings.days),
        "term": settings.dates,
        "rooms": tuple(snapshots.rooms(term).values()),
        "trust_was": term.trust_was,
    }


def reading_choices(batch: Import, known: Json) -> Choices:
    return Choices(**{k: v for k, v in batch.choices.items() if k != "file_wins"}, **known)


def remember(batch: Import) -> None:
    habits, _created = ImportHabits.unscoped.get_or_create(unit=batch.term.unit)
    chosen = batch.choices.get("columns", {})
    habits.columns |= {role: chosen[role] for role in (CLASSES, ROOMS) if role in chosen}
    habits.answers |= batch.choices.get("answers", {})
    habits.save()

"""The worker's part of an import: reading the files for a preview, and storing them."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import Http404
from django.utils.translation import gettext as _

from solver import InputError
from timetabling.importers.choices import Upload
from timetabling.importers.reading.steps import survey
from timetabling.importers.report import Fault
from timetabling.importers.storing import batches, losses, preview
from timetabling.importers.storing.changes import Changes
from timetabling.models import Action, Term
from timetabling.models.imports import Import
from timetabling.services.base import quotas
from timetabling.services.base.access import Access, to_term
from timetabling.services.catalog import growth
from timetabling.services.history import edits
from timetabling.services.jobs.runs import Job
from timetabling.services.planning import solves
from timetabling.services.publishing import room_losses


class _StoppedError(Exception):
    pass


class _Work:
    def __init__(self, job: Job, batch: Import) -> None:
        self.job, self.batch = job, batch
        self._row = Import.unscoped.filter(pk=batch.pk, run=job.run)
        self._read_files()

    def _read_files(self) -> None:
        files = [Upload(f.name, bytes(f.content), f.role) for f in self.batch.files.all()]
        self.known = batches.context(self.batch.term)
        self.choices = batches.reading_choices(self.batch, self.known)
        fits = partial(growth.check_alone, self.batch.term)
        self.found = survey(files, self.choices, self._advance, fits)

    def _advance(self, done: int, total: int) -> None:
        self.job.report({"done": done, "total": total})
        self._heed_stop()

    def _heed_stop(self) -> None:
        if self.job.stopped():
            raise _StoppedError

    def _compare(self) -> Changes | None:
        reading, file_wins = self.found.reading, self.batch.choices.get("file_wins", False)
        return Changes(self.batch.term, reading, file_wins=file_wins) if reading else None

    def _too_large(self) -> str:
        """Why the files are, whatever the term holds. Comparing costs more than reading did."""
        if reading := self.found.reading:
            meetings = [len(klass.meetings) for klass in reading.problem.classes]
            try:
                growth.check_alone(self.batch.term, len(reading.room_fields), meetings)
            except InputError as error:
                return error.cause
        return ""

    def _show(self, *, overtaken: bool) -> None:
        refusal = self._too_large()
        changes = None if refusal else self._compare()
        found = replace(self.found, reading=None) if refusal else self.found
        if changes:
            refusal = changes.over_limit(delete_classes=True)
        if refusal:
            found = replace(
                found, faults=[Fault("error", self.batch.source, refusal), *found.faults]
            )
        shown = preview.describe(found, self.choices, changes)
        if changes and not refusal and (user := self.job.run.user):
            shown["changes"]["losses"] = losses.foresee(changes, user)
        self._row.update(preview=shown | {"overtaken": overtaken})

    def read(self) -> None:
        self._show(overtaken=False)

    def store(self) -> None:
        try:
            stored = self._store()
        except room_losses.UnseenLossError:
            self.batch.term.refresh_from_db()
            stored = False
        except (Http404, PermissionDenied):
            cause = _("The term is gone, or your role no longer allows this import.")
            raise InputError("", cause) from None
        if not stored:
            if batches.context(self.batch.term) != self.known:
                self._read_files()
            self._show(overtaken=True)

    @transaction.atomic
    def _store(self) -> bool:
        """False, with nothing stored, if the import would no longer do what was shown."""
        batch, run = self.batch, self.job.run
        if run.user is None:
            raise PermissionDenied
        edits.lock(batch.term.unit)
        access, batch.term = to_term(run.user, batch.term_id)
        if self.found.errors or batches.context(batch.term) != self.known:
            return False
        changes = self._compare()
        if changes is None or changes.digest != batch.preview["digest"]:
            return False
        if changes.over_limit(delete_classes=run.options["delete_classes"]):
            return False
        at_stake = changes.rooms_at_stake(drop_rooms=run.options["drop_rooms"])
        with (
            room_losses.asking(access.unit, at_stake, losses.seen(batch.preview)),
            edits.edit(access, batch.term, Action.TERM_IMPORTED, batch.source) as edit,
        ):
            removals = {name: run.options[name] for name in ("delete_classes", "drop_rooms")}
            changes.store(edit, **removals)
        self._heed_stop()
        if not self._row.update(stored=True, change=edit.change):
            raise _StoppedError
        batch.files.all().delete()
        batches.remember(batch)
        if run.options.get("solve"):
            _solve(access, batch.term)
        return True


def _solve(access: Access, term: Term) -> None:
    """The import stands even if the solve is refused: the timetable's own button then says why."""
    usual = solves.Options().time_limit
    time_limit = min(usual, quotas.of(access.unit).seconds or usual)
    with suppress(InputError):
        solves.start(access, term, solves.Options(time_limit=time_limit))


def _handler(step: Callable[[_Work], None]) -> Callable[[Job], None]:
    def handle(job: Job) -> None:
        # An import that was discarded while its run waited is no longer there.
        batch = Import.unscoped.filter(run=job.run).select_related("term__unit").first()
        with suppress(_StoppedError):
            if batch:
                step(_Work(job, batch))

    return handle


HANDLERS = {batches.READ: _handler(_Work.read), batches.STORE: _handler(_Work.store)}

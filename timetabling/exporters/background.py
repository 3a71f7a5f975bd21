"""Exports made by the worker, and kept for a while to be fetched."""

from collections.abc import Callable
from datetime import timedelta

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone, translation

from timetabling import exporters
from timetabling.models import Run, Term
from timetabling.models.exports import ExportFile
from timetabling.models.releases import Release
from timetabling.services.base.access import Access
from timetabling.services.history import edits
from timetabling.services.jobs import runs
from timetabling.services.publishing import releases, standing

EXPORT = "export"
KEPT_FOR = timedelta(days=1)
KEPT_IN_A_TERM = 30


def of_term(term: Term) -> QuerySet[Run]:
    return term.runs.filter(kind=EXPORT)


@transaction.atomic
def start(
    access: Access,
    term: Term,
    format: str,
    release: Release | None,
    only: exporters.Only | None,
    public_url: str,
) -> Run:
    """Any member may. Asking again for what is being made joins that run."""
    exporters.check_only(format, only)
    edits.lock(access.unit)
    options = {
        "format": format,
        "release": release and release.number,
        "only": only and list(only),
        "public_url": public_url,
        "language": translation.get_language(),
    }
    # A run that has begun has already read the draft, which may have changed since.
    joinable = Run.ACTIVE if release else [Run.Status.QUEUED]
    for run in of_term(term).filter(status__in=joinable):
        if run.options == options:
            return run
    _forget_old(term)
    return runs.enqueue(access, term, EXPORT, options)


def _forget_old(term: Term) -> None:
    surplus = list(of_term(term).values_list("pk", flat=True)[KEPT_IN_A_TERM - 1 :])
    old = Q(finished__lt=timezone.now() - KEPT_FOR) | Q(pk__in=surplus)
    Run.unscoped.filter(old, kind=EXPORT).exclude(status__in=Run.ACTIVE).delete()


def name_of(run: Run) -> str | None:
    return ExportFile.unscoped.filter(run=run).values_list("name", flat=True).first()


def file_of(run: Run) -> exporters.File | None:
    row = ExportFile.unscoped.filter(run=run).first()
    return exporters.File(row.name, row.content_type, bytes(row.content)) if row else None


def _export(job: runs.Job) -> None:
    term, options = job.run.term, job.run.options
    release = options["release"] and releases.of_term(term).get(number=options["release"])
    edition = standing.edition(term, release, options["public_url"])
    file = exporters.export(edition, options["format"], options["only"])
    if not job.stopped():
        job.on_finish = lambda: ExportFile.unscoped.create(run=job.run, **file._asdict())


HANDLERS: dict[str, Callable[[runs.Job], None]] = {EXPORT: _export}

"""Everything of one unit as a zip file, for a unit that leaves or asks what is kept about it."""

import json
import re
import zipfile
from collections.abc import Iterator
from typing import IO, Any

from django.apps import apps
from django.db.models import Model, QuerySet
from django.utils import timezone

from timetabling import logs
from timetabling.backups import writing
from timetabling.models import Loan, LoanHours, Term, Unit, User
from timetabling.models.scoping import Scoped
from timetabling.notation.instances import write_term
from timetabling.services.base.transactions import one_instant
from timetabling.services.timetable import snapshots

# What would let the file's reader in: such columns, also within history, and links in messages.
_SECRET = frozenset({"token", "digest", "secret"})
_LINK = re.compile(rf"(/(?:{'|'.join(logs.SECRET_ROUTES)})/)[\w-]{{16,}}")


def scoped_models() -> list[type[Scoped]]:
    """Found and not listed, so that a new model needs no change here."""
    return [model for model in apps.get_models() if issubclass(model, Scoped)]


def write(unit: Unit, file: IO[bytes]) -> int:
    """Returns the number of rows."""
    count = 0
    with one_instant(), zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        about = {"key": unit.pk, "name": unit.name, "exported": timezone.now()}
        archive.writestr("unit.json", _json(about))
        for term in Term.objects.of(unit).select_related("unit"):
            instance = write_term(snapshots.snapshot(term).problem, snapshots.named_slots(term))
            archive.writestr(f"terms/{term.pk}.json", _json(instance))
        for name, rows in _tables(unit):
            with archive.open(f"tables/{name}.jsonl", "w", force_zip64=True) as table:
                for row in rows.order_by("pk").iterator(writing.CHUNK):
                    table.write(_json(_without_secrets(row)) + b"\n")
                    count += 1
    return count


def _tables(unit: Unit) -> Iterator[tuple[str, QuerySet[Any, Any]]]:
    # A loan is its lender's row, and as much its borrower's business.
    borrowed: dict[type[Model], str] = {Loan: "borrower", LoanHours: "loan__borrower"}
    for model in scoped_models():
        rows = model.objects.of(unit)
        if model in borrowed:
            rows |= model.unscoped.filter(**{borrowed[model]: unit})
        yield str(model._meta.model_name), rows.values()
    yield "user", User.objects.filter(memberships__unit=unit).values("id", "first_name", "email")


def _without_secrets(value: object) -> object:
    if isinstance(value, dict):
        return {key: _without_secrets(each) for key, each in value.items() if key not in _SECRET}
    if isinstance(value, list):
        return list(map(_without_secrets, value))
    return _LINK.sub(r"\1[hidden]", value) if isinstance(value, str) else value


def _json(value: object) -> bytes:
    return json.dumps(value, default=writing.as_text).encode()

"""What the pages that edit one thing share: merging with others' changes, and offering undo."""

from collections.abc import Callable, Mapping
from typing import TypeVar
from urllib.parse import parse_qsl, urlencode

from django.contrib import messages
from django.db import transaction
from django.db.models import QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _

from solver import InputError
from timetabling.forms.merging import MergingForm, read_base
from timetabling.models import Change
from timetabling.services.catalog import changelog
from timetabling.services.history import concurrent_edits, edits
from timetabling.views.base import Request, posted, refuse

F = TypeVar("F", bound=MergingForm)
_RETURNED_TO = ("classes", "timetable", "why")


class GoneError(Exception):
    """The thing was deleted, and another has taken its id."""


def submit(
    request: Request,
    thing: concurrent_edits.Thing | None,
    build: Callable[[int | None], F],
    save: Callable[[F], None],
    bring_back: Callable[[int], str] = lambda since: "",
) -> F | None:
    """Save a posted form over the thing as it is now. Returns the form if it has to be shown.

    `bring_back` restores the thing if someone deleted it, and names them. That is rolled back
    unless this user, once told, saves again.
    """
    unit = request.access.unit
    if request.method != "POST":
        since, form = edits.latest(unit), build(thing.key if thing else None)
        form.settle(since, {})
        return form
    with transaction.atomic():
        edits.lock(unit)
        since, now = read_base(posted(request))["since"], edits.latest(unit)
        try:
            deleter = bring_back(since)
        except GoneError:
            form = build(None)
            text = _("Someone deleted this and added another with its id. Compare the two.")
            form.add_error(None, text)
            return form
        form = build(thing.key if thing else None)
        theirs = form.merge.theirs
        authors = concurrent_edits.authors(unit, thing, theirs, since) if thing and theirs else {}
        form.settle(since if deleter else now, authors, deleter)
        if form.is_valid():
            try:
                save(form)
            except InputError as error:
                refuse(form, error)
        for text in form.news:
            messages.info(request, text)
        transaction.set_rollback(bool(form.errors))
    return form if form.errors else None


def reviver(
    request: Request, thing: concurrent_edits.Thing | None, rows: QuerySet
) -> Callable[[int], str]:
    """`bring_back` for a class or a room, which is one of `rows`."""
    if thing and not posted(request) and not rows.filter(pk=thing.key).exists():
        raise Http404

    def bring_back(since: int) -> str:
        if thing is None or rows.filter(pk=thing.key).exists():
            return ""
        if "base" not in request.POST:
            raise Http404
        try:
            deletion = concurrent_edits.revive(request.access, request.term, thing, since)
        except InputError:
            raise GoneError from None
        if deletion is None:
            raise Http404
        return concurrent_edits.author(deletion)

    return bring_back


def offering_undo(request: Request, route: str, change: Change | None, *keys: int) -> HttpResponse:
    """Go to a page of the term that shows the change with an Undo button."""
    url = reverse(route, args=[request.term.pk, *keys])
    return redirect(f"{url}?done={change.pk}" if change else url)


def way_back(request: Request, route: str, renamed: Mapping[str, str]) -> str:
    """The view of this term that the form was opened from, with its filters. Otherwise `route`.

    A view `of` something follows it, if it was `renamed`.
    """
    given = request.POST.get("back", "") if posted(request) else request.headers.get("Referer", "")
    views = [reverse(name, args=[request.term.pk]) for name in _RETURNED_TO]
    path, _mark, query = given.partition("?")
    if (view := next(filter(path.endswith, views), None)) is None:
        return reverse(route, args=[request.term.pk])
    asked = dict(parse_qsl(query, keep_blank_values=True))
    asked.pop("done", None)
    if asked.get("of") in renamed:
        asked["of"] = renamed[asked["of"]]
    return f"{view}?{urlencode(asked)}" if asked else view


def seen(request: Request) -> list[str]:
    """The marks of the losses that the sender's page showed."""
    return request.POST.get("seen", "").split()


def done(request: Request) -> dict[str, object]:
    """The context of `history/_done.html`."""
    key = request.GET.get("done", "")
    if not (key.isascii() and key.isdigit() and len(key) < 18):
        return {}
    changes = changelog.of_term(request.term)
    change = changes.filter(pk=key, user=request.user, undone_by=None).first()
    return {"done": change, "done_text": edits.describe(change)} if change else {}

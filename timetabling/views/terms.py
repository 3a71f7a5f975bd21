"""Creating, copying, deleting and restoring a term, and its settings."""

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from solver import InputError
from timetabling.forms.terms import NewTermForm, TermForm
from timetabling.models import Action, Role, Term
from timetabling.services.base import access as scope
from timetabling.services.catalog import renumbering, terms
from timetabling.services.history import concurrent_edits
from timetabling.services.timetable import snapshots
from timetabling.views import editing
from timetabling.views.base import (
    FORM,
    POST,
    Request,
    posted,
    refuse,
    term_view,
    unit_view,
    user_view,
)


@unit_view(Role.COORDINATOR, FORM)
def new(request: Request) -> HttpResponse:
    access = request.access
    form = NewTermForm(posted(request), access.terms())
    if form.is_valid():
        try:
            if source := form.cleaned_data.get("source"):
                with_draft = form.cleaned_data.get("timetable", False)
                term = terms.copy(access, source, form.settings(), timetable=with_draft)
            else:
                term = terms.create(access, form.settings())
            return redirect("timetable", term.pk)
        except InputError as error:
            refuse(form, error)
    return render(request, "terms/new.html", {"form": form, "copyable": access.terms().exists()})


@term_view(Role.COORDINATOR, FORM)
def _settings(request: Request) -> HttpResponse:
    return _edit(request)


@user_view(FORM)
def settings(request: Request, term: int) -> HttpResponse:
    """A form posted to a term that has just been deleted is shown again, not lost to a 404."""
    mine = Term.unscoped.filter(unit__memberships__user=request.user, deleted=True)
    if "base" not in request.POST or not (gone := mine.filter(pk=term).first()):
        return _settings(request, term=term)  # type: ignore[return-value]
    request.access, request.term = scope.to_unit(request.user, gone.unit_id), gone
    request.access.require(Role.COORDINATOR)
    return _edit(request)


def _edit(request: Request) -> HttpResponse:
    access, term = request.access, request.term

    def deleter(since: int) -> str:
        term.refresh_from_db()
        if not term.deleted:
            return ""
        if not (deletion := term.changes.filter(action=Action.TERM_DELETED).first()):
            raise Http404
        return concurrent_edits.author(deletion)

    def save(form: TermForm) -> None:
        if term.deleted:
            if not access.can_administer:
                raise InputError(
                    "", _("Ask an administrator to restore the term, then save again.")
                )
            terms.restore(access, term)
        new, keep = form.settings(), form.cleaned_data.get("keep")
        if not keep and (count := renumbering.at_stake(term, snapshots.dates(term), new.dates)):
            question = ngettext(
                "The first day has changed, and %(count)d meeting or closure has dates of its own.",
                "The first day has changed, and %(count)d meetings and closures have dates of "
                "their own.",
                count,
            )
            raise InputError("keep", question % {"count": count})
        terms.change(access, term, new, keep_dates=keep == "dates")
        messages.success(request, _("The term's settings were saved."))

    def build(key: int | None) -> TermForm:
        return TermForm(posted(request), terms.settings_of(term))

    if form := editing.submit(
        request, concurrent_edits.Thing("term", term.pk), build, save, deleter
    ):
        return render(request, "terms/settings.html", {"form": form})
    return redirect("term-settings", term.pk)


@term_view(Role.ADMINISTRATOR, POST)
def delete(request: Request) -> HttpResponse:
    terms.delete(request.access, request.term)
    messages.success(request, _("The term %(name)s was deleted.") % {"name": request.term})
    return redirect("unit", request.access.unit.pk)


@unit_view(Role.ADMINISTRATOR, POST)
def restore(request: Request, key: int) -> HttpResponse:
    term = get_object_or_404(terms.deleted(request.access), pk=key)
    terms.restore(request.access, term)
    messages.success(request, _("The term %(name)s was restored.") % {"name": term})
    return redirect("timetable", term.pk)


urlpatterns = [
    path("units/<int:unit>/terms/new/", new, name="new-term"),
    path("units/<int:unit>/terms/<int:key>/restore/", restore, name="restore-term"),
    path("terms/<int:term>/settings/", settings, name="term-settings"),
    path("terms/<int:term>/delete/", delete, name="delete-term"),
]

"""What every page of a unit shares: signing in, scope, roles and refusals."""

from collections.abc import Callable
from contextlib import nullcontext
from functools import partial, wraps
from typing import Any, cast

from allauth.account.adapter import get_adapter
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.exceptions import ImproperlyConfigured, PermissionDenied
from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse, HttpResponseBase, HttpResponseRedirect
from django.shortcuts import redirect
from django.utils.text import capfirst
from django.views.decorators.http import require_http_methods
from django_htmx.middleware import HtmxDetails

from solver import InputError
from timetabling.models import Role, Term, User
from timetabling.services.base import access as scope
from timetabling.services.base import admission
from timetabling.services.base.transactions import one_instant, waiting_at_most
from timetabling.services.history import edits
from timetabling.services.timetable import left_waiting

View = Callable[..., HttpResponseBase]

GET = ("GET", "HEAD")
POST = ("POST",)
FORM = GET + POST


class Request(HttpRequest):
    """`access` is set by `unit_view` and `term_view`, `term` by the latter. Templates read both."""

    user: User
    htmx: HtmxDetails
    access: scope.Access
    term: Term


def user_view(methods: tuple[str, ...] = GET) -> Callable[[View], View]:
    return lambda view: login_required(require_http_methods(methods)(view))


def unit_view(role: Role, methods: tuple[str, ...] = GET) -> Callable[[View], View]:
    """For routes with `<int:unit>`: 404 for outsiders, 403 below `role`."""

    def enter(request: Request, arguments: dict[str, Any]) -> None:
        request.access = scope.to_unit(request.user, arguments.pop("unit"))

    return _scoped(enter, role, methods)


def term_view(
    role: Role, methods: tuple[str, ...] = GET, *, writes: bool = False
) -> Callable[[View], View]:
    """For routes with `<int:term>`: 404 for outsiders, 403 below `role`.

    A GET sees the database at one instant and cannot change it, unless it `writes`.
    """

    def enter(request: Request, arguments: dict[str, Any]) -> None:
        request.access, request.term = scope.to_term(request.user, arguments.pop("term"))

    return _scoped(enter, role, methods, writes)


def _scoped(
    enter: Callable[[Request, dict[str, Any]], None],
    role: Role,
    methods: tuple[str, ...],
    writes: bool = False,
) -> Callable[[View], View]:
    def decorate(view: View) -> View:
        allowed = require_http_methods(methods)(view)

        @wraps(view)
        def scoped(request: Request, **arguments: Any) -> HttpResponseBase:
            enter(request, arguments)
            with admission.admitted(request.access.unit):
                request.access.require(role)
                if request.method not in GET:
                    with waiting_at_most(admission.PATIENCE_SECONDS):
                        return _telling_who_waits(request, partial(allowed, request, **arguments))
                with nullcontext() if writes else one_instant():
                    return allowed(request, **arguments)

        return cast(View, login_required(scoped))

    return decorate


def _telling_who_waits(request: Request, view: Callable[[], HttpResponseBase]) -> HttpResponseBase:
    """A page that saves and leads to another names there the lessons that it left waiting."""
    if not hasattr(request, "term"):
        return view()
    since = edits.latest(request.access.unit)
    response = view()
    if isinstance(response, HttpResponseRedirect):
        changes = left_waiting.made_since(request.term, request.user, since)
        if texts := left_waiting.told(request.term, changes):
            messages.warning(request, " ".join(texts))
    return response


def client_address(request: HttpRequest) -> str:
    """Behind the proxies, as the limits on signing in count it."""
    try:
        return str(get_adapter().get_client_ip(request))
    except (ImproperlyConfigured, PermissionDenied):
        return str(request.META.get("REMOTE_ADDR", ""))


def posted(request: HttpRequest) -> Any:
    """The data to bind a form to: None unless this is its submission."""
    return request.POST if request.method == "POST" else None


def refuse(form: BaseForm, error: InputError) -> None:
    """Show a service's refusal beside the field that it names, or else above the form."""
    if error.place in form.fields:
        form.add_error(error.place, capfirst(error.cause))
    else:
        form.add_error(None, capfirst(str(error)))


def back_with(request: HttpRequest, error: InputError, to: str, *args: object) -> HttpResponse:
    """Show the refusal of an action that has no form of its own."""
    messages.error(request, capfirst(str(error)))
    return redirect(to, *args)

"""Both ends of an invitation: passing its link on, and following it."""

from django.contrib import auth, messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from solver import InputError
from timetabling.forms.accounts import JoinForm
from timetabling.models import Invitation, User
from timetabling.services.people import invitations, mail
from timetabling.views.base import FORM, back_with, posted, refuse


def deliver(request: HttpRequest, issued: invitations.Issued) -> dict[str, object]:
    """Mail the link if that is possible, and return what units/_invited.html shows."""
    invitation = issued.invitation
    details = {
        "invitation": invitation,
        "link": request.build_absolute_uri(issued.path),
        "days": invitations.LIFE.days,
    }
    subject = _("Join %(unit)s on Ensala") % {"unit": invitation.unit}
    return details | {"mailed": mail.send(invitation.email, subject, "units/invited.txt", details)}


@require_http_methods(FORM)
@never_cache
def follow(request: HttpRequest, token: str) -> HttpResponse:
    """A GET changes nothing, since mail filters open links."""
    if not (invitation := invitations.find(token)):
        return render(request, "units/invitation_gone.html", status=404)
    if request.user.is_authenticated:
        return _as_known(request, invitation, request.user)
    form = JoinForm(posted(request), initial={"email": invitation.email})
    if form.is_valid():
        given = (form.cleaned_data[name] for name in ("name", "email", "password1"))
        try:
            auth.login(request, invitations.accept_as_new(invitation, *given))
        except InputError as error:
            refuse(form, error)
        else:
            return _welcome(request, invitation)
    return render(request, "units/invitation.html", {"invitation": invitation, "form": form})


def _as_known(request: HttpRequest, invitation: Invitation, user: User) -> HttpResponse:
    inside = invitation.unit.memberships.filter(user=user).exists()
    if inside or request.method != "POST":
        context = {"invitation": invitation, "inside": inside}
        return render(request, "units/invitation.html", context)
    try:
        invitations.accept(invitation, user)
    except InputError as error:
        return back_with(request, error, "home")
    return _welcome(request, invitation)


def _welcome(request: HttpRequest, invitation: Invitation) -> HttpResponse:
    messages.success(request, _("Welcome to %(unit)s.") % {"unit": invitation.unit})
    return redirect("unit", invitation.unit_id)


urlpatterns = [path("invitations/<slug:token>", follow, name="invitation")]

"""A person's own account: name, address, password and API tokens."""

from allauth.decorators import rate_limit
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from solver import InputError
from timetabling.forms.accounts import PasswordForm, ProfileForm, TokenForm
from timetabling.models import User
from timetabling.notation.cells import by_name
from timetabling.services.people import accounts, api_tokens
from timetabling.views.base import FORM, POST, Request, posted, refuse, user_view
from timetabling.views.sign_in import came_by_link, forget_link


def _asks_password(request: Request) -> bool:
    return request.user.has_usable_password() and not came_by_link(request)


@user_view(FORM)
@rate_limit(action="reauthenticate")  # type: ignore[untyped-decorator]
def account(request: Request) -> HttpResponse:
    # A copy, so that the page's header never shows what was refused.
    user = User.objects.get(pk=request.user.pk)
    form = ProfileForm(posted(request), user, _asks_password(request))
    if form.is_valid():
        try:
            accounts.describe(user, form.cleaned_data["name"], form.cleaned_data["email"])
        except InputError as error:
            refuse(form, error)
        else:
            messages.success(request, _("Your account is saved."))
            return redirect("account")
    context = {
        "form": form,
        "connected": accounts.uses_provider(user),
        "memberships": sorted(
            user.memberships.select_related("unit"), key=lambda each: by_name(each.unit)
        ),
    }
    return render(request, "accounts/account.html", context)


@user_view(FORM)
@rate_limit(action="reauthenticate")  # type: ignore[untyped-decorator]
def password(request: Request) -> HttpResponse:
    user, by_link = request.user, came_by_link(request)
    has_one = user.has_usable_password()
    # Whom the university shuts out of its provider must not have kept a way in.
    if not has_one and not by_link and accounts.uses_provider(user):
        return render(request, "accounts/password.html", {"provider_only": True})
    if not user.email:
        return render(request, "accounts/password.html")
    form = PasswordForm(posted(request), user, _asks_password(request))
    forgotten = has_one and by_link
    if form.is_valid():
        accounts.set_password(user, form.cleaned_data["password1"], forgotten=forgotten)
        update_session_auth_hash(request, user)
        forget_link(request)
        messages.success(request, _("Your password is saved."))
        return redirect("home")
    return render(request, "accounts/password.html", {"form": form, "forgotten": forgotten})


@user_view(FORM)
@never_cache
def tokens(request: Request) -> HttpResponse:
    form, secret = TokenForm(posted(request)), ""
    if form.is_valid():
        form, secret = TokenForm(), api_tokens.create(request.user, form.cleaned_data["name"])
    context = {"form": form, "secret": secret, "tokens": request.user.api_tokens.all()}
    return render(request, "accounts/tokens.html", context)


@user_view(POST)
def revoke_token(request: Request, key: int) -> HttpResponse:
    get_object_or_404(request.user.api_tokens, pk=key).delete()
    messages.success(request, _("The token no longer works."))
    return redirect("tokens")


urlpatterns = [
    path("account/", account, name="account"),
    path("account/password/", password, name="password"),
    path("account/tokens/", tokens, name="tokens"),
    path("account/tokens/<int:key>/revoke/", revoke_token, name="revoke-token"),
]

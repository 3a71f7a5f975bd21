"""Signing in and out: by password, by a printed link, or through the university's provider."""

import logging
import time
from typing import Any

from allauth.account import views as allauth
from allauth.socialaccount.models import SocialApp
from allauth.socialaccount.providers.oauth2.views import OAuth2CallbackView
from allauth.socialaccount.providers.openid_connect import views as oidc
from django.conf import settings
from django.contrib import auth
from django.contrib.auth.views import LogoutView
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import path, re_path
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET, require_POST
from requests import RequestException

from timetabling import claims
from timetabling.adapters import DESTINATION, turn_back
from timetabling.forms.accounts import ForgottenForm, ResetForm, SignInForm
from timetabling.models import User
from timetabling.models.units import OWNER
from timetabling.services.people import accounts

log = logging.getLogger(__name__)

_LINK_USED = "link_used"
_LINK_TRUST_SECONDS = 3600


def came_by_link(request: HttpRequest) -> bool:
    """Whether this session began with a printed link so recently that it stands for a password."""
    return bool(time.time() - request.session.get(_LINK_USED, 0) < _LINK_TRUST_SECONDS)


def forget_link(request: HttpRequest) -> None:
    request.session.pop(_LINK_USED, None)


class SignIn(allauth.LoginView):  # type: ignore[misc]
    template_name = "accounts/sign_in.html"
    form_class = SignInForm

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        # On a laptop where nobody has set a password, the form would only mislead.
        passwords = settings.HOSTED_URL or User.objects.exclude(password__startswith="!").exists()
        return dict(super().get_context_data(**context), passwords=passwords)


class Forgotten(allauth.PasswordResetView):  # type: ignore[misc]
    template_name = "accounts/forgotten.html"
    form_class = ForgottenForm

    def get_success_url(self) -> str:
        return f"{self.request.path}?sent=1"


class Reset(allauth.PasswordResetFromKeyView):  # type: ignore[misc]
    template_name = "accounts/reset.html"
    form_class = ResetForm


@require_GET
def sign_in_link(request: HttpRequest, token: str) -> HttpResponse:
    if user := accounts.redeem(token):
        auth.login(request, user)
        request.session[_LINK_USED] = time.time()
        return redirect("home" if user.username == OWNER else "password")
    if request.user.is_authenticated:
        return redirect("home")
    return render(request, "accounts/spent.html", status=403)


@require_POST
@never_cache
def to_provider(request: HttpRequest, provider_id: str) -> HttpResponseBase:
    request.session[DESTINATION] = request.POST.get("next")
    try:
        response: HttpResponseBase = oidc.login(request, provider_id)
    except (RequestException, KeyError) as error:
        log.error("ENSALA_OIDC_ISSUER does not describe a provider: %r", error)
        return turn_back(request, _("The university's sign-in does not answer. Try again later."))
    # Browsers hold every redirect after a form to the policy's form-action, and a provider may
    # pass people on to hosts that we cannot know. A page of our own ends the form's journey.
    page = render(request, "accounts/to_provider.html", {"url": response["Location"]})
    page["Refresh"] = f"0; url={response['Location']}"
    return page


def from_provider(request: HttpRequest, provider_id: str) -> HttpResponseBase:
    adapter = claims.Adapter(request, provider_id)
    try:
        response: HttpResponseBase = OAuth2CallbackView.adapter_view(adapter)(request)
    except SocialApp.DoesNotExist:
        raise Http404 from None
    return response


urlpatterns = [
    path("sign-in/", SignIn.as_view(), name="sign-in"),
    # The name by which allauth knows it.
    path("sign-in/", SignIn.as_view(), name="account_login"),
    path("sign-in/<slug:token>", sign_in_link, name="sign-in-link"),
    path("sign-out/", LogoutView.as_view(next_page="sign-in"), name="sign-out"),
    path("reset/", Forgotten.as_view(), name="account_reset_password"),
    re_path(
        r"^reset/(?P<uidb36>[0-9A-Za-z]+)-(?P<key>[0-9A-Za-z-]+)/$",
        Reset.as_view(),
        name="account_reset_password_from_key",
    ),
    path("oidc/<slug:provider_id>/", to_provider, name="openid_connect_login"),
    path("oidc/<slug:provider_id>/callback/", from_provider, name="openid_connect_callback"),
]

"""Signing in and out."""

from django.contrib import auth
from django.contrib.auth.views import LogoutView
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.views.decorators.http import require_GET, require_safe

from timetabling.services import accounts


@require_safe
def sign_in(request: HttpRequest) -> HttpResponse:
    if request.user.is_authenticated:
        return redirect("home")
    return render(request, "accounts/sign_in.html")


@require_GET
def sign_in_link(request: HttpRequest, token: str) -> HttpResponse:
    if user := accounts.redeem(token):
        auth.login(request, user)
    elif not request.user.is_authenticated:
        return render(request, "accounts/sign_in.html", {"spent": True}, status=403)
    return redirect("home")


urlpatterns = [
    path("sign-in/", sign_in, name="sign-in"),
    path("sign-in/<slug:token>", sign_in_link, name="sign-in-link"),
    path("sign-out/", LogoutView.as_view(next_page="sign-in"), name="sign-out"),
]

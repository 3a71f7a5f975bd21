"""Forms about a person's own account."""

from typing import Any

from allauth.account import forms as allauth_forms
from django import forms
from django.conf import settings
from django.contrib.auth.password_validation import validate_password
from django.utils.functional import lazy
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from timetabling.models import User
from timetabling.services.people.accounts import LONGEST_NAME


def email_field(autocomplete: str = "off", **options: Any) -> forms.EmailField:
    widget = forms.EmailInput({"autocomplete": autocomplete})
    options.setdefault("label", _("E-mail"))
    return forms.EmailField(max_length=254, widget=widget, **options)


def _password_field(autocomplete: str, **options: Any) -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": autocomplete})
    return forms.CharField(strip=False, widget=widget, **options)


def _advice() -> str:
    advice = gettext("At least %(count)s characters. A few unrelated words work well.")
    return advice % {"count": settings.SHORTEST_PASSWORD}


class SignInForm(allauth_forms.LoginForm):  # type: ignore[misc]
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["login"] = email_field("username")
        self.fields["password"] = _password_field("current-password", label=_("Password"))


class ForgottenForm(allauth_forms.ResetPasswordForm):  # type: ignore[misc]
    email = email_field("username")


class NewPassword(forms.Form):
    """`user` is whose password it will be."""

    user: User
    password1 = _password_field(
        "new-password", label=_("New password"), help_text=lazy(_advice, str)()
    )
    password2 = _password_field("new-password", label=_("The same password again"))

    def clean_password1(self) -> str:
        validate_password(self.cleaned_data["password1"], self.user)
        return str(self.cleaned_data["password1"])

    def clean_password2(self) -> str:
        again = str(self.cleaned_data["password2"])
        if again != self.cleaned_data.get("password1", again):
            raise forms.ValidationError(_("The two passwords differ."))
        return again


class ResetForm(NewPassword, allauth_forms.ResetPasswordKeyForm):  # type: ignore[misc]
    def clean(self) -> dict[str, Any]:
        """allauth would report a second time that the passwords differ."""
        return self.cleaned_data


class Identity(forms.Form):
    name = forms.CharField(
        label=_("Your name"),
        max_length=LONGEST_NAME,
        widget=forms.TextInput({"autocomplete": "name"}),
    )
    email = email_field("username")


class JoinForm(NewPassword, Identity):
    def clean_password1(self) -> str:
        given = self.cleaned_data
        self.user = User(first_name=given.get("name", ""), email=given.get("email", ""))
        return super().clean_password1()


class Confirmed(forms.Form):
    """Asks for the current password if told to, so that an open browser cannot take an account."""

    def __init__(self, data: Any, user: User, ask: bool, **options: Any) -> None:
        super().__init__(data, **options)
        self.user = user
        if ask:
            self.fields["current"] = _password_field(
                "current-password", label=_("Current password")
            )

    def clean_current(self) -> None:
        if not self.user.check_password(self.cleaned_data["current"]):
            raise forms.ValidationError(_("This is not your current password."))


class ProfileForm(Confirmed, Identity):
    def __init__(self, data: Any, user: User, ask: bool) -> None:
        super().__init__(data, user, ask, initial={"name": user.first_name, "email": user.email})
        # A password signs in only together with an address.
        self.fields["email"].required = user.has_usable_password()


class PasswordForm(Confirmed, NewPassword):
    def __init__(self, data: Any, user: User, ask: bool) -> None:
        super().__init__(data, user, ask)
        self.order_fields(["current"])


class TokenForm(forms.Form):
    name = forms.CharField(label=_("What the token is for"), max_length=100)

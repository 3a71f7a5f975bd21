"""What an OpenID Connect provider says of a person, from its ID token and its userinfo together."""

from contextlib import suppress
from typing import Any

from allauth.socialaccount.models import SocialAccount, SocialApp, SocialLogin, SocialToken
from allauth.socialaccount.providers.oauth2.client import OAuth2Error
from allauth.socialaccount.providers.openid_connect.views import OpenIDConnectOAuth2Adapter
from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.http import HttpRequest

Claims = dict[str, Any]

_LONGEST_SUBJECT = SocialAccount._meta.get_field("uid").max_length
_LONGEST_ADDRESS = 254
_NAMES = ("name", "given_name", "family_name", "preferred_username")


class Adapter(OpenIDConnectOAuth2Adapter):  # type: ignore[misc]
    """allauth's own reads userinfo alone, and takes its word for whom it is about."""

    def complete_login(
        self, request: HttpRequest, app: SocialApp, token: SocialToken, **given: Any
    ) -> SocialLogin:
        sources = []
        if id_token := given["response"].get("id_token"):
            sources.append(self._decode_id_token(app, id_token))
        if "userinfo_endpoint" in self.openid_config:
            sources.append(self._fetch_user_info(token.token))
        claims = {"sub": _subject(sources)}
        for source in sources:
            claims |= {name: source[name] for name in _NAMES if _is_text(source.get(name))}
        claims |= _address(sources, trusted=app.settings["trust_email"])
        return self.get_provider().sociallogin_from_response(request, {"userinfo": claims})


def address_of(account: SocialAccount) -> str:
    """The one that the provider last gave, verified or not."""
    claims = account.extra_data.get("userinfo", account.extra_data)
    return str(claims.get("email") or "").lower()


def _is_text(value: object) -> bool:
    return isinstance(value, str) and bool(value.strip()) and "\0" not in value


def _subject(sources: list[Claims]) -> str:
    """OpenID Connect Core, 5.3.2: userinfo counts only if its `sub` is the ID token's."""
    subjects = {str(each.get("sub", "")) if isinstance(each, dict) else "" for each in sources}
    if len(subjects) > 1:
        raise OAuth2Error("the ID token and userinfo have different subjects")
    subject = subjects.pop() if subjects else ""
    if not _is_text(subject) or len(subject) > _LONGEST_SUBJECT:
        raise OAuth2Error("the subject is missing or too long")
    return subject


def _address(sources: list[Claims], *, trusted: bool) -> Claims:
    """`email_verified` speaks only of the address beside it. Trust stands in when there is none."""
    giving = [each for each in sources if _is_address(each.get("email"))]
    if not giving:
        return {}
    address = giving[-1]["email"].lower()
    said = [each.get("email_verified") for each in giving if each["email"].lower() == address]
    verdicts = {str(each).lower() for each in said if each is not None}
    return {"email": address, "email_verified": verdicts == {"true"} if verdicts else trusted}


def _is_address(value: object) -> bool:
    if isinstance(value, str) and len(value) <= _LONGEST_ADDRESS:
        with suppress(ValidationError):
            validate_email(value)
            return True
    return False

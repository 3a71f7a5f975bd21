"""Reads and checks the environment variables. Runs before Django is set up."""

import gettext
import os
import re
from pathlib import Path
from typing import Any
from urllib.parse import SplitResult, parse_qsl, unquote, urlencode, urlsplit

import dj_database_url

PACKAGE = Path(__file__).resolve().parent
LOG_LEVELS = ("DEBUG", "INFO", "WARNING", "ERROR")
SHORTEST_KEY = 32
LOOPBACK = ("127.0.0.1", "localhost")
MAIL_PORTS = {"smtp": 25, "smtp+tls": 587, "smtps": 465}


class SettingError(Exception):
    """A variable has a value that Ensala cannot work with. Never quotes a secret."""


def language() -> str:
    """The language of the terminal, among those that Ensala speaks."""
    names = ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG")
    spoken = next((os.environ[name] for name in names if os.environ.get(name)), "")
    return "pt-br" if spoken.lower().startswith("pt") else "en"


def _(message: str) -> str:
    # Django's own gettext needs the settings that are still being read.
    languages = ["pt_BR"] if language() == "pt-br" else []
    catalog = gettext.translation("django", PACKAGE / "locale", languages, fallback=True)
    return catalog.gettext(message)


def _value(name: str) -> str:
    return os.environ.get(name, "").strip()


def _is_on(name: str) -> bool:
    if (value := _value(name) or "0") not in ("0", "1"):
        raise SettingError(
            _('%(name)s must be 1 or 0, not "%(value)s".') % {"name": name, "value": value}
        )
    return value == "1"


def _require(reason: str, *names: str) -> None:
    if missing := [name for name in names if not _value(name)]:
        raise SettingError(
            _("%(names)s must be set when %(reason)s is.")
            % {"names": ", ".join(missing), "reason": reason}
        )


def _url(name: str, *schemes: str) -> SplitResult | None:
    """The variable's parts, if it is a URL of one of the schemes with a host and a good port."""
    try:
        parts = urlsplit(_value(name))
        return parts if parts.scheme in schemes and parts.hostname and parts.port != 0 else None
    except ValueError:
        return None


def _web_url(name: str) -> SplitResult | None:
    """Only loopback may do without TLS."""
    parts = _url(name, "https", "http")
    if not parts or parts.query or parts.fragment or "@" in parts.netloc:
        return None
    return parts if parts.scheme == "https" or parts.hostname in LOOPBACK else None


def data_folder() -> Path:
    home = _value("XDG_DATA_HOME") or "~/.local/share"
    return Path(_value("ENSALA_DATA") or f"{home}/ensala").expanduser().resolve()


def names_its_data() -> bool:
    return bool(_value("ENSALA_DATA") or _value("DATABASE_URL"))


def unusable_data_folder(error: OSError) -> SettingError:
    return SettingError(
        _("ENSALA_DATA: cannot keep data in %(folder)s (%(cause)s).")
        % {"folder": data_folder(), "cause": error.strerror}
    )


def secret_key() -> str:
    key = _value("SECRET_KEY")
    if 0 < len(key) < SHORTEST_KEY:
        raise SettingError(
            _("SECRET_KEY must have at least %(count)s characters.") % {"count": SHORTEST_KEY}
        )
    return key


def postgresql() -> dict[str, Any] | None:
    """Django's description of the database that DATABASE_URL names, if it is set."""
    if not (url := _value("DATABASE_URL")):
        return None
    error = SettingError(
        _("DATABASE_URL must look like postgres://USER:PASSWORD@HOST:PORT/DATABASE.")
    )
    try:
        database = dj_database_url.parse(url)
    except ValueError:
        raise error from None
    if database["ENGINE"] != "django.db.backends.postgresql" or not database["NAME"]:
        raise error
    return dict(database)


def redis_url() -> str:
    if not (url := _value("REDIS_URL")):
        return ""
    parts = _url("REDIS_URL", "redis", "rediss")
    if not parts or not (parts.path.strip("/") or "0").isdecimal():
        raise SettingError(_("REDIS_URL must look like redis://HOST:PORT/NUMBER."))
    if parts.scheme == "redis":
        return url
    # The cache's library checks a certificate unless told not to, and the broker's only if told to.
    options = {"ssl_cert_reqs": "required"} | dict(parse_qsl(parts.query))
    demand = options["ssl_cert_reqs"] = options["ssl_cert_reqs"].lower().removeprefix("cert_")
    if demand not in ("required", "optional", "none"):
        raise SettingError(_("REDIS_URL: ssl_cert_reqs must be required or none."))
    options.setdefault("ssl_check_hostname", "false" if demand == "none" else "true")
    return parts._replace(query=urlencode(options)).geturl()


def count(name: str, default: int, most: int, least: int = 1) -> int:
    value = _value(name) or str(default)
    if not (re.fullmatch(r"[0-9]{1,10}", value) and least <= int(value) <= most):
        raise SettingError(
            _('%(name)s must be a whole number from %(least)s to %(most)s, not "%(value)s".')
            % {"name": name, "least": least, "most": most, "value": value}
        )
    return int(value)


def bind() -> tuple[str, int]:
    """Where `web` listens."""
    host, _colon, port = (_value("ENSALA_BIND") or "127.0.0.1:8000").rpartition(":")
    if not (host and re.fullmatch(r"[0-9]{1,5}", port) and 0 < int(port) < 2**16):
        raise SettingError(_("ENSALA_BIND must look like HOST:PORT."))
    return host, int(port)


def log_level() -> str:
    value = _value("ENSALA_LOG_LEVEL") or "WARNING"
    if value.upper() not in LOG_LEVELS:
        raise SettingError(
            _('ENSALA_LOG_LEVEL must be one of %(choices)s, not "%(value)s".')
            % {"choices": ", ".join(LOG_LEVELS), "value": value}
        )
    return value.upper()


def hosted_url() -> SplitResult | None:
    """The address at which people reach a hosted instance; None on a laptop."""
    if not _is_on("ENSALA_HOSTED"):
        return None
    _require("ENSALA_HOSTED", "ENSALA_URL", "SECRET_KEY", "DATABASE_URL", "REDIS_URL")
    url = _web_url("ENSALA_URL")
    if not url or url.path.strip("/") or not re.fullmatch(r"[A-Za-z0-9.-]+(:[0-9]+)?", url.netloc):
        raise SettingError(_("ENSALA_URL must look like https://HOST or https://HOST:PORT."))
    # As browsers write it in the Origin header.
    usual_port = ":443" if url.scheme == "https" else ":80"
    return url._replace(netloc=url.netloc.lower().removesuffix(usual_port), path="")


def mail() -> dict[str, Any]:
    """Django's settings for the mail server that ENSALA_MAIL_URL names, if it is set."""
    if not _value("ENSALA_MAIL_URL"):
        return {}
    if not (url := _url("ENSALA_MAIL_URL", *MAIL_PORTS)):
        raise SettingError(
            _(
                "ENSALA_MAIL_URL must look like smtp+tls://USER:PASSWORD@HOST:PORT, "
                "or start with smtps:// or smtp://."
            )
        )
    _require("ENSALA_MAIL_URL", "ENSALA_MAIL_FROM")
    sender = _value("ENSALA_MAIL_FROM")
    if not re.fullmatch(r"[^\s@<>]+@[^\s@<>]+|[^\r\n<>]*<[^\s@<>]+@[^\s@<>]+>", sender):
        raise SettingError(_("ENSALA_MAIL_FROM must be an e-mail address."))
    return {
        "EMAIL_HOST": url.hostname,
        "EMAIL_PORT": url.port or MAIL_PORTS[url.scheme],
        "EMAIL_HOST_USER": unquote(url.username or ""),
        "EMAIL_HOST_PASSWORD": unquote(url.password or ""),
        "EMAIL_USE_TLS": url.scheme == "smtp+tls",
        "EMAIL_USE_SSL": url.scheme == "smtps",
        "DEFAULT_FROM_EMAIL": sender,
    }


def provider() -> dict[str, Any] | None:
    """allauth's description of the OpenID Connect provider, if there is one."""
    names = ("ENSALA_OIDC_ISSUER", "ENSALA_OIDC_CLIENT_ID", "ENSALA_OIDC_CLIENT_SECRET")
    if not (given := next(filter(_value, names), None)):
        return None
    _require(given, *names)
    if not (issuer := _web_url("ENSALA_OIDC_ISSUER")):
        raise SettingError(_("ENSALA_OIDC_ISSUER must look like https://HOST/PATH."))
    return {
        "provider_id": "university",
        "name": _value("ENSALA_OIDC_NAME") or issuer.hostname,
        "client_id": _value("ENSALA_OIDC_CLIENT_ID"),
        "secret": _value("ENSALA_OIDC_CLIENT_SECRET"),
        "settings": {
            "server_url": issuer.geturl().rstrip("/"),
            "oauth_pkce_enabled": True,
            "trust_email": _is_on("ENSALA_OIDC_TRUST_EMAIL"),
        },
    }

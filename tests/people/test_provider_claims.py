"""Providers that differ from the usual one, played by a real one whose answers are edited."""

import logging
import threading
from types import SimpleNamespace

import flask
import oidc_provider_mock
import pytest
import requests
from allauth.socialaccount.models import SocialAccount
from django.core.management import CommandError, call_command
from django.test import Client
from werkzeug.serving import make_server

from tests.people.conftest import browser_of, signed_in_as
from timetabling import environment
from timetabling.models import User

ANA = {"name": "Ana Lima", "email": "Ana@example.org"}
VERIFIED = ANA | {"email_verified": True}


@pytest.fixture(scope="module")
def provider():
    app, state = oidc_provider_mock.app(), SimpleNamespace(userinfo=None)

    @app.after_request
    def edit(response):
        if flask.request.path == "/userinfo" and state.userinfo is not None:
            return flask.jsonify(state.userinfo)
        if flask.request.path.endswith("configuration") and state.userinfo == "no endpoint":
            return flask.jsonify({k: v for k, v in response.json.items() if "userinfo" not in k})
        return response

    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    server = make_server("127.0.0.1", 0, app)
    threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
    state.url = f"http://127.0.0.1:{server.port}"
    yield state
    server.shutdown()


@pytest.fixture
def sign_in(db, provider, settings, monkeypatch):
    """sign_in(claims) returns whoever is then signed in. `userinfo` replaces that answer."""
    for name in ("no_proxy", "AUTHLIB_INSECURE_TRANSPORT"):
        monkeypatch.setenv(name, "127.0.0.1")
    monkeypatch.setenv("ENSALA_OIDC_ISSUER", provider.url)
    monkeypatch.setenv("ENSALA_OIDC_CLIENT_ID", "ensala")
    monkeypatch.setenv("ENSALA_OIDC_CLIENT_SECRET", "secret")

    def journey(claims, userinfo=None, trust="0", client=None, **form):
        monkeypatch.setenv("ENSALA_OIDC_TRUST_EMAIL", trust)
        settings.SOCIALACCOUNT_PROVIDERS = {"openid_connect": {"APPS": [environment.provider()]}}
        provider.userinfo, client = userinfo, client or Client()
        requests.put(f"{provider.url}/users/s1", json=claims).raise_for_status()
        there = client.post("/oidc/university/", form).context["url"]
        back = requests.post(there, {"sub": "s1"}, allow_redirects=False).headers["Location"]
        assert client.get(back).status_code == 302
        return User.objects.filter(pk=signed_in_as(client)).first()

    return journey


@pytest.mark.parametrize(
    ("claims", "userinfo", "trust", "address"),
    [
        (ANA, None, "0", ""),
        (ANA, None, "1", "ana@example.org"),
        (ANA | {"email_verified": False}, None, "1", ""),
        (ANA | {"email_verified": False}, ANA | {"sub": "s1"}, "1", ""),
        (ANA | {"email": "no address"}, None, "1", ""),
        (VERIFIED, {"sub": "s1"}, "0", "ana@example.org"),
        (VERIFIED, {"sub": "s1", "name": None, "email": ""}, "0", "ana@example.org"),
        (VERIFIED, ANA | {"sub": "s1"}, "0", "ana@example.org"),
        (VERIFIED, "no endpoint", "0", "ana@example.org"),
        # What the token says of one address does not verify another.
        (VERIFIED, {"sub": "s1", "email": "rector@example.org"}, "0", ""),
    ],
)
def test_an_account_gets_the_address_that_is_vouched_for(sign_in, claims, userinfo, trust, address):
    person = sign_in(claims, userinfo, trust)
    assert (person.first_name, person.email) == ("Ana Lima", address)


@pytest.mark.parametrize("userinfo", [{"sub": "s2"}, ANA, ["s1"]])
def test_userinfo_about_someone_else_signs_nobody_in(sign_in, bia, userinfo):
    SocialAccount.objects.create(user=bia, provider="university", uid="s2")
    assert sign_in(VERIFIED, userinfo) is None
    assert User.objects.count() == 1


def test_trust_gives_an_earlier_account_its_address(sign_in):
    earlier = sign_in(ANA)
    assert sign_in(ANA, trust="1") == earlier
    call_command("account", "close", "ana@example.org")
    assert not User.objects.get().is_active


def test_a_second_account_is_found_and_gives_way_to_the_first(sign_in, bia, capsys):
    claims = {"name": "Bia\tS.\x1b", "email": bia.email}
    assert sign_in(claims, trust="1") is None
    second = sign_in(claims)
    assert sign_in(claims, trust="1") == second != bia
    User.objects.create(username="other")

    call_command("account", "list", "BIA@")
    assert [line.split("\t")[:5] for line in capsys.readouterr().out.splitlines()] == [
        ["Name", "E-mail", "Subject", "E-mail at the provider", "State"],
        ["Bia", bia.email, "", "", "open"],
        ["Bia S.", "", "s1", bia.email, "open"],
    ]
    with pytest.raises(CommandError, match="not connected"):
        call_command("account", "disconnect", bia.email)
    call_command("account", "disconnect", "s1")
    sign_in(claims, client=browser_of(bia), process="connect")
    assert sign_in(claims) == bia

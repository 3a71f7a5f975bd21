import io
import re
import time

import pytest
from allauth.socialaccount.models import SocialAccount
from django.core.management import CommandError, call_command
from django.test import Client

from tests.people.conftest import PASSWORD, browser_of, new_password, secret_in, signed_in_as
from timetabling.models import ApiToken, CacheEntry, User
from timetabling.services.people import accounts, api_tokens

OTHER = "quiet purple harbour"


def sign_in(email, password=PASSWORD, **options):
    return Client().post("/sign-in/", {"login": email, "password": password}, **options)


def link(*arguments):
    output = io.StringIO()
    call_command("link", *arguments, stdout=output, stderr=io.StringIO())
    return output.getvalue().strip()


def test_a_password_signs_in_and_leads_only_to_our_own_pages(bia):
    assert sign_in("BIA@example.org", query_params={"next": "/account/"}).url == "/account/"
    assert sign_in(bia.email, query_params={"next": "https://example.org/"}).url == "/"
    for email, password in ((bia.email, "wrong"), ("nobody@example.org", PASSWORD)):
        assert "or the password is wrong" in sign_in(email, password).text
    User.objects.update(is_active=False)
    assert "has been closed" in sign_in(bia.email, follow=True).text


def test_five_failures_lock_an_account_from_every_address(bia):
    for number in range(5):
        assert "is wrong" in sign_in(bia.email, "wrong", REMOTE_ADDR=f"192.0.2.{number}").text
    assert "Too many failed attempts" in sign_in(bia.email).text
    CacheEntry.objects.all().delete()
    assert sign_in(bia.email).status_code == 302


def test_behind_a_proxy_the_address_that_it_saw_is_throttled(bia, settings):
    settings.ALLAUTH_TRUSTED_PROXY_COUNT = 1
    for number in range(30):
        sign_in(f"{number}@example.org", HTTP_X_FORWARDED_FOR=f"198.51.100.{number}, 192.0.2.1")
    assert "Too many" in sign_in(bia.email, HTTP_X_FORWARDED_FOR="192.0.2.1").text
    assert sign_in(bia.email, HTTP_X_FORWARDED_FOR="192.0.2.2").status_code == 302


def test_while_redis_is_down_passwords_wait_and_sessions_go_on(bia, redis, settings):
    backend = "django.core.cache.backends.redis.RedisCache"
    settings.CACHES = {"default": {"BACKEND": backend, "LOCATION": redis.url}}
    redis.stop()
    assert sign_in(bia.email).status_code == 503
    assert signed_in_as(browser_of(bia)) == bia.pk
    redis.start()
    assert sign_in(bia.email).status_code == 302


@pytest.mark.parametrize("path", ["/reset/1-x/", f"/reset/{'z' * 40}-x/", "/reset/1-set-password/"])
def test_a_mangled_reset_link_offers_another(bia, client, path):
    assert "Ask for another" in client.post(path, new_password(OTHER)).text


def test_a_reset_works_once_and_closes_every_other_way_in(bia, client, with_mail, mailoutbox):
    elsewhere, token = browser_of(bia), api_tokens.create(bia, "script")
    SocialAccount.objects.create(user=bia, provider="university", uid="1")
    accounts.create("No password", "caio@example.org")
    for email in ("nobody@example.org", "caio@example.org", bia.email):
        assert "on its way" in client.post("/reset/", {"email": email}, follow=True).text
    [message] = mailoutbox
    url = re.search(r"http\S+", message.body)[0]
    form = client.get(url).url
    assert "too common" in client.post(form, new_password("password123")).text
    client.post(form, new_password(OTHER))
    assert signed_in_as(client) == bia.pk
    assert sign_in(bia.email, OTHER).status_code == 302
    assert "has been used" in Client().get(url).text
    assert not (signed_in_as(elsewhere) or api_tokens.use(token) or accounts.uses_provider(bia))
    assert [client.post("/reset/", {"email": bia.email}).status_code for _ in range(3)][-1] == 429


def test_without_mail_the_command_resets_a_password(bia, client):
    assert "manage.py link EMAIL" in client.get("/reset/").text
    assert client.get(link("BIA@example.org")).url == "/account/password/"
    client.post("/account/password/", new_password(OTHER))
    assert sign_in(bia.email, OTHER).status_code == 302
    assert "current" in client.post("/account/password/", new_password()).context["form"].errors


def test_a_link_stands_for_the_password_for_an_hour(bia, client, monkeypatch):
    client.get(link(bia.email))
    later = time.time() + 3601
    monkeypatch.setattr(time, "time", lambda: later)
    assert "current" in client.post("/account/password/", new_password()).context["form"].errors


def test_the_command_makes_a_site_administrator_only_when_told(bia, client):
    for arguments, cause in (
        (["it@example.org"], "No account has"),
        (["it", "--site-administrator"], "not an e-mail address"),
        (["--site-administrator"], "whose link"),
    ):
        with pytest.raises(CommandError, match=cause):
            link(*arguments)
    link(bia.email)
    client.get(link("IT@example.org", "--site-administrator"))
    administrator = User.objects.get(is_superuser=True)
    assert (administrator.email, administrator.pk) == ("it@example.org", signed_in_as(client))


def test_the_owner_needs_no_password_and_may_set_one(db, client):
    assert 'type="password"' not in client.get("/sign-in/").text
    assert client.get(link()).url == "/"
    assert "Give yours first" in client.post("/account/password/", new_password()).text
    client.post("/account/", {"name": "Ana Lima", "email": "Ana@example.org"})
    client.post("/account/password/", new_password())
    assert 'type="password"' in Client().get("/sign-in/").text
    assert sign_in("ana@example.org").status_code == 302
    assert str(accounts.owner()) == "Ana Lima"


def test_a_new_address_needs_the_password_and_ends_the_old_one(bia, with_mail):
    accounts.create("Caio", "caio@example.org")
    client, form = browser_of(bia), {"name": "Bia", "email": "new@example.org", "current": PASSWORD}
    client.post("/reset/", {"email": bia.email})
    assert "not your current password" in client.post("/account/", form | {"current": "x"}).text
    assert "already has an" in client.post("/account/", form | {"email": "CAIO@example.org"}).text
    client.post("/account/", form)
    assert [sign_in(email).status_code for email in (bia.email, form["email"])] == [200, 302]


def test_an_account_of_the_provider_gets_no_password(db):
    user = accounts.create("Caio", "caio@example.org")
    SocialAccount.objects.create(user=user, provider="university", uid="1")
    assert "keeps no password" in browser_of(user).post("/account/password/", new_password()).text
    assert sign_in(user.email).status_code == 200


def test_without_a_provider_its_routes_are_absent(db, client):
    assert client.post("/oidc/university/").status_code == 404
    assert client.get("/oidc/university/callback/").status_code == 404


def test_a_token_acts_as_its_person_until_it_is_revoked(signed_in, access, bia):
    secret = secret_in(signed_in.post("/account/tokens/", {"name": "script"}))
    assert secret not in signed_in.get("/account/tokens/").text + str(ApiToken.objects.values())
    assert ApiToken.objects.get().last_used is None
    program = Client(enforce_csrf_checks=True, headers={"Authorization": f"Bearer {secret}"})
    unit = f"/api/v1/units/{access.unit.pk}/"
    assert program.patch(unit, {"name": "X"}, "application/json").json()["name"] == "X"
    assert ApiToken.objects.get().last_used
    schemes = program.get("/api/v1/schema/").json()["components"]["securitySchemes"]
    assert schemes["token"]["scheme"] == "bearer"
    assert signed_in_as(program) is None
    outsider = {"Authorization": f"Bearer {api_tokens.create(bia, 'hers')}"}
    assert program.get(unit, headers=outsider).status_code == 404

    revoke = f"/account/tokens/{access.user.api_tokens.get().pk}/revoke/"
    assert browser_of(bia).post(revoke).status_code == 404
    signed_in.post(revoke)
    User.objects.filter(pk=bia.pk).update(is_active=False)
    for headers in ({}, outsider, {"Authorization": "Bearer"}, {"Authorization": "bearer é x"}):
        refusal = program.get(unit, headers=headers)
        assert refusal.status_code == 401
        assert "revoked" in refusal.json()["errors"][0]["cause"]

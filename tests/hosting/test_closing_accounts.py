import pytest
from allauth.socialaccount.models import SocialAccount
from django.core.management import CommandError, call_command
from django.test import Client

from timetabling.models import Role
from timetabling.services.people import accounts, api_tokens, invitations


@pytest.mark.parametrize("who", ["Ana@example.org", "Subject-7"])
def test_closing_ends_every_way_in_and_reopening_revives_none(access, who):
    ana = access.user
    accounts.describe(ana, "Ana", "ana@example.org")
    SocialAccount.objects.create(user=ana, provider="university", uid="Subject-7")
    bearer = {"Authorization": f"Bearer {api_tokens.create(ana, 'script')}"}
    invitations.issue(access, "bia@example.org", Role.ADMINISTRATOR)
    link, browsers = accounts.sign_in_path(ana), [Client(), Client(), Client()]
    for browser in browsers:
        browser.force_login(ana)

    def statuses():
        page = browsers.pop().get(f"/units/{access.unit.pk}/")
        return page.status_code, Client().get("/api/v1/units/", headers=bearer).status_code

    assert statuses() == (200, 200)
    call_command("account", "close", who)
    assert statuses() == (302, 401)
    assert accounts.redeem(accounts.sign_in_path(ana).strip("/").split("/")[-1]) is None
    call_command("account", "reopen", who)
    assert statuses() == (302, 401)
    assert not access.unit.invitations.exists()
    assert accounts.redeem(link.strip("/").split("/")[-1]) is None
    assert accounts.redeem(accounts.sign_in_path(ana).strip("/").split("/")[-1]) == ana
    assert access.unit.memberships.get().user == ana


@pytest.mark.parametrize("who", ["", "nobody@example.org"])
def test_an_unknown_person_is_named(access, who):
    with pytest.raises(CommandError, match="exactly one account"):
        call_command("account", "close", who)

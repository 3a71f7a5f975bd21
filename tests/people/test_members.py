from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.test import Client
from django.urls import reverse
from django.utils import timezone, translation

from solver import InputError
from tests.people.conftest import browser_of, new_password, secret_in, signed_in_as
from tests.servers import free_port
from timetabling.models import Invitation, Role, Unit, User
from timetabling.services.base.access import to_unit, units_of
from timetabling.services.history import audit, edits
from timetabling.services.people import invitations, members, units

NEWCOMER = {"name": "Caio", "email": "caio@example.org", **new_password()}


def invite(client, access, email="caio@example.org", role="viewer"):
    return client.post(reverse("members", args=[access.unit.pk]), {"email": email, "role": role})


def story(access):
    return [entry.text for entry in audit.entries(audit.rows(access))][::-1]


def key(access):
    return access.unit.memberships.get(user=access.user).pk


def test_an_invitation_makes_one_account_once(signed_in, access):
    link = secret_in(invite(signed_in, access, role="coordinator"))
    assert link.rpartition("/")[2] not in str(Invitation.unscoped.values())
    assert "already in this unit" in signed_in.post(link).text
    caio = Client()
    assert caio.get(link).status_code == 200
    assert "too short" in caio.post(link, NEWCOMER | new_password("short")).text
    assert "differ" in caio.post(link, NEWCOMER | {"password2": "another"}).text
    caio.post(link, NEWCOMER)
    user = User.objects.get(pk=signed_in_as(caio))
    assert (to_unit(user, access.unit.pk).role, user.is_superuser) == (Role.COORDINATOR, False)
    assert Client().post(link, NEWCOMER | {"email": "dora@example.org"}).status_code == 404
    assert "already in the unit" in invite(signed_in, access, "CAIO@example.org").text
    assert story(access) == [
        "Created the unit “Computing”",
        "Invited caio@example.org as a coordinator",
        "Joined with the invitation of caio@example.org",
    ]


@pytest.mark.parametrize("end", ["expired", "revoked", "replaced", "demoted", "removed"])
def test_an_ended_invitation_opens_nothing(access, member, end):
    inviter = member("administrator")
    issued = members.invite(inviter, "caio@example.org", Role.ADMINISTRATOR)
    {
        "expired": lambda: Invitation.unscoped.update(
            expires=timezone.now() - timedelta(seconds=1)
        ),
        "revoked": lambda: members.uninvite(access, issued.invitation.pk),
        "replaced": lambda: members.invite(access, "Caio@example.org", Role.VIEWER),
        "demoted": lambda: members.set_role(access, key(inviter), Role.VIEWER),
        "removed": lambda: members.remove(access, key(inviter)),
    }[end]()
    assert Client().post(issued.path, NEWCOMER).status_code == 404
    assert not User.objects.filter(email="caio@example.org")


def test_the_loser_of_a_race_for_a_link_gets_no_account(access, bia):
    invitation = members.invite(access, "caio@example.org", Role.VIEWER).invitation
    invitations.accept(invitation, bia)
    with pytest.raises(InputError, match="has been used"):
        invitations.accept_as_new(invitation, "Caio", "caio@example.org", "x")
    assert not User.objects.filter(email="caio@example.org")


def test_a_person_joins_several_units_and_a_link_never_opens_their_account(access, bia):
    for each in (access, units.create(access.user, "Physics")):
        path = members.invite(each, bia.email, Role.VIEWER).path
        assert "already has an account" in Client().post(path, NEWCOMER | {"email": bia.email}).text
        browser_of(bia).post(path)
    assert [unit.name for unit in units_of(bia)] == ["Computing", "Physics"]


def test_mail_keeps_names_as_text(signed_in, access, with_mail, mailoutbox):
    units.rename(access, "R&D\nBcc: x@example.org")
    response = invite(signed_in, access)
    [message] = mailoutbox
    assert message.recipients() == ["caio@example.org"]
    assert message.subject == "Join R&D Bcc: x@example.org on Ensala"
    assert secret_in(response) in message.body
    assert "R&D" in message.body


def test_a_mail_server_that_is_down_loses_no_invitation(signed_in, access, with_mail, settings):
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", free_port()
    response = invite(signed_in, access)
    assert "pass the link on yourself" in response.text
    assert Client().get(secret_in(response)).status_code == 200


def test_a_unit_is_handed_over_and_its_creator_stays_out(signed_in, bia):
    first = secret_in(signed_in.post("/units/new/", {"name": "Physics", "email": "x@example.org"}))
    unit = Unit.objects.get(name="Physics").pk
    again = reverse("hand-over", args=[unit])
    assert again in signed_in.get("/").text
    assert browser_of(bia).post(again, {"email": bia.email}).status_code == 404
    second = secret_in(signed_in.post(again, {"email": bia.email}))
    assert Client().get(first).status_code == 404
    browser_of(bia).post(second)
    assert to_unit(bia, unit).can_administer
    assert signed_in.get(f"/units/{unit}/").status_code == 404
    assert signed_in.post(again, {"email": "x@example.org"}).status_code == 404
    assert "Computing" not in browser_of(bia).get("/").text
    assert browser_of(bia).post("/units/new/", {"name": "Mine"}).status_code == 403


def test_the_last_administrator_stays(signed_in, access, member):
    unit, other = access.unit.pk, member("viewer")
    for url in (
        reverse("member-role", args=[unit, key(access)]),
        reverse("remove-member", args=[unit, key(access)]),
        reverse("leave-unit", args=[unit]),
    ):
        assert "needs an administrator" in signed_in.post(url, {"role": "viewer"}, follow=True).text
        assert to_unit(access.user, unit).can_administer
    role = reverse("member-role", args=[unit, key(other)])
    assert "valid choice" in signed_in.post(role, {"role": "king"}, follow=True).text
    signed_in.post(role, {"role": "administrator"})
    signed_in.post(reverse("leave-unit", args=[unit]))
    assert signed_in.get(f"/units/{unit}/").status_code == 404
    assert story(to_unit(other.user, unit))[1:] == ["Made viewer an administrator", "Left the unit"]


def test_a_role_lost_a_moment_ago_is_not_used(access, member):
    other = member("administrator")
    members.set_role(access, key(other), Role.VIEWER)
    with pytest.raises(PermissionDenied):
        members.invite(other, "caio@example.org", Role.ADMINISTRATOR)


def test_only_the_units_own_administrators_manage_it(access, member, bia):
    coordinator = member("coordinator")
    invitation = members.invite(access, "caio@example.org", Role.VIEWER).invitation
    bia.is_superuser = True
    own, unit = units.create(bia, "Physics").unit.pk, access.unit.pk
    for route, keys in {
        "members": [],
        "audit": [],
        "member-role": [key(coordinator)],
        "remove-member": [key(coordinator)],
        "revoke-invitation": [invitation.pk],
    }.items():
        url, body = reverse(route, args=[unit, *keys]), {"role": "administrator"}
        assert browser_of(coordinator.user).post(url, body).status_code == 403
        assert browser_of(bia).post(url, body).status_code == 404
        if keys:
            assert browser_of(bia).post(reverse(route, args=[own, *keys]), body).status_code == 404


def test_the_audit_log_mixes_edits_and_events_by_time(
    signed_in, access, term, django_assert_max_num_queries
):
    units.create(access.user, "Elsewhere")
    for number in range(50):
        units.rename(access, f"<b>{number}%s")
    url = reverse("audit", args=[access.unit.pk])
    with django_assert_max_num_queries(6):
        first = signed_in.get(url)
    assert "&lt;b&gt;49%s" in first.text
    assert [e.text[-5:-3].lstrip(">") for e in first.context["entries"]] == [
        str(number) for number in reversed(range(50))
    ]
    *recorded, oldest = signed_in.get(url, {"page": 2}).context["entries"]
    assert len(recorded) == access.unit.changes.count() > 0
    assert recorded[0].term == term.name
    assert (oldest.text, oldest.user) == ("Created the unit “Computing”", access.user)


def test_the_audit_log_tells_an_undo_in_the_readers_language(access, term):
    edits.undo(access, edits.undo(access, access.unit.changes.first()))
    english = story(access)
    with translation.override("pt-br"):
        *_, edit, undo, redo = story(access)
    assert edit not in english
    assert undo != redo
    assert undo.endswith(f": {edit}")
    assert redo.endswith(f": {edit}")

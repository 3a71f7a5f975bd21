"""Exporting and deleting a unit that has one of everything, whatever models there are."""

import io
import json
import zipfile

import pytest
from django.apps import apps
from django.core.management import CommandError, call_command
from django.db import connection, transaction
from django.urls import reverse

import solver
from tests.access.campus import MARK, OTHER_MARK
from timetabling.backups import one_unit
from timetabling.models import Action, Event, Unit, User
from timetabling.services.catalog import lender_news

OF_NO_UNIT = {"User", "Unit", "SignInLink", "ApiToken", "Worker", "CacheEntry"}


@pytest.fixture
def unit(campus, db):
    with transaction.atomic():
        yield Unit.objects.get(pk=campus.own["unit"])
        transaction.set_rollback(True)


@pytest.fixture
def founder(client, campus, unit):
    client.force_login(campus.people["site administrator"])
    return client


def keys_of(unit):
    models = one_unit.scoped_models()
    return {model: set(model.objects.of(unit).values_list("pk", flat=True)) for model in models}


def test_every_model_is_a_units_or_known_not_to_be():
    models = set(apps.get_app_config("timetabling").get_models())
    assert {model.__name__ for model in models - set(one_unit.scoped_models())} == OF_NO_UNIT


def test_the_export_has_every_row_and_no_secret_or_stranger(campus, unit, founder):
    answer = founder.post(reverse("export-unit", args=[unit.pk]))
    archive = zipfile.ZipFile(io.BytesIO(b"".join(answer.streaming_content)))
    secrets = set()
    for model, keys in keys_of(unit).items():
        lines = archive.read(f"tables/{model._meta.model_name}.jsonl").splitlines()
        assert keys <= {json.loads(line)[model._meta.pk.attname] for line in lines}, model
        for row in model.objects.of(unit).values():
            secrets |= {row.get("token"), row.get("digest")} - {None, ""}
    text = "".join(archive.read(name).decode() for name in archive.namelist())
    assert campus.own["public_token"] in secrets
    assert [secret for secret in (*secrets, OTHER_MARK, "pbkdf2") if secret in text] == []
    term = json.loads(archive.read(f"terms/{campus.own['term']}.json"))
    assert f"{MARK}-B" in solver.read_instance(term).class_by_id
    newest = Event.objects.of(unit).first()
    assert (newest.action, newest.user.username) == (Action.UNIT_EXPORTED, "founder")


def test_deleting_leaves_nothing_of_it_and_the_borrower_its_own(campus, unit, founder):
    physics = Unit.objects.get(pk=campus.foreign["unit"])
    own, theirs, people = keys_of(unit), keys_of(physics), User.objects.count()
    url = reverse("delete-unit", args=[unit.pk])
    assert "<strong>Physics</strong>" in founder.get(url).text
    assert "nothing was deleted" in founder.post(url, {"name": "Physics"}).text
    assert keys_of(unit) == own

    assert founder.post(url, {"name": "Computing"}).status_code == 302
    connection.check_constraints()
    assert [model for model in own if model.unscoped.filter(pk__in=own[model]).exists()] == []
    assert User.objects.count() == people
    assert founder.get(f"/public/{campus.own['public_token']}/").status_code == 404
    left = keys_of(physics)
    shrunk = {model.__name__ for model in theirs if not theirs[model] <= left[model]}
    assert shrunk <= {"Loan", "LoanHours", "TermRoom", "Placement", "RoomClaim", "DateChange"}
    assert lender_news.unread(physics).first().action == Action.LENDER_DELETED
    founder.force_login(campus.people["outsider"])
    for page in (f"/terms/{campus.foreign['term']}/", f"/public/{campus.foreign['public_token']}/"):
        assert founder.get(page).status_code == 200


def test_the_command_does_both(unit, tmp_path):
    file = tmp_path / "unit.zip"
    call_command("unit", "export", unit.pk, file, stderr=io.StringIO())
    assert json.loads(zipfile.ZipFile(file).read("unit.json"))["name"] == "Computing"
    for words, cause in [
        (["export", unit.pk, file], "already exists"),
        (["delete", unit.pk, "Physics"], "nothing was deleted"),
        (["delete", 10**30, "Computing"], "No unit has the key"),
    ]:
        with pytest.raises(CommandError, match=cause):
            call_command("unit", *words)
    call_command("unit", "delete", unit.pk, "Computing", stdout=io.StringIO())
    assert not Unit.objects.filter(pk=unit.pk).exists()

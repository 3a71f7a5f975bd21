"""Exports from the page, the API and the command line."""

import json
from datetime import timedelta
from urllib.parse import unquote

import pytest
from django.core.management import call_command
from django.utils import timezone

from tests.api.conftest import Api
from tests.fixtures import small_instance
from tests.publishing.terms import LAB, awkward
from tests.publishing.test_calendars import occurrences, uids
from tests.publishing.test_pdf import pages
from timetabling.exporters import EXPORTERS, background
from timetabling.models import Run, User
from timetabling.models.exports import ExportFile
from timetabling.services.people import units
from timetabling.views import exports

SIGNATURES = {"pdf": b"%PDF", "xlsx": b"PK", "csv": b"\xef\xbb\xbf", "ics": b"BEGIN", "json": b"{"}


@pytest.fixture
def root(term):
    return f"/api/v1/units/{term.unit_id}/terms/{term.pk}/"


def test_a_viewer_downloads_every_format_of_a_small_term_at_once(client, member, term, publish):
    publish()
    client.force_login(member("viewer").user)
    for format, exporter in EXPORTERS.items():
        for release, label in (("draft", "Draft"), (1, "Release 1")):
            response = client.get(f"/terms/{term.pk}/timetable.{format}", {"release": release})
            assert response.content.startswith(SIGNATURES[exporter.extension])
            assert f"{label}.{exporter.extension}" in response["Content-Disposition"]
    assert not term.runs.exists()


def test_a_files_name_keeps_the_text_but_no_path(signed_in, term):
    def name(only):
        response = signed_in.get(f"/terms/{term.pk}/timetable.ics", {"only": only})
        return unquote(response["Content-Disposition"])

    assert name(f"room:{LAB}").endswith(f"2027.1 - {LAB} - Draft.ics")
    assert "2027.1 - B-2 - Draft.ics" in name("room:B/2")


def test_a_download_that_cannot_be_says_why(signed_in, term, make_term):
    for query in ("doc", "csv?release=9", "csv?release=x", "ics?only=cat:Tom"):
        assert signed_in.get(f"/terms/{term.pk}/timetable.{query}").status_code == 404
    undated = make_term(small_instance(), name="Undated")
    assert "first day" in signed_in.get(f"/terms/{undated.pk}/timetable.ics", follow=True).text


def test_a_large_export_waits_for_the_worker_once(signed_in, term, finish, monkeypatch):
    monkeypatch.setattr(exports, "INSTANT", 0)
    first, second = (signed_in.get(f"/terms/{term.pk}/timetable.csv") for _ in range(2))
    assert first.url == second.url
    assert "Making your file" in signed_in.get(first.url).text
    finish(term.runs.get())
    assert "=1+1" in signed_in.get(first.url + "file/").text


def test_stored_files_do_not_pile_up(access, term, finish, monkeypatch, signed_in):
    def make():
        return finish(background.start(access, term, "csv", None, None, "")).pk

    monkeypatch.setattr(background, "KEPT_IN_A_TERM", 3)
    keys = [make() for _ in range(5)]
    assert sorted(ExportFile.unscoped.values_list("pk", flat=True)) == keys[2:]
    term.runs.update(finished=timezone.now() - timedelta(days=2))
    latest = make()
    assert list(ExportFile.unscoped.values_list("pk", flat=True)) == [latest]
    gone = signed_in.get(f"/terms/{term.pk}/releases/exports/{keys[0]}/file/", follow=True)
    assert gone.status_code == 404 and "no longer kept" in gone.text


def test_the_api_publishes_compares_and_restores(access, root, edit):
    api = Api(access.user)
    seen = api("GET", root + "differences/")
    assert len(seen["changes"]) == 7
    assert "acknowledged" in api.refused("POST", root + "releases/", {})
    body = {"acknowledged": True, "fingerprint": seen["fingerprint"], "note": "First"}
    first = api("POST", root + "releases/", body, 201)
    assert api("POST", root + "releases/", body) == first == api("GET", root + "releases/1/")

    edit("Night", {0: {"was": LAB}})
    assert "draft has changed" in api.refused("POST", root + "releases/", body)[None]
    api("POST", root + "releases/", {"acknowledged": True}, 201)
    when = {"day": "Fri", "start": "21:15", "end": "22:10", "weeks": None, "placed": True}
    sides = {"before": when | {"room": "B/2"}, "after": when | {"room": LAB}}
    assert api("GET", root + "differences/?old=1&new=2")["changes"] == [
        {"class": "Night", "kind": "moved", **sides}
    ]
    assert api("POST", root + "releases/1/restore/") == {"lost": 0}
    assert api("GET", root + "differences/?old=1")["changes"] == []
    assert "old" in api.refused("GET", root + "differences/?old=x")
    api("GET", root + "differences/?new=" + "9" * 30, status=404)

    url = api("PUT", root + "public-link/")["url"]
    assert api.client.get(url).status_code == 200
    api("DELETE", root + "public-link/", status=204)
    assert api("GET", root + "public-link/") == {"url": None}


def test_the_api_exports_for_a_viewer(member, root, publish, finish):
    publish()
    api = Api(member("viewer").user)
    body = {"format": "ics", "release": 1, "only": {"by": "room", "name": "B/2"}}
    key = api("POST", root + "exports/", body, 201)["key"]
    api("GET", f"{root}exports/{key}/file/", status=404)
    finish(Run.unscoped.get(pk=key))
    done = {"key": key, "status": "done", "error": None}
    assert api("GET", f"{root}exports/{key}/") == body | done
    file = api.client.get(f"{root}exports/{key}/file/", headers={"Accept": "text/calendar"})
    assert set(occurrences(file.content)) == {"<b>A & B", "Night"}
    assert "Only a calendar" in str(
        api.refused("POST", root + "exports/", body | {"format": "csv"})
    )
    api("POST", root + "exports/", body | {"release": 7}, 404)


def test_outsiders_and_lower_roles_are_refused(access, member, term, root, publish, finish):
    publish()
    key = finish(background.start(access, term, "csv", None, None, "")).pk
    site = f"/terms/{term.pk}/"
    routes = {
        "viewer": [
            *(("GET", root + x) for x in ("releases/", "releases/1/", "differences/", "exports/")),
            *(("GET", root + x) for x in ("public-link/", f"exports/{key}/file/")),
            *(("GET", site + x) for x in ("releases/", "releases/compare/", "releases/exports/")),
            *(("GET", site + x) for x in ("room-use/", f"releases/exports/{key}/file/")),
        ],
        "coordinator": [("POST", base + "releases/1/restore/") for base in (root, site)],
        "administrator": [
            *(("POST", base + "releases/") for base in (root, site)),
            *((method, root + "public-link/") for method in ("PUT", "DELETE")),
            *(("POST", site + x) for x in ("releases/link/", "releases/link/revoke/")),
        ],
    }
    outsider = Api(units.create(User.objects.create(username="b", is_superuser=True), "B").user)
    people = [Api(member(role).user) for role in routes]
    for needed, calls in enumerate(routes.values()):
        for method, url in calls:
            assert outsider.send(method, url, {}).status_code == 404, url
            for rank, api in enumerate(people):
                status = api.send(method, url, {}).status_code
                assert status in ((403,) if rank < needed else (200, 201, 204, 302)), (rank, url)


@pytest.fixture
def plan(tmp_path, monkeypatch):
    """It runs with no access to a database."""
    monkeypatch.chdir(tmp_path)

    def run(output, *more, instance=None):
        (tmp_path / "term.json").write_text(json.dumps(instance or awkward()))
        call_command("plan", "term.json", "--method", "const1", "--output", output, *more)
        return (tmp_path / output).read_bytes()

    return run


@pytest.mark.parametrize("extension", SIGNATURES)
def test_plan_writes_what_the_extension_says(plan, extension):
    assert plan(f"out.{extension}").startswith(SIGNATURES[extension])


def test_plan_can_pick_a_document_and_keeps_uids(plan):
    doors = pages(plan("out.pdf", "--export", "doors"))
    assert ["No room yet" in page for page in doors] == [False, False, True]
    fewer = awkward() | {"classes": awkward()["classes"][1:]}
    assert (
        uids(plan("a.ics"))["[Draft] Night"] == uids(plan("b.ics", instance=fewer))["[Draft] Night"]
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["out.ics"], "--timezone"), (["out.csv", "--export", "doors"], "must end in one of .pdf")],
)
def test_plan_refuses_before_it_solves(plan, capsys, arguments, message):
    with pytest.raises(SystemExit, match="2"):
        plan(*arguments, instance=small_instance())
    assert message in capsys.readouterr().err

"""The import's pages and API: one journey in Chromium, and the edges in this process."""

import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.utils import translation
from playwright.sync_api import expect

from tests.accessibility import assert_accessible
from tests.api.conftest import Api
from tests.importers.helpers import said
from timetabling.forms.imports import revised
from timetabling.importers import Upload, read_upload
from timetabling.importers.files import limits
from timetabling.models import User
from timetabling.services.timetable import snapshots

CLASSES = """Oferta 2027.1
Código;Disciplina;Qtos;Horário;Sala
A;<b>Álgebra;30;24M12;Big
B;Bases;trinta;2M12;Big
C;Cálculo;20;9M12;
D;Desenho;20;A definir;
"""
ROOMS = "room\tcapacity\nBig\t40\nSmall\t20\n"


def choose(page, text):
    file = {"name": "oferta.csv", "mimeType": "text/csv", "buffer": text.encode()}
    page.get_by_label("Classes", exact=True).set_input_files(file)


def press(page, button, heading):
    page.get_by_role("button", name=button, exact=True).click()
    expect(page.get_by_role("heading", level=1)).to_have_text(heading)


def test_a_messy_sheet_is_corrected_imported_updated_and_undone(page, open_term):
    term = open_term({"format": 1, "days": ["Mon"], "rooms": [], "classes": []})
    page.goto(f"/terms/{term}/import/")
    choose(page, CLASSES)
    page.get_by_text("Or paste rows").click()
    page.get_by_label("Pasted rooms").fill(ROOMS)
    assert_accessible(page)
    press(page, "See the preview", "One question before the preview")
    page.get_by_label("Qtos").select_option("students")
    page.get_by_label("UFBA").check()
    press(page, "Update the preview", "2 errors to fix or skip")
    assert_accessible(page)
    page.locator(".faults li", has_text="row 4").get_by_label("Qtos").fill("33")
    page.locator(".faults li", has_text="row 5").get_by_label("Skip this row").check()
    press(page, "Update the preview", "Ready to import")
    expect(page.get_by_text("Rows read: 4 = imported 2 + merged 0 + skipped 2")).to_be_visible()
    expect(page.get_by_role("cell", name="<b>Álgebra")).to_be_visible()
    press(page, "Import", "Imported")
    page.get_by_role("link", name="Open the timetable").click()
    expect(page.locator(".card.clash")).to_have_count(2)

    page.goto(f"/terms/{term}/import/")
    choose(page, "Código;Qtos;Horário\nB;35;2M12")
    press(page, "See the preview", "Ready to import")
    expect(page.get_by_role("row", name="B Students 33 35")).to_be_visible()
    page.get_by_label("Delete these classes").check()
    assert_accessible(page)
    press(page, "Import", "Imported")
    assert_accessible(page)
    stored = page.url
    page.goto(f"/terms/{term}/classes/")
    # The table ends in a blank row for a new class.
    ids = page.get_by_role("rowheader").filter(has_text=re.compile(r"\S"))
    expect(ids).to_have_text(["B"])
    page.goto(stored)
    press(page, "Undo the import", "Import spreadsheets")
    page.goto(f"/terms/{term}/classes/")
    expect(ids).to_have_text(["A", "B"])


@pytest.fixture
def previewed(signed_in, term, finish):
    """previewed(text) uploads it, and returns its address and the form's fields."""

    def upload(text):
        url = signed_in.post(f"/terms/{term.pk}/import/", {"classes_text": text}).url
        finish(term.imports.first().run)
        batch = term.imports.first()
        return url, {"run": batch.run_id, "digest": batch.preview["digest"], "action": "confirm"}

    return upload


def test_an_edited_or_outdated_form_is_never_confirmed(signed_in, term, previewed, finish):
    url, form = previewed("class,students,other,schedule\nNew,9,11,Mon 8-10")
    signed_in.post(url, form | {"sheet-0-column-2": "students"})
    assert finish(term.imports.get().run).kind == "import-read"
    assert "The preview has changed" in signed_in.post(url, form, follow=True).text
    batch = term.imports.get()
    signed_in.post(url, form | {"run": batch.run_id, "digest": batch.preview["digest"]})
    finish(term.imports.get().run)
    assert term.classes.get(code="New").students == 11


def test_a_coordinator_can_leave_the_rooms_out(client, member, term, finish):
    client.force_login(member("coordinator").user)
    texts = {
        "classes_text": "class,students,schedule\nNew,9,Mon 8-10",
        "rooms_text": "room,seats\nX,9",
    }
    url = client.post(f"/terms/{term.pk}/import/", texts).url
    run = finish(term.imports.get().run)
    assert "Rooms need an administrator" in client.get(url).text
    client.post(url, {"run": run.pk, "action": "without-rooms"})
    finish(term.imports.get().run)
    assert "Ready to import" in client.get(url).text


def test_bad_uploads_are_refused_with_their_cause(signed_in, term, previewed, monkeypatch):
    address = f"/terms/{term.pk}/import/"
    assert "Choose a file" in signed_in.post(address, {"rooms_text": " "}).text
    url, _form = previewed('{"format": 1, "\\u0000\\ud800": [')
    assert "Choose other files" in signed_in.get(url).text
    monkeypatch.setattr(limits, "FILE_MB", 1)
    large = SimpleUploadedFile("large.csv", b"x" * (2**20 + 1))
    assert "limit of 1 MB" in signed_in.post(address, {"classes": large}).text
    assert term.imports.count() == 1


@pytest.mark.parametrize(("language", "header"), [("en", "Students"), ("pt-br", "Alunos")])
def test_the_templates_import_as_they_are(signed_in, language, header):
    def get(name):
        # The request would leave its language active for the tests that follow.
        with translation.override("en"):
            response = signed_in.get(f"/templates/{name}", headers={"accept-language": language})
        return Upload(name, response.content)

    assert header in get("classes.csv").content.decode()
    for files in ([get("term.xlsx")], [get("classes.csv"), get("rooms.csv")]):
        reading = read_upload(files)
        first = reading.problem.classes[0]
        assert reading.warnings == ()
        assert (first.id, first.students, first.lessons) == ("INF101-A", 35, 1)
        assert said(first.meetings) == ["Mon 08:00-10:00", "Wed 08:00-10:00"]
        assert (len(reading.problem.classes), len(reading.problem.rooms)) == (3, 2)


def test_the_api_goes_the_same_way(access, term, finish):
    api, before = Api(access.user), snapshots.snapshot(term).problem
    imports = f"/api/v1/units/{access.unit.pk}/terms/{term.pk}/imports/"
    sheet = SimpleUploadedFile("new.csv", b"class,qty,schedule\nNew,many,Mon 8-10")
    created = api.client.post(imports, {"classes": sheet})
    url = created["Location"]
    assert (created.status_code, created.json()["state"]) == (201, "reading")

    def worked():
        finish(term.imports.get().run)
        return api("GET", url)

    (added,) = worked()["preview"]["changes"]["classes"]["added"]["items"]
    assert added["values"]["students"] == "0"
    api("PATCH", url, {"choices": {"columns": {"classes": {"qty": "students"}}}})
    assert worked()["state"] == "blocked"
    (error,) = api("GET", url)["preview"]["errors"]["items"]
    assert (error["row"], error["column"], error["value"]) == (2, "qty", "many")
    assert "choices.roles" in api.refused("PATCH", url, {"choices": {"roles": {"new.csv": "x"}}})
    api("PATCH", url, {"choices": {"corrections": {"new.csv": {"2": {"qty": "12"}}}}})
    digest = worked()["preview"]["digest"]
    assert "digest" in api.refused("POST", url + "confirm/", {"digest": "other"})
    api("POST", url + "confirm/", {"digest": digest, "delete_classes": True}, status=202)
    assert worked()["state"] == "stored"
    assert list(term.classes.values_list("code", "students")) == [("New", 12)]
    api("POST", url + "undo/", status=204)
    assert snapshots.snapshot(term).problem == before
    api("DELETE", url, status=204)
    assert not term.imports.exists()


def test_viewers_and_outsiders_reach_no_import(access, term, member, make_term, previewed):
    page, _form = previewed("room,capacity\nX,9")
    imports = f"/api/v1/units/{access.unit.pk}/terms/{term.pk}/imports/"
    item = f"{imports}{term.imports.get().pk}/"
    requests = [("GET", page), ("GET", item), ("PATCH", item), ("DELETE", item)]
    posts = (page, page + "undo/", page + "discard/", imports, item + "confirm/", item + "undo/")
    requests += [("POST", url) for url in posts]
    for user, status in ((member("viewer").user, 403), (User.objects.create(username="x"), 404)):
        client = Client()
        client.force_login(user)
        assert {client.generic(*request).status_code for request in requests} == {status}
    other = make_term({"format": 1, "days": [], "rooms": [], "classes": []}, name="Other")
    Api(access.user)("GET", item.replace(f"terms/{term.pk}/", f"terms/{other.pk}/"), status=404)


@pytest.mark.parametrize(
    ("shown", "expected"),
    [
        (["day", "", ""], {"0": "", "2": "day"}),
        (["day", "day", ""], {"0": "day", "1": "day", "2": "day"}),
    ],
)
def test_a_field_moves_to_the_chosen_column_unless_each_meeting_has_one(shown, expected):
    columns = [{"header": str(at), "field": field} for at, field in enumerate(shown)]
    sheet = {"name": "s", "role": "classes", "header_row": 1, "columns": columns}
    preview = {
        "questions": [],
        "sheets": [sheet],
        "errors": {"items": []},
        "skipped": {"items": []},
    }
    posted = {f"sheet-0-column-{at}": field for at, field in enumerate([*shown[:2], "day"])}
    assert revised({}, preview, posted) == {"columns": {"classes": expected}}

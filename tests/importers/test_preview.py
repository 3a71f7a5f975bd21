"""What the preview shows and checks before anything is written."""

import json

import pytest
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext
from playwright.sync_api import expect

import solver
from solver import InputError
from tests.accessibility import assert_accessible
from tests.api.conftest import Api
from tests.importers.helpers import look, read
from tests.importers.test_grids import SHIFTS
from tests.importers.test_pages import choose, press
from tests.importers.test_storing import CLASSES, HEAD, ROOMS, Importer
from timetabling.importers.storing import batches
from timetabling.models import Unit
from timetabling.services.catalog import terms

CRAMPED = "class,students,schedule,room\nA,45,Mon/Wed 8-10,Small\nB,15,Tue 8-10,Small\n"


@pytest.fixture
def importer(access, finish):
    return Importer(access, terms.create(access, terms.Settings(name="2027.1")), finish)


def test_a_grid_is_given_its_times_drawn_and_imported(page, open_term):
    term = open_term({"format": 1, "days": ["Mon"], "rooms": [], "classes": []})
    page.goto(f"/terms/{term}/import/")
    choose(page, SHIFTS.replace(",30\n", ",\n"))
    press(page, "See the preview", "Some questions before the preview")
    expect(page.get_by_role("group", name="The rows concerned")).to_contain_text("Redes")
    page.get_by_label("When does “manhã”").fill("8h às 12h")
    page.get_by_label("When does “noite”").fill("à noite")
    press(page, "Update the preview", "One question before the preview")
    expect(page.get_by_label("is not a start and an end")).to_have_value("à noite")
    assert_accessible(page)
    page.get_by_label("When does “noite”").fill("19:00-22:30")
    press(page, "Update the preview", "Ready to import")
    evening = page.get_by_role("group", name="The week in the file").get_by_role("row").last
    expect(evening.get_by_role("cell")).to_have_text(
        ["", "Física 19:00–22:30 · Bloco A 1", "", "", ""]
    )
    assert_accessible(page)
    press(page, "Import", "Imported")
    page.get_by_role("link", name="Open the timetable").click()
    expect(page.get_by_role("link", name="1 room with unknown seats")).to_be_visible()
    assert_accessible(page)
    page.get_by_role("link", name="3 classes of unknown size").click()
    size = page.get_by_role("row", name="Redes").locator("[data-column=students]")
    expect(size).to_have_text("unknown")
    size.dblclick()
    page.locator("#cell").fill("30")
    page.keyboard.press("Enter")
    expect(size).to_have_attribute("data-value", "30")
    page.goto(f"/terms/{term}/")
    expect(page.get_by_role("link", name="2 classes of unknown size")).to_be_visible()


def test_the_api_asks_for_the_times_of_a_grid_and_the_unit_remembers_them(access, importer):
    batch = importer.look(SHIFTS)
    api = Api(access.user)
    url = f"/api/v1/units/{access.unit.pk}/terms/{importer.term.pk}/imports/{batch.pk}/"
    questions = api("GET", url)["preview"]["questions"]
    assert [q["key"] for q in questions if not q["options"]] == ["time:manha", "time:noite"]
    api("PATCH", url, {"choices": {"answers": {"time:manha": "8-12", "time:noite": "19-22"}}})
    batch.refresh_from_db()
    assert importer.confirm(importer.work(batch)).stored
    assert importer(SHIFTS)["classes"]["same"] == 3


def test_the_week_counts_every_meeting_and_shows_a_few(importer):
    rows = "".join(f"C{number},9,1,Mon 8:{number}0-10:00\n" for number in range(5))
    week = importer.look(HEAD + rows + "Z,9,1,Fri 19-21").preview["week"]
    assert [day["count"] for day in week["days"]] == [5, 0, 0, 0, 1]
    assert [hour["start"] for hour in week["hours"]] == ["08:00", "19:00"]
    monday = week["hours"][0]["days"][0]
    assert ([one["class"] for one in monday["meetings"]], monday["more"]) == (["C0", "C1"], 3)


def test_new_classes_are_listed_in_the_order_of_names(importer):
    sheet = "class,students,schedule\n" + "".join(f"{x},5,Mon 8-10\n" for x in ("T10", "Á1", "T2"))
    added = importer.look(sheet).preview["changes"]["classes"]["added"]
    assert [item["id"] for item in added["items"]] == ["Á1", "T2", "T10"]


def test_two_columns_make_one_field(signed_in, importer, finish):
    batch = importer.look("code,zzz,students,schedule\nMAT,x1,9,Mon 8-10\nMAT,x2,9,Tue 8-10")
    form = {"run": batch.run_id, "sheet-0-column-1": "class", "sheet-0-several": "on"}
    signed_in.post(f"/terms/{importer.term.pk}/import/{batch.pk}/", form)
    batch.refresh_from_db()
    added = importer.work(batch).preview["changes"]["classes"]["added"]["items"]
    assert [item["id"] for item in added] == ["MAT x1", "MAT x2"]


def limit_meetings(importer, most):
    Unit.objects.filter(pk=importer.access.unit.pk).update(limits={"meetings": most})
    importer.access.unit.refresh_from_db()


def test_an_import_past_the_limit_is_refused_in_the_preview(importer):
    importer(ROOMS)
    limit_meetings(importer, 3)
    with CaptureQueriesContext(connection) as queries:
        batch = importer.look(CLASSES, "room,capacity\nBig,5")
    assert batches.status(batch) == "blocked"
    assert "up to 3 meetings, and this makes 4" in batch.preview["errors"]["items"][0]["cause"]
    assert not [query for query in queries if 'INTO "timetabling_class"' in query["sql"]]


def test_an_import_that_fits_only_in_the_place_of_the_old_classes(importer):
    importer(CLASSES)
    limit_meetings(importer, 5)
    batch = importer.look(HEAD + "C,9,2,Mon/Wed 8-10")
    with pytest.raises(InputError, match="up to 5 meetings, and this makes 6"):
        importer.confirm(batch)
    assert importer.confirm(batch, delete_classes=True).stored
    assert list(importer.problem.class_by_id) == ["C"]


def test_a_limit_lowered_after_the_preview_stops_the_import_before_it_writes(importer):
    batch = importer.look(CLASSES)
    limit_meetings(importer, 3)
    batch = importer.confirm(batch)
    assert (batch.stored, batches.status(batch)) == (False, "blocked")


def test_trust_is_offered_with_its_count_and_rows_and_is_stored(importer):
    (question,) = importer.look(CRAMPED, ROOMS).preview["questions"]
    assert question["text"].startswith("2 meetings are now in rooms")
    assert question["rows"][1:] == [["A", "Small", "takes 20 students, and the class has 45"]]
    importer(CRAMPED, ROOMS)
    assert solver.solve(importer.problem).placed == 1
    importer(CRAMPED, ROOMS, answers={"trust-rooms": "yes"})
    assert solver.solve(importer.problem).placed == 3
    again = importer.look(CRAMPED).preview
    assert not again["questions"]
    assert any("are trusted: 2 meetings" in notice for notice in again["notices"])


def test_nothing_is_offered_where_the_rooms_suit():
    assert "trust-rooms" not in look(CRAMPED.replace("45", "5"), ROOMS).questions


def test_convert_trusts_the_rooms_of_a_sheet_or_an_instance(tmp_path, capsys):
    instance = tmp_path / "term.json"
    instance.write_text(json.dumps(solver.write_instance(read(CRAMPED, ROOMS).problem)))
    call_command("convert", instance)
    said = capsys.readouterr()
    assert "trust_was" not in json.loads(said.out)
    assert "2 meetings are now in rooms" in said.err
    assert "--trust-rooms" in said.err
    call_command("convert", instance, "--trust-rooms")
    assert json.loads(capsys.readouterr().out)["trust_was"] is True

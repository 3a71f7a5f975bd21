"""The table's order, columns and download, and work that spans its pages."""

import io

import openpyxl
import pytest
from django.urls import reverse
from playwright.sync_api import expect

from solver import InputError
from tests.accessibility import assert_accessible
from tests.fixtures import meeting, small_instance
from tests.importers.helpers import read
from timetabling.importers.storing import pasting
from timetabling.services.catalog.class_text import COLUMNS, TOLD_COLUMNS
from timetabling.services.publishing import releases
from timetabling.services.timetable import snapshots
from timetabling.views import table, table_columns


@pytest.fixture
def planned(make_term):
    def klass(code, students, teachers, *meetings, **more):
        more |= {"students": students, "teachers": teachers}
        return {"id": code, "meetings": list(meetings), **more}

    classes = [
        klass("T10", 9, ["Zeca"], meeting("Tue", was="Small"), meeting("Wed"), lessons=1),
        klass("T1", 100, [], meeting("Wed"), name="=1+1"),
        klass("T2", 20, ["Álvaro"], meeting("Mon", was="Big"), cohorts=["Law 2"]),
        klass("t3", 30, ["Ana"], meeting("Mon", "09:00", was="Big", was_overflow=True)),
    ]
    return make_term(small_instance() | {"classes": classes})


def shown(client, term, **query):
    return client.get(reverse("classes", args=[term.pk]), query).context


@pytest.mark.parametrize(
    ("sort", "order"),
    [
        ("", "T1 T2 t3 T10"),
        ("nonsense", "T1 T2 t3 T10"),
        ("-id", "T10 t3 T2 T1"),
        ("students", "T10 T2 t3 T1"),
        ("teachers", "T2 t3 T10 T1"),
        ("-teachers", "T10 t3 T2 T1"),
        ("meetings", "T2 t3 T10 T1"),
        ("room", "T2 T10 T1 t3"),
        ("state", "T1 t3 T2 T10"),
    ],
)
def test_sorting(planned, signed_in, sort, order):
    assert [row["id"] for row in shown(signed_in, planned, sort=sort)["rows"]] == order.split()


def test_every_column_sorts(planned, signed_in):
    for column in COLUMNS | TOLD_COLUMNS:
        found = shown(signed_in, planned, sort=f"-{column}")
        assert (found["sort"], len(found["rows"])) == (f"-{column}", 4)


def test_a_class_shows_only_the_rooms_that_it_holds(planned, signed_in):
    rooms = {row["id"]: row["room"] for row in shown(signed_in, planned)["rows"]}
    assert rooms == {"T1": "", "T2": "Big", "t3": "", "T10": "Small (Tue)"}


def test_the_download_is_as_shown_and_can_be_pasted_back(planned, signed_in, send, monkeypatch):
    monkeypatch.setattr(table, "PAGE", 1)
    signed_in.cookies[table_columns.COOKIE] = "-needs.-id.-lessons.priority.unknown"
    query = {"day": 2, "sort": "-students"}
    file = signed_in.get(reverse("download-classes", args=[planned.pk]), query)
    sheet = openpyxl.load_workbook(io.BytesIO(file.content)).active
    header, *lines = sheet.values
    assert list(header) == list(shown(signed_in, planned)["headers"].values())
    assert header[:6] == ("Class", "Name", "Teachers", "Students", "Meetings", "Priority")
    assert [(line[0], line[3], line[-2]) for line in lines] == [
        ("T1", 100, None),
        ("T10", 9, "Small (Tue)"),
    ]
    assert (sheet["B2"].value, sheet["B2"].data_type) == ("=1+1", "s")
    assert lines[0][-1].startswith("No room can take it")

    before = snapshots.snapshot(planned)
    text = "\n".join("\t".join(str(cell or "") for cell in line) for line in sheet.values)
    assert send(planned, [], text=text, column="id")["faults"] == []
    assert snapshots.snapshot(planned) == before


def test_a_mistyped_id_is_called_unknown(planned, send):
    answer = send(planned, [], text="Class\tStudents\nT2\t5\nT100\t7", column="id")
    assert answer["faults"] == [
        "Row 3: this term has no class “T100”. Did you mean “T10”? "
        "A new class needs its students and meetings too."
    ]
    assert planned.classes.get(code="T2").students == 20
    whole = "Class\tStudents\tMeetings\nT2\t5\tMon 8-10\nT100\t7\tTue 8-10"
    news = send(planned, [], text=whole, column="id")["news"]
    assert news == ["1 class was unknown, and was added: “T100”."]


def test_whole_rows_go_to_their_own_classes_wherever_they_are_pasted(planned, send):
    before = snapshots.snapshot(planned)
    over = [{"key": planned.classes.get(code="T2").pk}]
    place = {"column": "id", "shown": "id students meetings"}
    [fault] = send(planned, over, text="T1O\t7", **place)["faults"]
    assert fault.startswith("Row 1: this term has no class “T1O”.")
    assert snapshots.snapshot(planned) == before
    assert send(planned, over, text="T10\t7", **place)["faults"] == []
    students = dict(planned.classes.values_list("code", "students"))
    assert (students["T2"], students["T10"]) == (20, 7)


@pytest.mark.parametrize(
    ("typed", "offer"),
    [("MATA4O-010100", "“MATA40-010100”"), ("MATA47-010100", "“MATA40-010100”, “MATA49-010100”")],
)
def test_the_ids_on_offer_are_the_fewest_keys_away(typed, offer):
    keys = {f"MATA{number}-010100": number for number in (64, 49, 40, 54)}
    with pytest.raises(InputError, match=f"Did you mean {offer}\\?"):
        pasting.lay(f"Class\tStudents\n{typed}\t30", "id", [], keys)


def test_a_paste_fills_the_columns_that_are_shown(planned, send):
    rows = [{"key": planned.classes.get(code="T2").pk}]
    columns = "id students meetings cohorts room"
    send(planned, rows, text="Tue 8-9\tArt 1", column="meetings", shown=columns)
    assert planned.classes.get(code="T2").cohorts == ["Art 1"]


def test_notes_get_a_column_and_stay_off_the_public_pages(planned, send, signed_in, access):
    rows = [{"key": planned.classes.get(code="T2").pk, "typed": {"notes": "<b>Ask Rui"}}]
    assert send(planned, rows)["widened"]
    assert "&lt;b&gt;Ask Rui" in signed_in.get(reverse("classes", args=[planned.pk])).text
    releases.publish(access, planned, shown=None, acknowledged=True)
    releases.create_link(access, planned)
    address = [releases.token_of(planned), "class", rows[0]["key"]]
    public = signed_in.get(reverse("public-subject", args=address)).text
    assert "T2" in public and "Ask Rui" not in public


def test_a_class_has_the_notes_of_all_its_rows():
    sheet = "class,students,schedule,notes\nA,9,Mon 8-10,key\nA,9,Tue 8-10,late\nA,9,Wed 8-10,key"
    assert read(sheet).problem.classes[0].notes == "key / late"


def test_a_long_table_is_sorted_and_edited_across_its_pages(page, open_term):
    count = table.PAGE + 5
    options = {"cohorts": ["Enfermagem 3"], "priority": 1}
    classes = [
        {"id": f"T{n}", "students": 5, "meetings": [meeting("Mon", was="Big")]} | options
        for n in range(1, count + 1)
    ]
    page.goto(f"/terms/{open_term(small_instance() | {'classes': classes})}/classes/")
    ids, selected = page.locator("tr[data-key] th"), page.locator("#selection output")
    hidden = "[...document.querySelectorAll('#results .scroll, .sheet .state')]"
    assert not page.evaluate(f"{hidden}.some(x => x.scrollWidth > x.clientWidth)"), "nothing is cut"

    page.get_by_role("button", name="Class", exact=True).press("Enter")
    expect(ids.first).to_have_text(f"T{count}")
    expect(page.locator("[aria-sort=descending] button")).to_be_focused()
    page.get_by_label(f"Select T{count}", exact=True).check()
    page.get_by_role("link", name="Next").click()
    expect(ids).to_have_text(["T5", "T4", "T3", "T2", "T1"])
    page.get_by_label("Select T2", exact=True).check()
    expect(selected).to_have_text("2")
    page.get_by_role("button", name="Delete").click()
    expect(page.locator("#count-all")).to_have_text(str(count - 2))

    page.get_by_label("Search").fill("T10")
    expect(ids).to_have_count(6)
    page.get_by_text("Columns", exact=True).click()
    page.locator("#columns").get_by_label("Needs").uncheck()
    expect(page.locator(".of-needs")).to_have_count(0)
    assert "q=T10" in page.locator("#download").get_attribute("href")
    page.get_by_label("Select every class on this page").focus()
    page.keyboard.press("Space")
    assert_accessible(page)
    page.keyboard.press("Escape")

    page.get_by_label("Search").fill("")
    expect(ids).to_have_count(table.PAGE)
    page.get_by_role("button", name=f"Select all {count - 2}").click()
    page.get_by_label("Column to change").select_option("students")
    page.get_by_label("New value").fill("7")
    page.keyboard.press("Enter")
    expect(page.locator("#done")).to_contain_text(f"{count - 2} classes")
    expect(ids).to_have_count(table.PAGE)
    page.goto("/" + page.url.split("/", 3)[3].split("?")[0] + "?page=2")
    expect(page.locator("tr[data-key] [data-column=students]")).to_have_text(["7"] * 3)
    expect(page.locator(".of-needs")).to_have_count(0)


@pytest.mark.parametrize(
    ("came_from", "goes_to"),
    [
        ("http://testserver{term}classes/?q=a+b&done=3&page=2", "{term}classes/?q=a+b&page=2"),
        ("http://testserver{term}?view=day&day=", "{term}?view=day&day="),
        ("https://elsewhere.example{term}", "{term}"),
        ("https://elsewhere.example/", "{term}classes/"),
    ],
)
def test_the_form_of_a_class_leads_back_to_where_it_was_opened(term, signed_in, came_from, goes_to):
    root = reverse("timetable", args=[term.pk])
    came_from, goes_to = came_from.format(term=root), goes_to.format(term=root)
    url = reverse("new-class", args=[term.pk])
    assert signed_in.get(url, headers={"Referer": came_from}).context["back"] == goes_to
    fields = {"id": "F", "students": 5, "meetings": "Mon 8-9", "back": came_from}
    assert signed_in.post(url, fields).url == goes_to


def test_the_search_reads_notes_and_rooms(make_term, signed_in):
    instance = small_instance()
    instance["classes"][1]["notes"] = "Chave na portaria"
    instance["classes"][2]["meetings"][0]["was"] = "Big"
    url = reverse("classes", args=[make_term(instance).pk])
    for words, found in (("PORTARIA chave", ["B"]), ("big", ["C"])):
        assert [row["id"] for row in signed_in.get(url, {"q": words}).context["rows"]] == found


def test_a_class_s_own_view_follows_its_new_id(term, signed_in, open_form):
    view = reverse("timetable", args=[term.pk]) + "?view=class&of="
    form = open_form(signed_in, "class", term.pk, term.classes.get(code="C").pk)
    assert form.save(id="C2", back=f"{view}C") == {}
    assert form.response.context["subject"] == "C2"
    assert "This term has no “C”, so A is shown." in signed_in.get(f"{view}C").text


def test_the_table_and_its_download_say_who_takes_turns(make_term, signed_in):
    instance = small_instance()
    instance["classes"][2]["meetings"][0] |= {"was": "Big", "was_turn": "even"}
    term = make_term(instance)
    assert "Even weeks (Tue)" in signed_in.get(reverse("classes", args=[term.pk])).text
    file = signed_in.get(reverse("download-classes", args=[term.pk])).getvalue()
    lines = list(openpyxl.load_workbook(io.BytesIO(file)).active.values)
    assert (lines[3][0], lines[3][-1]) == ("C", "Even weeks (Tue)")


def test_a_new_meeting_that_gets_no_lab_is_pointed_out(term, signed_in, open_form):
    key = term.classes.get(code="C").pk
    for typed, told in (("Tue/Wed 8-10", True), ("Mon/Tue/Wed 8-10", False)):
        form = open_form(signed_in, "class", term.pk, key)
        assert form.save(meetings=typed) == {}
        assert ("new meetings get no lab" in form.response.text) == told


def test_dates_in_a_term_without_any_ask_for_the_terms(term, signed_in, open_form):
    form = open_form(signed_in, "room", term.pk, term.unit.rooms.first().pk)
    assert "01/03" not in form.response.text
    assert "first and last day" in form.save(closed="Mon 08:00-12:00 (01/03 - 30/04)")["closed"]

"""Cohorts and wishes in the table, on the grid and in public; and teachers due in two places."""

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from tests.accessibility import assert_accessible
from tests.fixtures import stored
from tests.solver.instances import at, instance, klass, room
from timetabling.importers import Choices, Upload, read_upload
from timetabling.services.publishing import releases
from timetabling.services.timetable.lookup import teacher_key

ROOMS = [room("R", features=["Projetor"], building="Pavilhão", cost=2), room("S", 40)]


def faculty():
    return instance(
        klass("A", at(was="R"), cohorts=["Law 1"], teachers=["Ada"]),
        klass("B", at(9, 11, was="S"), cohorts=["Art 1"], teachers=["Ada"]),
        klass("C", at(day="Tue", was="R"), cohorts=["Law 1", "Art 1"], teachers=["Bo"]),
        rooms=ROOMS,
        term={"start": "2027-03-01", "end": "2027-07-03", "timezone": "America/Bahia"},
    )


def test_a_term_that_uses_none_of_it_sees_none_of_it(term, signed_in):
    table = signed_in.get(reverse("classes", args=[term.pk]))
    assert list(table.context["columns"])[-1] == "needs"
    assert 'name="cohort"' not in table.text
    grid = signed_in.get(reverse("timetable", args=[term.pk]), {"view": "cohort"})
    assert "Cohort" not in grid.text
    assert "two places" not in grid.text


def test_wishes_are_respelt_in_the_table_the_form_and_a_sheet(
    make_term, send, signed_in, open_form
):
    term = make_term(faculty())
    first, second, _third = term.classes.all()
    typed = {"wishes": "PROJETOR, Sofá", "preferred_buildings": "pavilhao"}
    assert send(term, [{"key": first.pk, "typed": typed}])["widened"]
    assert open_form(signed_in, "class", term.pk, second.pk).save(**typed) == {}
    sheets = [
        Upload("rooms.csv", "room,capacity,building,features\nR,30,Pavilhão,Projetor".encode()),
        Upload(
            "classes.csv",
            "class,students,schedule,wishes,preferred buildings\n"
            "A,9,Mon 08:00-10:00,PROJETOR|Sofá,pavilhao".encode(),
        ),
    ]
    imported = read_upload(sheets, Choices()).problem.classes[0]
    for each in stored(term, first), stored(term, second), imported:
        assert (each.wishes, each.preferred_buildings) == ({"Projetor", "Sofá"}, {"Pavilhão"})


@pytest.mark.parametrize(
    ("column", "text", "cause"),
    [("preferred_rooms", "r; Attic", "no room “Attic”"), ("priority", "high", "whole number")],
)
def test_a_bad_option_is_refused_at_its_cell(make_term, send, column, text, cause):
    term = make_term(faculty())
    answer = send(term, [{"key": term.classes.first().pk, "typed": {column: text}}])
    assert answer["column"] == column
    assert cause in answer["faults"][0]


def test_a_paste_fills_the_columns_that_the_page_has(make_term, send):
    term = make_term(faculty())
    row = term.classes.first()
    send(term, [{"key": row.pk}], text="projetor\tLaw 2", column="needs", shown="cohorts")
    assert (stored(term, row).needs, stored(term, row).cohorts) == ({"Projetor"}, ("Law 2",))


def test_a_cohort_has_its_week_its_page_and_its_feed(access, make_term, signed_in):
    term = make_term(faculty())
    grid = signed_in.get(reverse("timetable", args=[term.pk]), {"view": "cohort", "of": "Law 1"})
    columns = [column for _day, columns in grid.context["grid"].days for column in columns]
    lanes = [lane for column in columns for each in column.clusters for lane in each.lanes]
    assert [card.klass.id for lane in lanes for card in lane] == ["A", "C"]

    releases.publish(access, term, shown=None, acknowledged=True)
    releases.create_link(access, term)
    root = f"/public/{releases.token_of(term)}/"
    address = f"{root}cohort/{teacher_key('Law 1')}/"
    assert address in signed_in.get(root, {"q": "law"}).text
    assert address in signed_in.get(f"{root}class/{term.classes.first().pk}/").text
    assert [each.id for each in signed_in.get(address).context["subject"].classes] == ["A", "C"]
    feed = signed_in.get(address + "calendar.ics").text.splitlines()
    assert [line[8] for line in feed if line.startswith("SUMMARY:")] == ["A", "C"]


def test_a_teacher_in_two_places_is_told_of_on_the_grid_and_in_the_table(make_term, signed_in):
    term = make_term(faculty())
    grid = reverse("timetable", args=[term.pk])
    assert "1 teacher in two places at once" in signed_in.get(grid).text
    told = "Ada has both A and B on Monday 09:00 to 11:00."
    assert told in signed_in.get(grid, {"view": "teacher", "of": "Ada"}).text
    assert told not in signed_in.get(grid, {"view": "teacher", "of": "Bo"}).text
    rows = signed_in.get(reverse("classes", args=[term.pk])).context["rows"]
    assert [row["doubled"] for row in rows] == [
        "Ada also has B at that time.",
        "Ada also has A at that time.",
        None,
    ]


def test_from_an_imported_timetable_to_a_better_one_and_a_new_column(page, open_term):
    key = open_term(faculty())
    page.get_by_role("button", name="Look for a better timetable").click()
    cost = page.get_by_role("row", name="Cost of the rooms used")
    expect(cost.get_by_role("cell")).to_have_text(["4", "2", "best possible"], timeout=60_000)
    assert_accessible(page)
    page.get_by_role("link", name="Change the order").click()
    page.get_by_role("button", name="Matters more: Empty seats").click()
    expect(page.get_by_role("rowheader").last).to_have_text("Cost of the rooms used")
    assert_accessible(page)

    page.goto(f"/terms/{key}/classes/")
    page.get_by_label("Select every class shown").check()
    page.get_by_label("Column to change").select_option("wishes")
    page.get_by_label("New value").fill("projetor")
    page.get_by_role("button", name="Apply").click()
    expect(page.locator("[data-key] [data-column=wishes]")).to_have_text(["Projetor"] * 3)

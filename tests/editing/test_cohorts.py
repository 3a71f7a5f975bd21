"""Cohorts and wishes in the table, on the grid and in public; and teachers due in two places."""

import re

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


def test_people_take_the_spelling_of_other_classes_unless_it_is_being_corrected(
    make_term, send, signed_in, open_form
):
    term = make_term(faculty())
    first, second, third = term.classes.all()
    send(term, [{"key": first.pk, "typed": {"teachers": "BO, Cy", "cohorts": "árt 1, ART 1"}}])
    form = open_form(signed_in, "class", term.pk, second.pk)
    assert form.save(teachers="bo, CY", cohorts="LAW  1") == {}
    people = [(k.teachers, k.cohorts) for k in (stored(term, first), stored(term, second))]
    assert people == [(("Bo", "Cy"), ("Art 1",)), (("Bo", "Cy"), ("Law 1",))]
    send(term, [{"key": third.pk, "typed": {"teachers": "Bô"}}])
    assert stored(term, third).teachers == ("Bô",)


def test_a_sheet_spells_its_people_and_buildings_as_they_first_came():
    listed = "class,students,schedule,teacher,cohorts\nA,9,Mon 08:00-10:00,Zé,Law 1\n"
    sheets = [
        Upload("rooms.csv", b"room,capacity,building\nR,30,North\nS,30,NORTH"),
        Upload("classes.csv", f"{listed}B,9,Tue 08:00-10:00,ZE,LAW 1".encode()),
    ]
    problem = read_upload(sheets, Choices()).problem
    assert [(k.teachers, k.cohorts) for k in problem.classes] == [(("Zé",), ("Law 1",))] * 2
    assert [each.building for each in problem.rooms] == ["North", "North"]


def test_a_room_takes_the_spelling_of_the_others_and_shows_its_cost(
    make_term, signed_in, open_form
):
    term = make_term(faculty())
    row = term.unit.rooms.get(code="S")
    first = {"building": "PAVILHAO", "features": "projetor"}
    for typed, spelt in ((first, "Pavilhão"), ({"building": "Pavilhao"}, "Pavilhao")):
        form = open_form(signed_in, "room", term.pk, row.pk)
        assert form.save(**typed) == {}
        row.refresh_from_db()
        assert (row.building, row.features) == (spelt, ["Projetor"])
    assert '<td data-label="Cost per lesson">2</td>' in form.response.text


def test_what_no_room_offers_is_remarked_on(make_term, send, signed_in):
    term = make_term(faculty())
    key = term.classes.first().pk
    typed = {"wishes": "projetor, Sofá", "preferred_buildings": "pavilhao, Annex"}
    told = "No room has Sofá. No room is in Annex."
    assert told in send(term, [{"key": key, "typed": typed}])["rows"]
    assert told in signed_in.get(reverse("class", args=[term.pk, key])).text


def test_a_class_with_a_trusted_room_for_one_meeting_is_not_said_to_have_none(make_term, signed_in):
    big = klass("A", at(was="R"), at(day="Tue"), students=99)
    term = make_term(instance(big, rooms=ROOMS, trust_was=True))
    (row,) = signed_in.get(reverse("classes", args=[term.pk])).context["rows"]
    assert row["why"].startswith("Only 1 of its meetings has a room that it may keep.")


def test_cohorts_are_listed_by_their_numbers(make_term, signed_in):
    names = ["Art 3", "law 2", "Law 10"]
    term = make_term(instance(klass("A", at(), cohorts=names[::-1]), rooms=ROOMS))
    assert signed_in.get(reverse("classes", args=[term.pk])).context["cohorts"] == names


def test_remarks_stay_in_sight_beside_every_optional_column(page, open_term):
    more = {"wishes": ["Sofá"], "preferred_buildings": ["Pavilhão"], "preferred_rooms": ["R"]}
    key = open_term(instance(klass("A", at(), cohorts=["Law"], priority=1, **more), rooms=ROOMS))
    page.set_viewport_size({"width": 1366, "height": 768})
    page.goto(f"/terms/{key}/classes/")
    remark, wish = page.get_by_text("No room has Sofá."), page.get_by_text("Sofá", exact=True)
    expect(remark).to_be_in_viewport(ratio=1)
    expect(page.get_by_role("link", name="All fields: A")).to_be_in_viewport(ratio=0.9)
    page.get_by_role("rowheader", name="A", exact=True).click()
    for _column in range(11):
        page.keyboard.press("ArrowRight")
    expect(wish).to_be_focused()
    cell = wish.bounding_box()
    assert cell["x"] + cell["width"] <= remark.bounding_box()["x"]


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
    send(term, [{"key": row.pk}], text="projetor\tLaw 2", column="needs", shown="id needs cohorts")
    assert (stored(term, row).needs, stored(term, row).cohorts) == ({"Projetor"}, ("Law 2",))


def test_a_cohort_has_its_week_its_page_and_its_feed(access, make_term, signed_in):
    term = make_term(faculty())
    grid = signed_in.get(reverse("timetable", args=[term.pk]), {"view": "cohort", "of": "Law 1"})
    [columns] = grid.context["grid"].panels
    cards = "".join(column.cards for column in columns)
    assert re.findall(r'class="card[^>]* title="(\w+)', cards) == ["A", "C"]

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
    page.get_by_label("Select every class on this page").check()
    page.get_by_label("Column to change").select_option("wishes")
    page.get_by_label("New value").fill("projetor")
    page.get_by_role("button", name="Apply").click()
    expect(page.locator("[data-key] [data-column=wishes]")).to_have_text(["Projetor"] * 3)

"""The table, the painted week and two people at once, in Chromium against a real server."""

import pytest
from playwright.sync_api import expect

from tests.accessibility import assert_accessible
from tests.browser import open_tab
from tests.fixtures import meeting, small_instance


def cell(page, name, column):
    row = page.locator(
        ".sheet tr", has=page.get_by_role("checkbox", name=f"Select {name}", exact=True)
    )
    return row.locator(".state" if column == "state" else f"[data-column={column}]")


def keys(page, *steps):
    """A step in angle brackets is a key; any other is typed."""
    for step in steps:
        if step.startswith("<") and step.endswith(">"):
            page.keyboard.press(step[1:-1])
        else:
            page.keyboard.type(step)


def saved(page):
    expect(page.locator("[data-typed]")).to_have_count(0)


def paste(page, text):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    page.keyboard.press("Control+v")


def test_the_table_is_edited_by_keyboard(page, open_term):
    page.goto(f"/terms/{open_term(small_instance())}/classes/")
    cell(page, "A", "name").click()
    keys(page, "<b>Álgebra ", "<Tab>", "Silva, Ana;", "<Tab>", "45")
    expect(page.locator("#tip")).to_contain_text("The nearest, Big, takes 40 students")
    keys(page, "<Enter>")
    expect(cell(page, "B", "name")).to_be_focused()
    expect(cell(page, "A", "state")).to_contain_text("No room can take it")
    expect(page.locator("#count-no-room")).to_have_text("1")

    keys(page, "forgotten", "<Escape>", "<ArrowRight>", "<ArrowRight>", "many", "<Enter>")
    expect(page.locator("#notes")).to_contain_text("B, column “Students”: Expected a whole number")
    expect(cell(page, "B", "students")).to_have_text("many")
    keys(page, "<ArrowUp>", "<Escape>", "<ArrowRight>", "<Enter>")
    expect(page.locator("#tip [aria-checked=true]")).to_have_count(2)
    assert_accessible(page)
    keys(page, "<Alt+ArrowDown>", "<ArrowRight>", "<Space>", "<Shift+ArrowDown>", "<Enter>")
    expect(cell(page, "B", "meetings")).to_have_text("Mon/Tue 08:00-10:00")
    expect(cell(page, "B", "lessons")).to_have_text("1 of 2 meetings")

    page.get_by_role("button", name="Add a class").click()
    keys(page, "F", "<Tab>", "<Tab>", "<Tab>", "12", "<Tab>", "wed 9-11", "<Tab>", "<Tab>")
    keys(page, "LINUX", "<Enter>")
    saved(page)
    page.reload()
    expect(page.locator("[data-column=name]")).to_have_text(["<b>Álgebra", *[""] * 6])
    expect(cell(page, "A", "teachers")).to_have_text("Silva, Ana;")
    expect(cell(page, "B", "students")).to_have_text("35")
    expect(cell(page, "F", "meetings")).to_have_text("Wed 09:00-11:00")
    expect(cell(page, "F", "needs")).to_have_text("linux")

    cell(page, "C", "id").click()
    keys(page, "<Shift+ArrowDown>")
    page.get_by_label("Column to change").select_option("students")
    page.get_by_label("New value").fill("7")
    keys(page, "<Enter>")
    expect(page.locator("[data-column=students]")).to_have_text(
        ["45", "35", "7", "7", "15", "12", ""]
    )
    page.get_by_role("button", name="Delete").click()
    expect(page.locator("[data-column=id]")).to_have_text([*"ABEF", ""])
    page.get_by_role("button", name="Undo").click()
    expect(page.locator("[data-column=id]")).to_have_text([*"ABCDEF", ""])

    page.get_by_label("Search").fill("algebra")
    expect(page.locator("[data-column=id]")).to_have_text(["A", ""])
    cell(page, "A", "students").click()
    keys(page, "9", "<Enter>", "<Control+z>")
    expect(page.get_by_text("Undid: Changed class A")).to_be_visible()
    expect(page.locator("[data-column=students]")).to_have_text(["45", ""])

    cell(page, "A", "id").click()
    keys(page, "<End>", "<Enter>")
    page.get_by_label("Students").fill("99")
    expect(page.locator("#class")).to_contain_text("and the class has 99")
    assert_accessible(page)
    open_tab(page, "History")
    expect(page.locator("article").first).to_contain_text("9 → after:45")
    assert_accessible(page)
    open_tab(page, "Settings")
    assert_accessible(page)


def test_cells_are_pasted_from_a_spreadsheet(page, open_term):
    page.goto(f"/terms/{open_term(small_instance())}/classes/")
    students = page.locator("[data-column=students]")
    cell(page, "D", "students").click()
    paste(page, "11\tWed 08:00-09:00\r\n12\tsoon\r\n")
    expect(page.locator("#notes")).to_contain_text("Row 2, column “Meetings”")
    paste(page, "11\tWed 08:00-09:00\r\n12\tMon 10:00-12:00\r\n")
    expect(students).to_have_text(["30", "35", "25", "11", "12", ""])
    expect(page.locator("#notes")).to_be_empty()

    page.locator("[data-prompt]").click()
    paste(page, 'F\t"Two\nlines"\tBia\t8\tTue 10:00-12:00\nG\t\t\t9\tMon/Wed 10:00-11:00\t1')
    expect(students).to_have_text(["30", "35", "25", "11", "12", "8", "9", ""])
    cell(page, "A", "name").click()
    keys(page, '="x"', "<Enter>", "<ArrowUp>", "<Control+c>", "<ArrowDown>", "<Control+v>")
    expect(cell(page, "B", "name")).to_have_text('="x"')
    assert page.evaluate("navigator.clipboard.readText()") == '\'="x"'
    page.reload()
    expect(cell(page, "F", "name")).to_have_text("Two lines")
    expect(cell(page, "G", "lessons")).to_have_text("1 of 2 meetings")


@pytest.mark.allow_console("status of 429")
def test_a_busy_unit_is_told_why_and_keeps_what_was_typed(page, stack, open_term):
    term = open_term(small_instance())
    grid = page.context.new_page()
    grid.goto(f"/terms/{term}/")
    page.goto(f"/terms/{term}/classes/")
    stack.shell(f"""
import time
from unittest.mock import patch
from timetabling.services.base import rates
unit = Term.unscoped.get(pk={term}).unit
Unit.objects.filter(pk=unit.pk).update(limits={{"requests": 2}})
for ahead in 0, 0, 60, 60, 120, 120:
    with patch("time.time", return_value=time.time() + ahead):
        rates.count(f"requests:{{unit.pk}}", 2, 60)""")
    why = "This unit has reached its limit of 2 requests a minute"
    cell(page, "A", "students").click()
    keys(page, "31", "<Enter>")
    expect(page.locator("#notes")).to_contain_text(why)
    expect(cell(page, "A", "students")).to_have_text("31")
    grid.locator("#tray .chip").first.click()
    expect(grid.locator("#alert")).to_contain_text(why)


def test_closures_are_painted(page, open_term):
    instance = small_instance()
    instance["rooms"][0]["closed"] = [meeting("Mon", weeks=[2]), meeting("Wed", "11:30", "13:15")]
    page.goto(f"/terms/{open_term(instance)}/rooms/")
    assert_accessible(page)
    page.get_by_role("link", name="Big").click()

    def box(name):
        return page.get_by_role("checkbox", name=name)

    expect(box("Wednesday 11:00")).to_have_attribute("aria-checked", "mixed")
    box("Tuesday 08:00").drag_to(box("Wednesday 09:00"))
    box("Wednesday 09:00").focus()
    keys(page, "<Space>", "<Home>", "<PageDown>", "<Space>", "<Shift+ArrowUp>")
    assert_accessible(page)
    page.get_by_role("button", name="Save").click()
    expect(page.locator(".loss")).to_contain_text("3 classes no longer fit any room: A, C, D")
    assert_accessible(page)
    page.get_by_role("button", name="Save anyway").click()
    expect(page.get_by_role("row", name="Big")).to_contain_text(
        "Mon 08:00-10:00 (week 2); Mon 10:00-12:00; Tue 08:00-10:00; Wed 08:00-09:00; "
        "Wed 11:30-13:15"
    )


def test_two_people_edit_one_class(page, new_page, stack, open_term):
    term = open_term(small_instance())
    link = stack.shell(f"""
from timetabling.services.people import accounts
bia = User.objects.create(username="bia{term}", first_name="Bia")
Membership.unscoped.create(unit=Term.unscoped.get(pk={term}).unit, user=bia, role="coordinator")
print(accounts.sign_in_path(bia))""")
    bia = new_page()
    bia.goto(link)
    for each in (page, bia):
        each.goto(f"/terms/{term}/classes/")

    def enter(who, name, column, text):
        cell(who, name, column).click()
        keys(who, text, "<Enter>")

    enter(bia, "A", "students", "31")
    enter(bia, "B", "students", "36")
    saved(bia)
    enter(page, "A", "name", "Algebra")
    expect(page.locator("#notes")).to_contain_text("A: Bia changed “Students” to “31” meanwhile.")
    expect(cell(page, "A", "students")).to_have_text("31")

    enter(page, "B", "students", "37")
    expect(page.locator("#notes")).to_contain_text("B: Bia changed “Students” to “36” meanwhile.")
    expect(cell(page, "B", "students")).to_have_text("37")
    assert_accessible(page)
    page.get_by_role("button", name="Save mine").click()
    saved(page)
    enter(bia, "B", "students", "38")
    bia.get_by_role("button", name="Keep theirs").click()
    expect(cell(bia, "B", "students")).to_have_text("37")

    bia.get_by_role("checkbox", name="Select C").check()
    bia.get_by_role("button", name="Delete").click()
    expect(bia.locator("#done")).to_contain_text("Deleted class C")
    enter(page, "C", "name", "Calculus")
    expect(page.locator("#notes")).to_contain_text("Bia deleted this class")
    page.get_by_role("button", name="Save mine").click()
    saved(page)
    bia.reload()
    expect(bia.locator("[data-column=name]")).to_have_text(["Algebra", "", "Calculus", "", "", ""])
    expect(bia.locator("[data-column=students]")).to_have_text(["31", "37", "25", "10", "15", ""])

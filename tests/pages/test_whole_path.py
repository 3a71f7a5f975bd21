"""From signing in to a downloaded timetable, in Chromium, against a real worker."""

import csv
import re

from playwright.sync_api import expect

ROOMS = "room,capacity\nBig,40\nSmall,20\n"
CLASSES = """class,name,students,lessons,schedule
A,Álgebra,30,1,24M12
B,<b>Bases & Dados,35,1,2M12
C,=1+1,25,1,3T12
D,Desenho,30,1,3T23
"""


def sheet(name, text):
    return {"name": name, "mimeType": "text/csv", "buffer": text.encode()}


def test_sheets_become_a_downloaded_timetable(page):
    page.goto("/units/new/")
    page.get_by_label("Name of the unit").fill("Computing")
    page.get_by_role("button", name="Create the unit").click()
    page.get_by_label("Name of the term").fill("2027.1")
    page.get_by_label("Slot table").select_option("ufba")
    page.get_by_role("button", name="Create the term").click()

    page.get_by_role("link", name="Import spreadsheets").click()
    page.get_by_label("Classes", exact=True).set_input_files(sheet("classes.csv", CLASSES))
    page.get_by_label("Rooms", exact=True).set_input_files(sheet("rooms.csv", ROOMS))
    page.get_by_role("button", name="See the preview").click()
    page.get_by_role("button", name="Import", exact=True).click()
    page.get_by_role("link", name="Open the timetable").click()

    page.get_by_role("button", name="Solve").click()
    sentence = "3 of 4 lessons placed. No timetable can place more."
    expect(page.get_by_role("heading", level=1)).to_have_text(sentence)

    clashing = page.locator(".card.clash")
    expect(clashing).to_have_text(
        [
            re.compile(r"^C\s*Has room\W+Clashes with D"),
            re.compile(r"^D\s*No room\W+Clashes with C"),
        ]
    )
    left, right = (card.bounding_box() for card in clashing.all())
    assert left["x"] + left["width"] <= right["x"]
    assert abs(right["y"] - left["y"] - left["height"] / 2) < 1, "D starts half-way through C"
    expect(page.locator(".card", has_text="<b>Bases & Dados")).to_be_visible()
    page.wait_for_load_state()  # A reload puts the scroll back as it ends.
    page.locator("#unplaced").scroll_into_view_if_needed()
    expect(page.locator("#unplaced")).to_contain_text("clashes with")

    with page.expect_download() as download:
        page.get_by_role("link", name="Download CSV").click()
    with download.value.path().open(encoding="utf-8-sig") as file:
        rows = {row["Class"]: row for row in csv.DictReader(file)}
    assert [(rows[c]["Day"], rows[c]["Room"]) for c in "AB"] == [
        ("Wednesday", "Big"),
        ("Monday", "Big"),
    ]
    assert (rows["C"]["Name"], rows["C"]["Clashes with"]) == ("'=1+1", "D")


def test_a_first_visit_offers_a_solved_example(new_page, new_stack):
    stack = new_stack().start()
    page = new_page(base_url=stack.url)
    page.goto(stack.link)
    page.get_by_role("button", name="See a solved example").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("No timetable can place more.")
    expect(page.locator(".card.clash").first).to_be_visible()

"""From a reason to an adopted fix, with the real worker."""

import re

from playwright.sync_api import expect

from tests.accessibility import assert_accessible
from tests.browser import open_tab
from tests.fixtures import meeting, small_instance


def test_adopting_a_fix(page, open_term):
    data = small_instance()
    del data["classes"][4]
    data["classes"] += [
        {"id": "<i>Huge</i>", "students": 42, "meetings": [meeting("Wed", "10:00", "12:00")]},
        {"id": "Crowd", "students": 400, "meetings": [meeting("Mon", "10:00", "12:00")]},
    ]
    open_term(data)
    headline = page.get_by_role("heading", level=1)
    page.get_by_role("button", name="Solve", exact=True).click()
    expect(headline).to_contain_text("3 of 6 lessons placed.")

    open_tab(page, "Why and fixes")
    crowd = page.get_by_role("article").filter(has_text="classes need a room at once")
    expect(crowd).to_contain_text("Tuesday from 08:00 to 10:00")
    expect(crowd.get_by_role("rowheader")).to_have_count(2)
    expect(page.get_by_role("article").filter(has_text="<i>Huge</i>")).to_contain_text(
        "Big, takes 40 students, and the class has 42."
    )
    page.get_by_role("button", name="Look for fixes").click()
    seats = page.get_by_role("listitem").filter(has_text="Add 2 seats to Big")
    expect(seats).to_contain_text("1 more lesson")
    assert_accessible(page)

    placed = page.get_by_role("row", name="Lessons placed").get_by_role("cell")
    seats.get_by_role("button", name="Try").click()
    expect(placed).to_have_text(["3", "4"])
    page.get_by_role("button", name="Drop").click()

    seats.get_by_role("checkbox").check()
    page.get_by_label("Let D do without linux").check()
    page.get_by_role("button", name="Try the ticked fixes together").click()
    expect(placed).to_have_text(["3", "5"])
    expect(page.get_by_role("row", name=re.compile("Huge"))).to_contain_text("gets a room")
    assert_accessible(page)
    page.get_by_role("button", name="Adopt").click()

    expect(headline).to_contain_text("5 of 6 lessons placed. No timetable can place more.")
    open_tab(page, "Why and fixes")
    expect(page.get_by_text("The term has changed since the last search")).to_be_visible()
    expect(page.get_by_text("since it was solved")).to_have_count(0)
    expect(page.get_by_role("article").filter(has_text="Huge")).to_have_count(0)

"""A coordinator shuts a lab for two days, in Chromium, against a real server and worker."""

from playwright.sync_api import expect

from tests.accessibility import assert_accessible
from tests.browser import open_tab
from tests.fixtures import meeting
from tests.grid.test_in_the_browser import card, column, drop, pick_up, says

MONDAY, TUESDAY, WEDNESDAY = range(3)
# The server has a clock of its own, so the term is far off. 3 March 2098 is a Monday.
INSTANCE = {
    "format": 1,
    "days": ["Mon", "Tue", "Wed"],
    "term": {"start": "2098-03-03", "end": "2098-04-30", "timezone": "America/Bahia"},
    "rooms": [{"id": "Big", "capacity": 40}, {"id": "Small", "capacity": 20}],
    "classes": [
        {"id": "A", "students": 15, "preferred_rooms": ["Big"], "meetings": [meeting("Mon")]},
        {"id": "B", "students": 35, "meetings": [meeting("Tue")]},
        {
            "id": "C",
            "students": 35,
            "lessons": 1,
            "preferred_days": ["Tue"],
            "meetings": [meeting("Tue", "10:00", "12:00"), meeting("Wed")],
        },
    ],
}


def test_shut_a_lab_for_two_days_relocate_and_change_one_date(page, open_term):
    term = open_term(INSTANCE)
    page.get_by_role("button", name="Solve", exact=True).click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("3 of 3")
    page.goto(f"/terms/{term}/releases/")
    page.get_by_role("button", name="Publish release 1").click()

    open_tab(page, "Dates")
    page.get_by_role("link", name="Put a room out of use").click()
    page.get_by_label("Room", exact=True).select_option(label="Big")
    page.get_by_label("First day").fill("2098-03-10")
    page.get_by_label("Last day").fill("2098-03-11")
    assert_accessible(page)
    page.get_by_role("button", name="Save and see what it hits").click()
    expect(page.get_by_text("It takes the room of 3 lessons. 2 can be relocated.")).to_be_visible()
    expect(page.get_by_role("region", name="Lessons without a place")).to_contain_text("B")
    assert_accessible(page)
    page.get_by_role("button", name="Relocate them").click()

    page.get_by_role("link", name="See the week").click()
    heading = page.get_by_role("heading", level=1)
    expect(heading).to_contain_text("2 moved · 1 without a room")
    expect(column(page, MONDAY, "Big")).to_contain_text("Out of use")
    expect(card(column(page, MONDAY, "Small"), "A")).to_contain_text("Moved")
    expect(card(column(page, WEDNESDAY, "Big"), "C")).to_contain_text("Moved")
    assert_accessible(page)

    card(page, "B").press("Enter")
    page.get_by_role("button", name="Cancel on this date").press("Enter")
    says(page, "B is cancelled on Tue 11 Mar")
    expect(heading).to_contain_text("2 moved · 1 cancelled")

    page.get_by_role("link", name="Next week").click()
    expect(heading).to_have_text("17 Mar to 23 Mar")
    page.wait_for_load_state()
    pick_up(page, card(column(page, MONDAY, "Big"), "A"))
    drop(page, column(page, MONDAY, "Small").locator(".ghost"))
    says(page, "A is in Small on Mon 17 Mar")
    page.keyboard.press("Control+z")
    expect(card(column(page, MONDAY, "Big"), "A")).to_be_visible()
    page.keyboard.press("Control+Shift+z")
    expect(card(column(page, MONDAY, "Small"), "A")).to_be_visible()

    page.get_by_role("link", name="Next week").click()
    expect(heading).to_have_text("24 Mar to 30 Mar")
    expect(card(column(page, MONDAY, "Big"), "A")).to_be_visible()

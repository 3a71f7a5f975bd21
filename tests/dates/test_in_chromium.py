"""A coordinator sets dates and holidays, and books a room."""

from playwright.sync_api import expect

from tests.accessibility import assert_accessible
from tests.agenda.conftest import two_labs

# Far enough ahead that the booking is always still to come.
DATES = {"start": "2100-03-01", "end": "2100-04-30"}


def test_from_a_new_terms_dates_to_a_booking(page, new_page, open_term):
    key = open_term(two_labs(DATES))
    page.goto(f"/terms/{key}/dates/calendar/")
    page.get_by_role("textbox", name="Dates").fill("15/03 - 16/03")
    page.get_by_label("Name").fill("Carnival")
    page.get_by_role("button", name="Add", exact=True).click()
    expect(page.get_by_role("row", name="Carnival Holiday")).to_be_visible()
    assert_accessible(page)

    page.get_by_role("link", name="Find a room").click()
    page.get_by_label("Date", exact=True).fill("2100-03-08")
    page.get_by_label("Start").fill("14:00")
    page.get_by_label("End").fill("16:00")
    page.get_by_label("Repeat").select_option(label="Every week")
    page.get_by_label("Until").fill("2100-03-22")
    page.get_by_role("button", name="Show free rooms").click()
    expect(page.get_by_text("Holidays are left out: Mon 15 Mar.")).to_be_visible()
    page.get_by_label("What is it for?").fill("Workshop <b>")
    assert_accessible(page)
    page.get_by_role("button", name="Book Lab 3").click()
    expect(page.get_by_role("row", name="Workshop <b> Mon 8 Mar, Mon 22 Mar")).to_be_visible()
    page.get_by_role("button", name="Undo").click()
    expect(page.get_by_text("No booking here.")).to_be_visible()

    abroad = new_page(timezone_id="America/Manaus")
    abroad.context.add_cookies(page.context.cookies())
    abroad.goto(page.get_by_role("link", name="Computing").get_attribute("href") + "terms/new/")
    expect(abroad.get_by_label("First day")).to_be_visible()
    expect(abroad.get_by_label("Time zone")).to_have_value("America/Manaus")

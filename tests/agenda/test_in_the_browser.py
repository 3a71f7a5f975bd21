"""A corridor's screen and a phone, in Chromium, against a real server."""

import pytest
from playwright.sync_api import expect

from tests.agenda.conftest import two_labs
from tests.publishing.test_in_the_browser import PHONE, assert_fit

# The server reads the real clock, so the booking is on whatever date that is, and on the next.
PUBLISH = """
from datetime import timedelta
from timetabling.services.availability import term_calendar
from timetabling.services.base.access import to_term
from timetabling.services.people import accounts
from timetabling.services.publishing import releases
access, term = to_term(accounts.owner(), {term})
releases.publish(access, term, shown=None, acknowledged=True)
releases.create_link(access, term)
room = access.unit.rooms.get(code="Lab 3")
booking = access.unit.bookings.create(room=room, title="Marathon", start=0, end=1440)
for days in (0, 1):
    booking.dates.create(date=term_calendar.today(term) + timedelta(days))
print(releases.token_of(term), room.pk)
"""


@pytest.mark.allow_console("404", "ERR_FAILED", "htmx:")
def test_the_board_keeps_itself_up_to_date(new_page, stack, open_term):
    term = open_term(two_labs())
    token, room = stack.shell(PUBLISH.format(term=term)).split()
    phone = new_page(viewport=PHONE)
    for path in (f"room/{room}/", "week/?from=2027-03-08", "board/"):
        phone.goto(f"/public/{token}/{path}")
        assert_fit(phone)

    screen = new_page()
    screen.clock.install()
    screen.goto(f"/public/{token}/board/")
    expect(screen.get_by_role("listitem").first).to_contain_text("Marathon")

    screen.route("**/board/*", lambda route: route.abort())
    with screen.expect_event("requestfailed"):
        screen.clock.fast_forward(31_000)
    expect(screen.get_by_role("listitem").first).to_contain_text("Marathon")
    screen.unroute("**/board/*")

    stack.shell(f"Booking.unscoped.filter(room={room}).update(title='Olympiad')")
    screen.clock.fast_forward(31_000)
    expect(screen.get_by_role("listitem").first).to_contain_text("Olympiad")

    stack.shell(f"PublicLink.unscoped.filter(term={term}).delete()")
    screen.clock.fast_forward(31_000)
    expect(screen.get_by_role("heading")).to_contain_text("This link does not work")

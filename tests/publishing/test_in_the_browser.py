"""Publishing in Chromium, against a real server and worker."""

import json
import threading
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urljoin

import pytest
from playwright.sync_api import expect

from tests.accessibility import assert_accessible
from tests.browser import open_tab
from tests.fixtures import meeting
from tests.publishing.terms import LAB, awkward, klass, lessons_of
from tests.publishing.test_calendars import occurrences
from tests.publishing.test_pdf import lessons_in
from tests.stack import fetch

PHONE = {"width": 390, "height": 800}


def assert_fit(page):
    assert_accessible(page)
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


@pytest.mark.allow_console("404")
def test_a_change_reaches_a_signed_out_phone(page, new_page, stack, open_term):
    term = open_term(awkward())
    page.on("dialog", lambda dialog: dialog.accept())
    page.get_by_role("link", name="Publish", exact=True).click()
    faults = page.get_by_role("list", name="Conflicts and unplaced lessons")
    expect(faults).to_contain_text("Clashes with T1, T3.")
    page.get_by_label("I have seen").check()
    page.get_by_role("button", name="Publish release 1").click()
    page.get_by_role("button", name="Create a public link").click()
    link = page.get_by_role("textbox", name="Public link").input_value()

    phone = new_page(viewport=PHONE)
    phone.goto(link)
    phone.get_by_role("searchbox").fill("joao")
    phone.get_by_role("link", name="<b>A & B").click()
    expect(phone.get_by_role("heading", level=1)).to_contain_text("<b>A & B")
    expect(phone.locator(".agenda .lesson")).to_contain_text("B/2")
    feed = phone.get_by_label("Address of the calendar").input_value()

    def move(code, room):
        stack.shell(f"""
room = Room.unscoped.get(term_rooms__term={term}, code={room!r})
klass = Class.unscoped.get(term={term}, code={code!r})
Placement.unscoped.filter(meeting__klass=klass).update(room=room)""")

    move("<b>A & B", LAB)
    page.reload()
    # It is pinned, so it takes the room from Odd.
    expect(page.locator(".changes li")).to_contain_text(["Odd", "<b>A & B"])
    expect(page.locator(".changes .badge")).to_have_text(["Lost its room", "Moved"])
    assert_fit(page)
    page.get_by_label("I have seen").check()
    page.get_by_label("Note for readers").fill("Two classes <i>moved</i>")
    move("Night", LAB)
    page.get_by_role("button", name="Publish release 2").click()
    expect(page.get_by_role("alert")).to_contain_text("the draft has changed")
    expect(page.get_by_label("I have seen")).not_to_be_checked()
    assert occurrences(fetch(feed).text)["<b>A & B"][0][2] == "B/2"
    page.get_by_label("I have seen").check()
    page.get_by_role("button", name="Publish release 2").click()
    expect(page.get_by_text("Release 2 is published.")).to_be_visible()

    assert occurrences(fetch(feed).text)["<b>A & B"][0][2] == LAB
    phone.reload()
    assert_fit(phone)
    phone.goto(link)
    expect(phone.get_by_text("Two classes <i>moved</i>")).to_be_visible()
    night = phone.locator(".changes li", has_text="Night").locator("dd")
    expect(night).to_have_text(["B/2, Friday 21:15–22:10", f"{LAB}, Friday 21:15–22:10"])
    assert_fit(phone)
    assert phone.context.cookies() == []

    page.get_by_role("button", name="Restore as the draft").click()
    page.get_by_role("link", name="See every change").click()
    expect(page.get_by_text("2 lessons moved")).to_be_visible()
    assert_fit(page)
    page.go_back()
    page.get_by_role("button", name="Revoke").click()
    expect(page.get_by_role("button", name="Create a public link")).to_be_visible()
    phone.reload()
    expect(phone.get_by_role("heading")).to_contain_text("This link does not work")
    assert link.split("/")[-2] not in stack.log

    open_tab(page, "Room use")
    expect(page.get_by_role("heading", name="When demand is unmet")).to_be_visible()
    assert_fit(page)


def test_a_large_term_is_published_once_and_exported_by_the_worker(page, stack, open_term):
    rooms = [{"id": f"R{n:02}", "capacity": 30} for n in range(40)]
    days = awkward()["days"]
    classes = [klass(f"C{n:03}", meeting(days[n % 4], was=f"R{n // 4:02}")) for n in range(160)]
    instance = awkward() | {"rooms": rooms, "classes": classes}
    term = open_term(instance)
    units = page.request.get("/api/v1/units/?page_size=1000").json()["results"]
    api = f"/api/v1/units/{max(each['key'] for each in units)}/terms/{term}/"

    cookies = {cookie["name"]: cookie["value"] for cookie in page.context.cookies()}
    headers = {
        "Cookie": "; ".join(f"{name}={value}" for name, value in cookies.items()),
        "X-CSRFToken": cookies["ensala_csrftoken"],
        "Content-Type": "application/json",
    }
    together = threading.Barrier(6)

    def publish(_index):
        request = urllib.request.Request(urljoin(stack.url, api + "releases/"), b"{}", headers)
        together.wait()
        response = fetch(request)
        return response.status, json.loads(response.text)["number"]

    with ThreadPoolExecutor(together.parties) as pool:
        answers = sorted(pool.map(publish, range(together.parties)))
    assert answers == [(200, 1)] * 5 + [(201, 1)]

    page.get_by_role("link", name="Publish", exact=True).click()
    page.get_by_role("link", name="Export release 1").click()
    assert_fit(page)
    page.get_by_role("link", name="Door sheets").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the file").click()
    assert download.value.suggested_filename == "2027.1 - Door sheets - Release 1.pdf"
    assert lessons_in(download.value.path().read_bytes(), instance) == lessons_of(instance)
    assert [each["status"] for each in page.request.get(api + "exports/").json()["results"]] == [
        "done"
    ]

"""A new user's way from a department's own sheets to a lab for every lesson."""

import re
from uuid import uuid4

from playwright.sync_api import expect

from tests.accessibility import assert_accessible
from tests.pages.test_first_minutes import HOLD
from tests.publishing.test_pdf import pages


def test_ufba_goes_from_44_to_52_on_published_doors_with_no_week_typed(shared, new_page, stack):
    link = stack.shell(f"""
from timetabling.services.people import accounts
print(accounts.sign_in_path(User.objects.create(username="{uuid4()}", is_superuser=True)))""")
    sheets = [
        (file.name, file.read_text()) for file in (shared / "sheets/ufba-computing").iterdir()
    ]
    page = new_page()
    page.goto(link)
    page.goto("/")
    page.dispatch_event("h1", "drop", {"dataTransfer": page.evaluate_handle(HOLD, sheets)})
    page.get_by_role("button", name="Import and solve").click()
    verdict = page.get_by_role("heading", level=1)
    expect(verdict).to_contain_text("44 of 52")
    figures = "34 every week and 18 every other week."
    expect(page.locator("#turns")).to_contain_text(f"all 52 lessons get a room: {figures}")
    assert_accessible(page)

    page.get_by_role("button", name="Take turns").click()
    expect(verdict).to_have_text(f"52 of 52 lessons placed. {figures} No fewer could take turns.")
    expect(page.locator(".card.clash")).to_have_count(0)
    page.wait_for_load_state()
    page.locator(".card[data-turn=odd]", has_text="Odd").first.click()
    expect(page.locator("#lesson")).to_contain_text("Takes turns with")
    assert_accessible(page)
    page.get_by_role("button", name="Swap weeks").click()
    expect(page.locator("#status")).to_contain_text("even weeks")

    page.get_by_role("link", name="Publish", exact=True).click()
    page.get_by_role("button", name="Publish release 1").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Door sheets").click()
    doors = pages(download.value.path().read_bytes())
    assert len(doors) == 3 and all("Release 1" in door for door in doors)
    text = " ".join(doors)
    assert len(re.findall(r"\d\d:\d\d–\d\d:\d\d", text)) == 52
    assert len(re.findall("(Odd|Even) weeks", text)) == 18

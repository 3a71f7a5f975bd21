"""Joining and splitting with a mouse."""

from playwright.sync_api import expect

from tests.accessibility import assert_accessible
from tests.fixtures import meeting
from tests.groups.conftest import pair


def test_classes_are_joined_parted_and_split(page, open_term):
    data = pair()
    data["classes"].append({"id": "Big", "students": 59, "meetings": [meeting("Wed")]})
    key = open_term(data)
    page.goto(f"/terms/{key}/classes/")
    expect(page.get_by_role("columnheader", name="Split into")).to_have_count(0)

    page.get_by_role("link", name="Taught together?").click()
    assert_accessible(page)
    page.get_by_role("button", name="Join").click()
    expect(page.get_by_text("Joined A + B")).to_be_visible()
    page.get_by_role("link", name="Back to the classes").click()
    page.get_by_role("link", name="All fields: A + B").click()
    assert_accessible(page)
    page.get_by_role("link", name="B", exact=True).click()
    page.get_by_label("Students").fill("15")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_label("Students")).to_have_value("35")
    page.get_by_role("button", name="Part them").click()

    page.get_by_label("Select A").check()
    expect(page.get_by_role("button", name="Join")).to_be_hidden()
    page.get_by_label("Select B", exact=True).check()
    page.get_by_role("button", name="Join").click()
    expect(page.get_by_text("Joint class: 20 + 15 students")).to_be_visible()

    page.get_by_role("link", name="All fields: Big").click()
    page.get_by_label("Split into").select_option(label="2 groups, in alternate weeks")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("Groups: 30 + 29 students")).to_be_visible()
    expect(page.get_by_role("columnheader", name="Split into")).to_be_visible()

"""A coordinator at the grid, in Chromium, against a real server and worker."""

import re

import pytest
from playwright.sync_api import expect

from tests.accessibility import assert_accessible
from tests.fixtures import meeting, small_instance
from tests.grid.conftest import drafted

MONDAY, TUESDAY, WEDNESDAY = range(3)


def column(page, day, room):
    return page.locator(f'.column[data-day="{day}"][data-room="{room}"]')


def card(within, name):
    return within.locator(f'.card[title^="{name} "]')


def centre(locator):
    locator.wait_for()
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def pick_up(page, source):
    x, y = centre(source)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 8, y)
    expect(page.locator("#lesson")).to_be_visible()


def drop(page, target):
    page.mouse.move(*centre(target), steps=3)
    page.mouse.up()


def in_the_background(page):
    """A hidden tab does not catch up with others' changes, so it stays out of date."""
    page.evaluate("Object.defineProperty(document, 'hidden', {value: true})")


def says(page, text):
    expect(page.locator("#status")).to_contain_text(text)


def test_edit_solve_drag_undo_pin_solve_again_and_accept(page, open_term):
    open_term(small_instance())
    heading = page.get_by_role("heading", level=1)
    expect(page.locator('.heat [data-level="4"]').first).to_contain_text("3 / 2")
    assert_accessible(page)

    page.locator("#tray").get_by_role("button", name="C:").click()
    page.get_by_role("link", name="Edit the class").click()
    page.get_by_label("Students").fill("26")
    page.get_by_role("button", name="Save").click()
    page.get_by_role("link", name="Timetable", exact=True).click()
    page.get_by_role("button", name="Solve", exact=True).click()
    expect(heading).to_have_text("4 of 5 lessons placed. No timetable can place more.")
    page.wait_for_load_state()  # A reload puts the scroll back as it ends.
    page.locator("#unplaced").scroll_into_view_if_needed()
    expect(page.locator("#unplaced tbody td").last).to_contain_text("Tuesday")
    assert_accessible(page)
    page.evaluate("scrollTo(0, 0)")

    pick_up(page, card(column(page, WEDNESDAY, "Big"), "A"))
    expect(column(page, MONDAY, "Small").locator(".ghost")).to_contain_text("takes 20 students")
    expect(column(page, TUESDAY, "Big").locator(".ghost")).to_have_count(0)
    target = column(page, MONDAY, "Big").locator(".ghost")
    expect(target).to_have_text("clashes with B")
    drop(page, target)
    says(page, "A is waiting for a room on Monday 08:00 to 10:00: Big is held by B.")
    expect(column(page, MONDAY, "Big").locator(".card.clash")).to_have_count(2)
    expect(heading).to_contain_text("3 of 5")

    page.keyboard.press("Control+z")
    says(page, "Undone: Moved A → Big.")
    expect(column(page, MONDAY, "Big").locator(".card.clash")).to_have_count(0)
    page.get_by_role("button", name="Redo").click()
    says(page, "Redone")

    card(page, "A").click()
    page.get_by_role("button", name="Pin", exact=True).click()
    says(page, "A is pinned in Big, Monday")
    pick_up(page, card(page, "E"))
    drop(page, page.locator("#tray"))
    says(page, "E is off the grid.")
    expect(heading).to_contain_text("2 of 5")

    page.get_by_role("button", name="Solve", exact=True).click()
    expect(page.get_by_text("A new timetable is ready.")).to_be_visible()
    expect(card(page, "E")).to_have_count(0)
    page.get_by_role("link", name="See what changes").click()
    unplaced = page.get_by_role("row", name="Lessons without a room").locator(".number")
    expect(unplaced).to_have_text(["3", "2"])
    assert_accessible(page)
    page.get_by_role("button", name="Accept").click()
    expect(heading).to_have_text("3 of 5 lessons placed. No timetable can place more.")
    expect(card(column(page, MONDAY, "Big"), "A")).to_contain_text("Pinned")
    expect(card(page, "E")).to_be_visible()

    page.get_by_role("button", name="Take off what does not fit").click()
    says(page, "2 lessons were taken off the grid.")
    expect(page.locator(".card.clash")).to_have_count(0)


def test_the_same_by_keyboard_and_a_chain_of_moves(page, open_term):
    open_term(drafted())
    focused, press = page.locator(":focus"), page.keyboard.press
    card(page, "E").focus()
    press("ArrowRight")
    expect(card(page, "A")).to_be_focused()
    press("Enter")
    expect(focused).to_have_accessible_name("Hall Free")
    expect(column(page, MONDAY, "Hall").locator(".ghost.aimed")).to_be_visible()
    assert_accessible(page)
    press("Escape")
    expect(card(page, "A")).to_be_focused()
    press("Enter")
    expect(focused).to_have_accessible_name("Hall Free")
    press("ArrowRight")
    expect(focused).to_have_accessible_name("Big clashes with B")
    press("Enter")
    says(page, "Big is held by B.")
    expect(card(column(page, MONDAY, "Big"), "A")).to_be_focused()
    press("Control+z")
    says(page, "Undone")

    page.locator("#tray .chip").press("Enter")
    page.get_by_role("button", name="Find a place").press("Enter")
    expect(page.locator(".chains li")).to_have_text(
        re.compile("D goes to Big.*C goes to Hall", re.S)
    )
    expect(card(page, "D")).to_have_count(0)
    assert_accessible(page)
    press("Tab")
    press("Enter")
    expect(page.get_by_role("heading", level=1)).to_contain_text("5 of 5 lessons placed.")
    expect(card(page, "D")).to_be_focused()

    # An unsuitable room takes a lesson only as a pin, and only after a question.
    for answer in ("dismiss", "accept"):
        expect(card(column(page, MONDAY, "Big"), "B")).to_be_visible()
        page.once("dialog", lambda dialog, answer=answer: getattr(dialog, answer)())
        pick_up(page, card(page, "B"))
        drop(page, column(page, MONDAY, "Small").locator(".ghost"))
        press("Escape")
    says(page, "B is pinned in Small")


@pytest.mark.allow_console("status of 400", "status of 409", "ERR_INTERNET_DISCONNECTED")
def test_a_failed_save_puts_the_card_back_and_says_why(page, open_term):
    open_term(drafted())
    in_the_background(page)
    alert, home = page.locator("#alert"), card(column(page, TUESDAY, "Small"), "E")
    hall = column(page, TUESDAY, "Hall")

    pick_up(page, home)
    page.context.set_offline(True)
    drop(page, hall.locator(".ghost"))
    expect(alert).to_contain_text("Not saved. The server did not answer.")
    expect(home).to_have_class("card")
    expect(hall.locator(".card, .ghost")).to_have_count(0)
    expect(home).to_be_focused()
    page.context.set_offline(False)

    other = page.context.new_page()
    other.goto(page.url)

    def the_other_takes_off(name):
        card(other, name).click()
        other.get_by_role("button", name="Take off the grid").click()
        says(other, f"{name} is off the grid.")

    home.click()
    expect(hall.locator(".ghost")).to_have_text("Free")
    the_other_takes_off("E")
    hall.locator(".ghost").click()
    expect(alert).to_contain_text("Not saved. Someone has just moved or edited E.")
    expect(card(page, "E")).to_have_count(0)

    the_other_takes_off("C")
    card(page, "C").click()
    expect(alert).to_contain_text("That lesson of C is no longer there.")
    expect(card(page, "C")).to_have_count(0)

    # Until the server answers, the move is shown as under way and not as made.
    waiting = []
    page.route("**/moves/", lambda route: waiting.append(route))
    pick_up(page, page.locator("#tray").get_by_role("button", name="E:"))
    with page.expect_request("**/moves/"):
        drop(page, hall.locator(".ghost"))
    expect(hall.locator(".ghost.pending")).to_have_text("Saving…")
    expect(card(page, "E")).to_have_count(0)
    waiting[0].continue_()
    expect(card(hall, "E")).to_be_visible()


def test_other_days_are_in_reach_and_a_phone_can_view_and_move(page, new_page, open_term):
    instance = drafted()
    instance["classes"][0]["name"] = '<img src=x> "A"'
    instance["classes"][1]["meetings"] = [meeting("Mon", weeks=[1, 2], was="Big")]
    key = open_term(instance)
    page.goto(f"/terms/{key}/?day=Wed")
    pick_up(page, card(page, "A"))
    expect(page.locator("#lesson h2")).to_have_text('A <img src=x> "A"')
    drop(page, page.get_by_role("button", name="Big clashes with B"))
    says(page, "A is now in Big, Monday")

    phone = new_page(viewport={"width": 390, "height": 800}, has_touch=True, locale="pt-BR")
    phone.context.add_cookies(page.context.cookies())
    for view in ("demand", "teacher", "class", "room"):
        phone.goto(f"/terms/{key}/?view={view}")
        assert phone.evaluate("document.documentElement.scrollWidth") <= 390
        assert_accessible(phone)
    phone.locator("#week").select_option("2")
    expect(phone.locator("#board")).to_have_attribute("data-week", "2")
    card(phone, "A").tap()
    phone.get_by_role("button", name="Hall Livre").tap()
    expect(phone.locator(".card.clash")).to_have_count(0)


@pytest.mark.allow_console("status of 400")
def test_a_place_shown_as_free_is_refused_once_someone_has_taken_it(page, open_term):
    open_term(drafted())
    in_the_background(page)
    other = page.context.new_page()
    other.goto(page.url)
    for each, room, name in ((page, "Big", "C"), (other, "Small", "E")):
        card(column(each, TUESDAY, room), name).click()
        expect(each.get_by_role("button", name="Hall Free")).to_be_visible()
    other.get_by_role("button", name="Hall Free").click()
    says(other, "E is now in Hall")
    page.get_by_role("button", name="Hall Free").click()
    expect(page.locator("#alert")).to_contain_text("C would now clash with E in Hall.")
    expect(card(column(page, TUESDAY, "Big"), "C")).to_be_visible()


def test_going_back_shows_the_grid_and_the_table_as_they_now_are(page, open_term):
    open_term(drafted())
    with page.expect_response(lambda answer: answer.status == 204):
        card(column(page, TUESDAY, "Big"), "C").hover()
    page.get_by_role("link", name="Classes", exact=True).click()
    first_id = page.locator(".sheet tbody th").first
    first_id.click()
    page.keyboard.type("A2\n")
    expect(page.locator("#done")).to_contain_text("Changed class A2")
    page.get_by_role("link", name="Rooms", exact=True).click()
    page.go_back()
    expect(first_id).to_have_text("A2")
    page.go_back()
    expect(card(page, "A2")).to_be_visible()


def test_undo_does_not_pass_over_a_change_made_on_another_page(page, open_term):
    key = open_term(drafted())
    card(column(page, TUESDAY, "Big"), "C").click()
    page.get_by_role("button", name="Hall Free").click()
    says(page, "C is now in Hall")
    page.get_by_role("link", name="Classes", exact=True).click()
    page.locator(".sheet tbody th").first.click()
    page.keyboard.type("A2\n")
    expect(page.locator("#done")).to_contain_text("Changed class A2")

    page.goto(f"/terms/{key}/")
    assert_accessible(page)
    page.keyboard.press("Control+z")
    expect(page.get_by_role("heading", level=1)).to_have_text("History")
    expect(page.get_by_text("was not made on the grid")).to_be_visible()
    page.get_by_role("button", name="Undo").first.click()
    expect(page.get_by_role("status")).to_contain_text("Undid: Changed class A2")
    page.goto(f"/terms/{key}/")
    page.get_by_role("button", name="Undo").click()
    says(page, "Undone: Moved C")


def test_a_panel_closes_when_a_colleague_moves_its_lesson(page, open_term):
    open_term(drafted())
    other = page.context.new_page()
    other.goto(page.url)
    for each in (page, other):
        card(column(each, TUESDAY, "Big"), "C").click()
        expect(each.get_by_role("button", name="Hall Free")).to_be_visible()
    other.get_by_role("button", name="Hall Free").click()
    expect(card(column(page, TUESDAY, "Hall"), "C")).to_be_visible(timeout=20_000)
    expect(page.locator("#lesson")).to_be_hidden()

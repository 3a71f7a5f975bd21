"""On a slow connection a page is drawn, and used, before its scripts have arrived."""

from contextlib import contextmanager

from playwright.sync_api import expect

from tests.fixtures import meeting, small_instance


@contextmanager
def before_the_scripts(page, url):
    """Holds back htmx and page.js, and so the scripts that run after them, until the block ends."""
    held = []
    page.route("**/{htmx*,page}.js", lambda route: held.append(route))
    page.goto(url, wait_until="commit")
    yield
    assert page.evaluate("window.htmx") is None
    expect(page.locator("html")).to_contain_class("loading")
    for route in held:
        route.continue_()
    page.unroute_all()


def takes_the_pointer(locator):
    expect(locator).to_be_in_viewport()
    return locator.evaluate("""(element) => {
      const { x, y, width, height } = element.getBoundingClientRect();
      return element.contains(document.elementFromPoint(x + width / 2, y + height / 2));
    }""")


def test_what_is_typed_or_chosen_meanwhile_takes_effect(page, open_term):
    instance = small_instance()
    instance["classes"][0]["meetings"] = [meeting("Wed", weeks=[1], was="Big")]
    instance["classes"][1]["meetings"] = [meeting("Wed", weeks=[2], was="Big")]
    instance["classes"][3]["name"] = "Drawing"
    term = f"/terms/{open_term(instance)}/"

    with before_the_scripts(page, term):
        page.get_by_label("Week", exact=True).select_option("2")
        assert not takes_the_pointer(page.locator(".card").first)
    expect(page.locator(".card strong")).to_have_text(["B"])
    assert takes_the_pointer(page.locator(".card"))

    with before_the_scripts(page, f"{term}classes/"):
        page.get_by_label("Search").fill("draw")
        assert not takes_the_pointer(page.locator("[data-column=id]").first)
    expect(page.locator("[data-column=id]")).to_have_text(["D", ""])
    assert takes_the_pointer(page.locator("[data-column=id]").first)

    with before_the_scripts(page, f"{term}classes/new/"):
        page.get_by_label("Students").fill("99")
        page.get_by_label("Meetings", exact=True).fill("Mon 08:00-10:00")
    expect(page.locator("#class")).to_contain_text("and the class has 99")

    page.goto(f"{term}import/")
    page.get_by_text("Or paste rows").click()
    page.get_by_label("Pasted rooms").fill("room\tcapacity\nNew\t10")
    page.get_by_role("button", name="See the preview").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Ready to import")
    with before_the_scripts(page, page.url):
        page.get_by_label("capacity", exact=True).select_option("")
    expect(page.get_by_role("button", name="Import", exact=True)).to_be_hidden()
    expect(page.get_by_role("button", name="Update the preview").first).to_be_visible()


def test_a_delete_asks_first_even_then(page, open_term):
    asked = []
    page.on("dialog", lambda dialog: (asked.append(dialog.message), dialog.dismiss()))
    with before_the_scripts(page, f"/terms/{open_term(small_instance())}/settings/"):
        page.get_by_role("button", name="Delete this term").click()
        assert asked == ["Delete this term?"]
    assert page.reload().ok

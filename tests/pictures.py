"""Takes the guides' pictures of the example term, in both languages. `scripts/pictures` runs it."""

import gettext
import re
import shutil
import tempfile
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.browser import NAMES, open_tab
from tests.stack import ROOT, Stack

# Each picture's file, by the English one's.
PORTUGUESE = {
    "grid": "quadro",
    "reasons": "motivos",
    "turns": "revezamento",
    "classes": "turmas",
    "outage": "interdicao",
    "teachers-form": "formulario",
    "answers": "respostas",
}
SCREEN = {"width": 1366, "height": 768}
CATALOGS = ROOT / "timetabling/locale"


def walk(page, language):
    _ = gettext.translation("django", CATALOGS, [language], fallback=True).gettext

    def press(name, role="button"):
        page.get_by_role(role, name=name, exact=True).click()

    def take(name, height=768):
        page.wait_for_load_state()
        page.mouse.move(0, 0)
        path = ROOT / f"docs/images/{name if language == 'en' else PORTUGUESE[name]}.png"
        page.screenshot(path=path, clip={"x": 0, "y": 0, "width": 1366, "height": height})

    page.locator("form[action*=example] button").click()
    page.get_by_role("button", name=_("Take turns"), exact=True).wait_for()
    page.reload()
    take("grid")

    open_tab(page, _("Why and fixes"))
    press(_("Look for fixes"))
    page.locator(".fixes [name=only]").first.wait_for()
    take("reasons")

    open_tab(page, _("Timetable"))
    press(_("Take turns"))
    page.locator(".card[data-turn]").first.wait_for()
    page.reload()
    take("turns")

    open_tab(page, _("Classes"))
    page.wait_for_url(re.compile("classes"))
    take("classes", 480)

    open_tab(page, _("Publish"))
    press(_("Publish with a public link"))
    page.get_by_role("link", name=_("Door sheets")).wait_for()
    open_tab(page, _("Dates"))
    press(_("Put a room out of use"), "link")
    # The example runs from March of next year.
    march = date(datetime.now(UTC).year + 1, 3, 15)
    page.get_by_label(_("Room"), exact=True).select_option(label="Lab 2")
    page.get_by_label(_("First day")).fill(str(march - timedelta(march.weekday())))
    press(_("Save and see what it hits"))
    page.get_by_role("button", name=_("Relocate them"), exact=True).wait_for()
    take("outage", 610)

    open_tab(page, _("Teachers"))
    press(_("Collect demands"), "link")
    page.locator("[name=deadline]").fill(str(date(march.year, 2, 15)))
    page.locator("form.panel button.primary").click()
    press(_("See the messages"), "link")
    page.locator(".letter").first.wait_for()
    messages = page.url
    links = dict.fromkeys(re.findall(r"/private/[-\w]+/demands/", page.content()))
    # As a teacher sees it, with no account.
    coordinator = page
    page = coordinator.context.browser.new_page(
        base_url=messages, locale=language.replace("_", "-"), viewport=SCREEN | {"height": 945}
    )
    for link, students, software in zip(links, ("28", "24"), ("Python, Git", "R"), strict=False):
        page.goto(link)
        page.locator("[name$=-students]").first.fill(students)
        with page.expect_response(re.compile(r"/demands/\d+/")):
            page.locator("[name$=-software]").first.fill(software)
        if students == "28":
            take("teachers-form", 945)
        press(_("Send my answer"))
        page.get_by_role("status").wait_for()
    page.close()
    page = coordinator
    press(_("Collect demands"), "link")
    page.locator(".answers").wait_for()
    take("answers", 615)


def main():
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        stack = Stack(Path(folder))
        path = next(filter(None, map(shutil.which, NAMES)), None)
        browser = playwright.chromium.launch(executable_path=path)
        try:
            stack.start()
            for language in ("en", "pt_BR"):
                page = browser.new_page(
                    base_url=stack.url,
                    locale=language.replace("_", "-"),
                    viewport=SCREEN,
                )
                page.set_default_timeout(120_000)
                page.goto(stack.sign_in_url())
                page.goto("/")
                walk(page, language)
                page.close()
        finally:
            stack.stop()


if __name__ == "__main__":
    main()

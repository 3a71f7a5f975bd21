"""Every page that links lead to from the example passes axe-core and fits a phone."""

from urllib.parse import urlsplit

from django.urls import resolve
from playwright.sync_api import expect

from tests.accessibility import assert_accessible

FILES = {"download", "download-classes", "software-file", "blank-sheet", "public-feed"}
MAIN = {
    *("home", "new-unit", "account", "password", "tokens"),
    *("unit", "new-term", "loans", "lend", "members", "audit", "unit-settings"),
    *("timetable", "classes", "class", "new-class", "rooms", "room", "new-room", "import"),
    *("why", "runs", "run", "history", "change", "term-settings"),
    *("releases", "exports", "room-use", "public", "public-subject"),
}


def test_every_page_is_accessible_and_fits_a_phone(page, stack, settings):
    # Portuguese has the longer words.
    page.context.add_cookies(
        [{"name": settings.LANGUAGE_COOKIE_NAME, "value": "pt-br", "url": stack.url}]
    )
    page.reload()
    page.get_by_role("button", name="um exemplo").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Não é possível alocar mais.")
    page.get_by_role("link", name="Publicar").click()
    page.get_by_label("quero publicar mesmo assim").check()
    page.get_by_role("button", name="Publicar a versão 1").click()
    page.get_by_role("button", name="Criar um link público").click()

    queue, seen, too_wide = [page.url], {"releases"}, []
    for path in queue:
        page.set_viewport_size({"width": 1366, "height": 768})
        assert page.goto(path).ok
        assert_accessible(page)
        page.set_viewport_size({"width": 390, "height": 844})
        if page.evaluate("document.documentElement.scrollWidth") > 390:
            too_wide.append(path)
        for link in page.eval_on_selector_all("a[href]", "links => links.map(a => a.href)"):
            if link.startswith(stack.url):
                name = resolve(urlsplit(link).path).url_name
                if name not in seen | FILES:
                    seen.add(name)
                    queue.append(link)
    assert not too_wide
    assert seen >= MAIN

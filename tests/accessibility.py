from axe_playwright_python.sync_playwright import Axe


def assert_accessible(page):
    """Fail on any serious or critical violation that axe-core finds in the page as it is now."""
    found = Axe().run(page).response["violations"]
    grave = [
        f"{violation['id']}: {violation['help']}: {[n['html'] for n in violation['nodes'][:3]]}"
        for violation in found
        if violation["impact"] in ("serious", "critical")
    ]
    assert not grave, f"{page.url}\n" + "\n".join(grave)

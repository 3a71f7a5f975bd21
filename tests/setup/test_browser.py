"""The browser fixtures themselves, in the order in which they could go wrong."""

import pytest

from timetabling.models import User


@pytest.mark.allow_console("foreseen")
def test_an_error_in_a_page_is_noticed(page, new_page):
    with page.expect_event("pageerror"):
        page.evaluate("""() => {
            console.error("foreseen");
            console.error("sudden");
            setTimeout(() => { throw new Error("thrown"); });
        }""")
    sudden, thrown = new_page.faults
    assert "sudden" in sudden
    assert "thrown" in thrown
    new_page.faults.clear()


def test_the_database_works_after_the_browser(db):
    User.objects.create(username="after")
    assert User.objects.filter(username="after").count() == 1


def test_the_browser_works_after_the_database(page, stack):
    assert page.url == f"{stack.url}/"

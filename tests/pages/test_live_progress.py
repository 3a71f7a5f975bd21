"""A long solve in the real worker shows its progress and can be stopped."""

import re

from playwright.sync_api import expect

from benchmarks.generator import generate
from tests.browser import open_tab

UNPROVEN = re.compile(r"\d+ conflicts\. .*(has fewer than \d+|with fewer may exist)")


def test_stop_keeps_the_best_so_far(page, open_term):
    open_term(generate(1, classes=300, rooms=8, regular=0.2))
    page.get_by_label("Goal").select_option("conflicts")
    page.get_by_text("Advanced").click()
    page.get_by_label("Method", exact=True).select_option("mip-paper")
    page.get_by_label("Time limit").fill("3000")
    page.get_by_role("button", name="Solve", exact=True).click()

    expect(page.get_by_role("region", name="Progress")).to_contain_text("Best so far:")
    page.get_by_role("button", name="Stop").click()
    expect(page.locator(".card").first).to_be_visible()
    expect(page.get_by_role("heading", level=1)).to_contain_text(UNPROVEN)
    open_tab(page, "Runs")
    page.get_by_role("link", name=re.compile(r"Run \d+")).click()
    expect(page.get_by_text("Proven bound")).to_be_visible()

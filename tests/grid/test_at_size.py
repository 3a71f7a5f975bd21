"""The grid of a faculty at 1366 by 768: what can be read, found and reached."""

from collections import defaultdict

import pytest
from playwright.sync_api import expect

import solver
from tests.accessibility import assert_accessible
from tests.fixtures import meeting
from tests.grid.test_in_the_browser import card, says
from tests.importers.helpers import UFBA
from tests.importers.test_real_sheets import load

# Of each element: the letters that nothing clips or covers with an ellipsis, and all of them.
READ = """(elements) => elements.map((element) => {
  const walker = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
  const range = document.createRange();
  let seen = "";
  while (walker.nextNode()) {
    const node = walker.currentNode;
    const clips = [];
    for (let e = node.parentElement; !e.matches(".grid"); e = e.parentElement) {
      const { overflowX, textOverflow, fontSize } = getComputedStyle(e);
      const dots = textOverflow === "ellipsis" && e.scrollWidth > e.clientWidth;
      const { left, right, top, bottom } = e.getBoundingClientRect();
      const end = right - (dots ? parseFloat(fontSize) : 0);
      if (overflowX !== "visible") clips.push({ left, right: end, top, bottom });
    }
    for (let at = 0; at < node.length; at++) {
      range.setStart(node, at);
      range.setEnd(node, at + 1);
      const { left, right, y, height } = range.getBoundingClientRect();
      const middle = y + height / 2;
      const within = (c) =>
        left >= c.left - 1 && right <= c.right + 1 && middle > c.top && middle < c.bottom;
      if (right > left && clips.every(within)) seen += node.data[at];
    }
  }
  return [seen.replaceAll(/\\s/g, ""), element.title || element.textContent];
})"""


def assert_told_apart(page):
    """Returns how many different headers and bands there are."""
    counts = []
    for selector in (".head h3", ".card .standing"):
        meanings = defaultdict(set)
        for seen, whole in page.locator(selector).evaluate_all(READ):
            meanings[seen].add(whole)
        assert {seen: wholes for seen, wholes in meanings.items() if len(wholes) > 1} == {}
        counts.append(len(meanings))
    return counts


def assert_on_one_screen(page):
    grid, dock = (page.locator(name).bounding_box() for name in (".grid", "#dock"))
    assert grid["y"] + grid["height"] <= dock["y"]
    assert page.locator(".grid").evaluate("(grid) => grid.scrollWidth <= grid.clientWidth")


def look_alikes():
    """Fifty rooms whose names differ late, and a clash in each of the eight labs on Tuesday."""
    labs = [f"Laboratório de Informática {n}" for n in range(1, 9)]
    rooms = [{"id": name, "capacity": 30, "building": "Pavilhão de Aulas I"} for name in labs]
    rooms += [
        {"id": f"BLOCO {letter} {n} – 2 quadros", "capacity": 50, "building": f"BLOCO {letter}"}
        for letter in "ABC"
        for n in range(201, 215)
    ]
    classes = [
        {"id": f"MATA{n}{m}-010100", "students": 9, "meetings": [meeting("Tue", was=lab)]}
        for n, lab in enumerate(labs)
        for m in range(2)
    ]
    lab = meeting("Mon", "18:30", "22:10", was=labs[0])
    classes.append({"id": "NOITE", "name": "Cálculo", "students": 9, "meetings": [lab]})
    return {"format": 1, "days": ["Mon", "Tue"], "rooms": rooms, "classes": classes}


@pytest.mark.parametrize(("name", "rooms"), [("ufba-computing", 3), ("uffs", 50)])
def test_nothing_reads_alike_in_real_terms(shared, page, open_term, name, rooms):
    problem, _skipped = load(shared / "sheets" / name, named_slots=UFBA)
    solution = solver.solve(problem, method="const2")
    lessons = {x.sitting: x.room for x in (*solution.assignments, *solution.overflow)}
    instance = solver.write_instance(problem)
    for klass in instance["classes"]:
        for index, each in enumerate(klass["meetings"]):
            if room := lessons.get((klass["id"], index)):
                each["was"] = room
    key = open_term(instance)
    page.get_by_role("button", name="Português").click()
    expect(page.get_by_role("button", name="Resolver", exact=True)).to_be_visible()
    headers, bands = assert_told_apart(page)
    assert headers == rooms
    assert bands > 10 or name == "uffs"
    for query in ("day=Tue", "day=&page=2"):
        page.goto(f"/terms/{key}/?{query}")
        assert_told_apart(page)


def test_a_short_lesson_shows_its_whole_id_or_else_its_end(page, open_term):
    term = look_alikes()
    first, second, third = (room["id"] for room in term["rooms"][8:11])
    lessons = {
        "GEX101": ("07:00", "07:50", first),
        "GEX102": ("07:00", "07:50", second),
        "GEX103": ("07:50", "12:00", second),
        "GEX104": ("07:00", "07:50", third),
        "GEX105": ("07:50", "12:00", third),
        "GEX106": ("08:00", "12:00", third),
    }
    lessons |= {f"LONG{n}": ("13:00", "17:00", term["rooms"][n]["id"]) for n in range(9)}
    term["classes"] += [
        {"id": name, "students": 9, "meetings": [meeting("Mon", start, end, was=room)]}
        for name, (start, end, room) in lessons.items()
    ]
    open_term(term)
    ids = {whole: seen for seen, whole in page.locator(".card strong").evaluate_all(READ)}
    # Over free time, on two lines, and hemmed in.
    assert (ids["GEX101"], ids["GEX104"]) == ("GEX101", "GEX104")
    hemmed = card(page, "GEX102").locator("strong")
    expect(hemmed).to_have_css("direction", "rtl")
    box = hemmed.bounding_box()
    assert box["x"] + box["width"] <= card(page, "GEX103").bounding_box()["x"] + 1


def test_a_faculty_is_read_searched_and_kept_up_to_date(page, open_term):
    key = open_term(look_alikes())
    assert assert_told_apart(page) == [50, 0]
    assert_on_one_screen(page)

    # A chip goes to its clash, on another day, and the panel leaves the card in sight.
    page.locator("#tray .chip").last.press("Enter")
    held = page.locator(".card.held")
    expect(held).to_contain_text("MATA71")
    page.get_by_role("button", name="Find a place").click()
    expect(page.locator(".chains")).to_be_visible()
    page.wait_for_function("""() => {
      const { x, y, width, height } = document.querySelector(".card.held").getBoundingClientRect();
      return document.elementFromPoint(x + width / 2, y + height - 2)?.closest(".held");
    }""")
    assert_accessible(page)
    page.keyboard.press("Escape")

    page.get_by_text("Filter", exact=True).click()
    page.get_by_label("Building").focus()
    page.get_by_label("Building").select_option("Pavilhão de Aulas I")
    expect(page.locator(".column")).to_have_count(8)
    expect(page.get_by_label("Building")).to_be_focused()
    assert assert_told_apart(page) == [8, 16]
    page.keyboard.press("Escape")

    # A colleague's change arrives while a search is being typed, and leaves it alone.
    other = page.context.new_page()
    other.goto(page.url)
    page.keyboard.press("/")
    page.keyboard.type("calc")
    expect(page.locator("#found a")).to_have_count(1)
    card(other, "MATA01-010100").click()
    other.get_by_role("button", name="Take off the grid").click()
    says(page, "MATA01-010100")
    expect(page.locator(".card")).to_have_count(15)
    expect(page.locator("#find")).to_be_focused()
    assert_accessible(page)
    page.keyboard.press("Enter")
    expect(page.locator(".card")).to_have_count(1)
    expect(card(page, "NOITE")).to_be_visible()

    # What is scrolled out of sight is counted, and can be gone to.
    page.set_viewport_size({"width": 1000, "height": 600})
    page.goto(f"/terms/{key}/?day=Tue")
    page.get_by_role("button", name="7 without a room, further on").click()
    expect(card(page, "MATA11-010100")).to_be_focused()
    expect(card(page, "MATA11-010100")).to_be_in_viewport()

    # The headers of columns stay in sight as the page scrolls.
    page.set_viewport_size({"width": 1000, "height": 400})
    page.goto(f"/terms/{key}/?view=room")
    page.locator(".grid").evaluate("(grid) => scrollBy(0, grid.getBoundingClientRect().top + 70)")
    assert page.locator(".grid").bounding_box()["y"] < -60
    expect(page.locator(".head h2").first).to_be_in_viewport(ratio=1)

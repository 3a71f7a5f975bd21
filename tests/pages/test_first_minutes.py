"""From files dropped on the first page to a solved grid and a door sheet."""

from uuid import uuid4

import icalendar
import pypdfium2
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from playwright.sync_api import expect

from tests.accessibility import assert_accessible
from tests.pages.test_whole_path import ROOMS
from tests.stack import ROOT
from timetabling.importers.files import limits
from timetabling.models import Run, Term, Unit
from timetabling.services.publishing import editions, releases

UFBA = ROOT.parent / "shared" / "sheets" / "ufba-computing"
CLASSES = "class,students,schedule\nA,30,Mon 8-10\nB,35,Mon 9-11\nC,15,Tue 8-10\n"
DATES = {"start": "2027-03-01", "end": "2027-07-03", "timezone": "America/Bahia"}
COUNT = """for (const type of ["click", "drop"]) addEventListener(type, () => {
  sessionStorage.clicks = Number(sessionStorage.clicks ?? 0) + 1;
}, true)"""
HOLD = """sheets => {
  const held = new DataTransfer();
  for (const [name, text] of sheets) held.items.add(new File([text], name));
  return held;
}"""


def test_the_grid_takes_three_clicks_and_the_door_sheet_eight(new_page, stack):
    """The browser does the counting. The drop is a click, and so is entering each field."""
    sheets, room = [("rooms.csv", ROOMS), ("classes.csv", CLASSES)], "Big"
    if UFBA.is_dir():
        sheets, room = [(file.name, file.read_text()) for file in UFBA.iterdir()], "LAB 1"
    link = stack.shell(f"""
from timetabling.services.people import accounts
print(accounts.sign_in_path(User.objects.create(username="{uuid4()}", is_superuser=True)))""")
    page = new_page(timezone_id="America/Bahia")
    page.add_init_script(COUNT)
    page.goto(link)
    page.goto("/")
    assert_accessible(page)

    page.dispatch_event("h1", "drop", {"dataTransfer": page.evaluate_handle(HOLD, sheets)})
    page.get_by_role("button", name="Import and solve").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("lessons placed")
    expect(page.locator(".card").first).to_be_visible()
    assert 2 <= int(page.evaluate("sessionStorage.clicks")) <= 3

    page.get_by_role("link", name="Publish", exact=True).click()
    page.get_by_label("want to publish anyway").click()
    for label, keys in (("First day", "03012027"), ("Last day", "07032027")):
        page.get_by_label(label).click(position={"x": 14, "y": 16})
        page.keyboard.type(keys)
    assert_accessible(page)
    page.get_by_role("button", name="Publish with a public link").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Door sheets").click()
    assert int(page.evaluate("sessionStorage.clicks")) <= 8

    door = pypdfium2.PdfDocument(download.value.path())[0].get_textpage().get_text_range()
    assert room in door and "Release 1" in door
    term = page.url.split("/releases/")[0]
    feed = page.request.get(f"{term}/timetable.ics?release=1")
    events = icalendar.Calendar.from_ical(feed.body()).walk("VEVENT")
    assert {(x.start.year, x.start.month) for x in events} == {(2027, 3)}
    expect(page.get_by_role("link", name="Open the public page")).to_be_visible()


def drop(client, url, **sheets):
    files = [SimpleUploadedFile(f"{name}.csv", text.encode()) for name, text in sheets.items()]
    return client.post(url, {"files": files}, follow=True)


def test_files_dropped_on_a_unit_name_its_new_term(signed_in, access, finish):
    url = reverse("start-term", args=[access.unit.pk])
    for _ in range(2):
        preview = drop(signed_in, url, oferta_2027_1=CLASSES).request["PATH_INFO"]
    assert [term.name for term in access.terms()] == ["2027.1 (2)", "2027.1"]
    finish(Run.unscoped.first())
    assert "Import and solve" not in signed_in.get(preview).text, "it has no rooms"


def test_a_new_term_leaves_out_the_units_rooms_that_its_sheet_lacks(signed_in, solved, finish):
    def box(preview):
        finish(Run.unscoped.first())
        return signed_in.get(preview).text.split('name="drop_rooms"')[1].split(">")[0]

    rooms = "room,capacity\nAnnex,40\n"
    url = reverse("start-term", args=[solved.unit_id])
    assert "checked" in box(drop(signed_in, url, classes=CLASSES, rooms=rooms).request["PATH_INFO"])
    file = SimpleUploadedFile("rooms.csv", rooms.encode())
    in_use = signed_in.post(reverse("import", args=[solved.pk]), {"rooms": file}).url
    assert "checked" not in box(in_use)


def test_a_solve_that_is_refused_leaves_the_import_stored(signed_in, access, finish):
    url = reverse("start-term", args=[access.unit.pk])
    idle = "class,students,lessons,schedule\nA,30,0,Mon 8-10\n"
    preview = drop(signed_in, url, classes=idle, rooms=ROOMS).request["PATH_INFO"]
    run = finish(Run.unscoped.get())
    digest = signed_in.get(preview).context["preview"]["digest"]
    after = signed_in.post(preview, {"action": "solve", "run": run.pk, "digest": digest}).url
    assert finish(Run.unscoped.first()).status == Run.Status.DONE
    term = access.terms().get()
    assert signed_in.get(after).url == reverse("timetable", args=[term.pk])
    assert (term.classes.count(), term.runs.count()) == (1, 2)


@pytest.mark.parametrize(
    ("sheets", "cause"),
    [
        ({}, "Choose a file"),
        (dict.fromkeys("abcdef", ROOMS), "more than 5 files"),
        ({"huge": "x" * (limits.FILE_MB * 2**20 + 1)}, "huge.csv"),
    ],
    ids=["none", "many", "large"],
)
def test_refused_files_leave_nothing_behind(signed_in, sheets, cause):
    assert cause in drop(signed_in, reverse("start"), **sheets).text
    assert (Unit.objects.count(), Term.unscoped.count()) == (1, 0)


def publish(client, term, **fields):
    data = {"shown": editions.draft(term).fingerprint, "acknowledged": "on"} | fields
    answer = client.post(reverse("releases", args=[term.pk]), data)
    term.refresh_from_db()
    return answer


def test_the_first_release_takes_the_terms_name_and_dates(signed_in, solved):
    publish(signed_in, solved, name="Spring", **DATES)
    release = editions.of(solved, solved.releases.get())
    assert (release.name, str(release.timetable.problem.term.end)) == ("Spring", DATES["end"])
    assert releases.token_of(solved) is None
    grid = signed_in.get(reverse("timetable", args=[solved.pk]))
    assert not grid.context["verdict"].stale
    tabs, more = grid.text.split('class="tabs"')[1].split("</nav>")[0].split("<details")
    dates = reverse("dates", args=[solved.pk])
    assert dates in tabs and dates not in more, "a running term's dates earn a tab"


def test_a_term_dated_by_its_sheet_is_asked_for_its_time_zone(signed_in, solved):
    Term.unscoped.filter(pk=solved.pk).update(start=DATES["start"], end=DATES["end"])
    solved.refresh_from_db()
    page = signed_in.get(reverse("releases", args=[solved.pk])).text
    assert 'name="timezone"' in page and 'name="start"' not in page
    publish(signed_in, solved, timezone=DATES["timezone"])
    dates = editions.of(solved, solved.releases.get()).timetable.problem.term
    assert (str(dates.end), dates.timezone) == (DATES["end"], DATES["timezone"])


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"end": ""}, "needs its first and last day"),
        ({"end": "2027-02-01"}, "comes before the first"),
        ({"timezone": ""}, "need the time zone"),
        ({"shown": "an older draft"}, "the draft has changed"),
    ],
)
def test_nothing_is_published_with_bad_dates_or_unseen(signed_in, solved, fields, cause):
    assert cause in publish(signed_in, solved, **DATES | fields).text
    assert not solved.releases.exists()

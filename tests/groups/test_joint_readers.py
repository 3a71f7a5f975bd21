"""What the readers of a joint class see: pages, feeds, the agenda and door sheets."""

import pytest

from tests.agenda.conftest import march
from tests.groups.conftest import door_sheets, events, keys, planned
from timetabling.exporters import export
from timetabling.services.catalog import joining
from timetabling.services.publishing import editions, releases, restore
from timetabling.services.timetable import diff, lookup, timetables

BOTH = "A + B · Algebra / Bridging"


@pytest.fixture
def joint(access, term, link, publish):
    """Joined and published from the second week on."""
    row = joining.join(access, term, keys(term, "A", "B"))[0]
    publish(term, effective=march(8))
    return row


def test_each_members_feed_goes_on_at_its_address_and_ends_when_it_does(client, term, link, joint):
    first, second = (
        events(client.get(f"{link}class/{key}/calendar.ics").content)
        for key in keys(term, "A", "B")
    )
    assert second == [
        ("03-01", "B · Bridging", "Lab 2"),
        ("03-08", BOTH, "Lab 1"),
        ("03-15", BOTH, "Lab 1"),
    ]
    assert [title for _day, title, _room in first] == [
        "A · Algebra",
        BOTH,
        BOTH,
        *["A · Algebra"] * 6,
    ]


def test_a_teacher_of_the_member_that_ends_is_free_afterwards(client, link, joint):
    feed = client.get(f"{link}teacher/{lookup.teacher_key('Rui')}/calendar.ics").content
    assert [day for day, _title, _room in events(feed)] == ["03-01", "03-08", "03-15"]


def test_a_member_keeps_its_page_which_names_the_other(client, term, link, joint, today):
    today(march(9))
    first, second = keys(term, "A", "B")
    page = client.get(f"{link}class/{second}/").text
    assert "<h1>B " in page
    assert f'Taught together with <a href="{link}class/{first}/">A</a>' in page
    listed = client.get(link, {"by": "class"}).context["page"]
    assert [subject.name for subject in listed] == ["A", "B", "C"]


def test_the_agenda_has_one_line_a_date_with_those_who_come(api, term_url, joint):
    found = api("GET", term_url + "agenda/?from=2027-03-15&to=2027-03-22")["results"]
    assert [(x["class"], x["members"]) for x in found] == [("A + B", ["A", "B"]), ("A + B", ["A"])]


def test_the_door_sheet_has_all_codes_and_says_who_ends_early(term, joint):
    sheet = door_sheets(term)[0]
    assert "A + B" in sheet
    assert "B: " + lookup.Listing(timetables.draft(term)).classes[1].lessons[0].weeks in sheet


def test_the_drafts_calendar_names_who_comes(term, joint):
    found = events(export(editions.draft(term), "ics").content)
    assert [title.endswith(BOTH) for _day, title, _room in found] == [True] * 3 + [False] * 6


def test_joining_tells_only_the_member_that_moved(term, joint):
    new, old = (editions.released(each).timetable for each in releases.of_term(term))
    (change,) = diff.for_readers(old, new)
    assert (change.kind, change.klass.id, change.after.room) == ("moved", "B", "Lab 1")


def test_restoring_a_release_parts_and_joins_again(access, term, joint):
    together, apart = releases.of_term(term)
    for release in (apart, together):
        restore.restore(access, term, release)
        assert planned(term) == editions.released(release).timetable.problem.class_by_id
    assert keys(term, "A + B") == [joint.pk]

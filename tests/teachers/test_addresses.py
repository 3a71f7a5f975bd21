"""Every feed address that was ever published keeps working."""

import pytest
from icalendar import Calendar

from tests.fixtures import stored
from tests.teachers.conftest import taught
from timetabling.services.catalog import classes, teacher_edits
from timetabling.services.history import edits
from timetabling.services.publishing import releases, unit_links
from timetabling.services.timetable.lookup import teacher_key


@pytest.fixture
def root(access, term, publish):
    publish()
    releases.create_link(access, term)
    return f"/public/{releases.token_of(term)}/"


@pytest.fixture
def feed(client, root):
    """The classes in that feed, whose page must work too."""

    def read(kind, key, root=root):
        address = f"{root}{kind}/{teacher_key(key) if isinstance(key, str) else key}/"
        assert client.get(address).status_code == 200
        events = Calendar.from_ical(client.get(address + "calendar.ics").content).walk("VEVENT")
        return "".join(sorted(str(event["summary"]) for event in events))

    return read


def test_spellings_are_one_teacher_in_public(client, root, feed):
    assert feed("teacher", "JOAO") == feed("teacher", "João") == "AB"
    assert len(client.get(root, {"by": "teacher"}).context["page"]) == 4


def test_a_corrected_accent(edit, publish, feed):
    edit("E", teachers=("Rui",), cohorts=("Fisica 1",))
    publish()
    edit("E", teachers=("Ruí",), cohorts=("Física 1",))
    publish()
    assert feed("teacher", "Rui") == feed("teacher", "Ruí") == feed("cohort", "Fisica 1") == "E"


def test_a_merge_before_and_after_it_is_published(client, access, who, publish, root, feed):
    teacher_edits.merge(access, who("Rui"), who("Bia Reis"))
    assert feed("teacher", "Rui") == feed("teacher", "Bia Reis") == "CE"
    page = client.get(f"{root}teacher/{teacher_key('Rui')}/")
    assert len(page.context["subject"].lessons) == 2
    publish()
    assert feed("teacher", "Rui") == feed("teacher", "Bia Reis") == "CE"


@pytest.mark.parametrize(("gone", "kept"), [("Rui", "Bia Reis"), ("Bia Reis", "Rui")])
def test_merged_teachers_go_by_the_name_that_stays(client, access, who, root, gone, kept):
    teacher_edits.merge(access, who(gone), who(kept))
    for name in (gone, kept):
        assert client.get(f"{root}teacher/{teacher_key(name)}/").context["subject"].name == kept


def test_a_rename_and_a_namesake_that_were_published_and_undone(access, term, who, publish, feed):
    _namesake, apart = teacher_edits.tell_apart(access, term, who("JOAO"), "João II", ["B"])
    renamed = teacher_edits.rename(access, who("Rui"), "Rui Paz")
    publish()
    assert [feed("teacher", name) for name in ("João", "João II", "Rui")] == ["A", "B", "E"]
    edits.undo(access, renamed)
    edits.undo(access, apart)
    publish()
    assert [feed("teacher", name) for name in ("João II", "Rui Paz")] == ["AB", "E"]


def test_a_class_deleted_and_added_again_and_then_renamed(access, term, edit, publish, feed):
    row = term.classes.get(code="E")
    key, klass = row.pk, stored(term, row)
    classes.delete(access, term, row)
    publish()
    second = classes.save(access, term, klass).pk
    publish()
    assert feed("class", key) == "E"
    edit("E", id="E2")
    edit("C", id="E")
    publish()
    assert feed("class", key) == feed("class", second) == "E2"


def test_last_terms_spelling_under_the_units_link(access, term, make_term, publish, feed):
    instance = taught()
    instance["classes"][4]["teachers"] = ["RUI"]
    later = make_term(instance | {"term": instance["term"] | {"start": "2099-03-09"}}, name="Next")
    publish(later)
    unit_links.create(access)
    root = f"/public/{unit_links.token_of(access.unit)}-{later.pk}/"
    assert feed("teacher", "Rui", root) == "E"

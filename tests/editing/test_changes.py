"""The history in words, and undos that would lose later work."""

from dataclasses import replace

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse
from django.utils import translation

from benchmarks.generator import generate
from solver import InputError
from solver.model.problem import Meeting, Room
from solver.model.solution import Lesson
from solver.model.times import Period
from tests.api.conftest import Api
from tests.fixtures import stored
from tests.services.test_history import DATES, state
from tests.services.test_storing import change
from timetabling.models import Action, Placement, User
from timetabling.notation.presets import PRESETS
from timetabling.services.catalog import changelog, classes, line_fields, rooms, terms
from timetabling.services.history import edits
from timetabling.services.people import units
from timetabling.services.planning import moves
from timetabling.services.publishing import releases, restore


def room(a, code="Big"):
    return a.unit.rooms.get(code=code)


def place(a, t, name, index=0, code="Big", *, pinned=False):
    key = t.classes.get(code=name).meetings.all()[index].pk
    with edits.edit(a, t, Action.LESSON_MOVED) as edit:
        if code:
            edit.save([Placement(meeting_id=key, room=room(a, code), pinned=pinned)])
        else:
            edit.delete([Placement(meeting_id=key)])


def settings(a, t, **changes):
    terms.change(a, t, replace(terms.settings_of(t), **changes))


def meet(a, t, *times):
    change(a, t, "A", meetings=tuple(Meeting(*time) for time in times))


def add_class(a, t):
    classes.save(a, t, replace(stored(t, t.classes.get(code="B")), id="F"))


MON, WED = (0, 480, 600), (2, 480, 600)
# Steps before, the change to undo, and the later work that rests on it.
LATER_WORK = {
    "a lesson of an added class": ([], add_class, lambda a, t: place(a, t, "F")),
    "another term in an added room": (
        [],
        lambda a, t: rooms.save(a, Room(id="New", capacity=1), term=t),
        lambda a, t: terms.create(a, terms.Settings(name="Next")),
    ),
    "a lesson in a room put in the term": (
        [lambda a, t: rooms.drop(a, t, room(a))],
        lambda a, t: rooms.use(a, t, room(a)),
        lambda a, t: place(a, t, "B"),
    ),
    "a pin on a lifted closure": (
        [lambda a, t: rooms.close(a, t, room(a), [Period(*MON)])],
        lambda a, t: rooms.close(a, t, room(a), []),
        lambda a, t: place(a, t, "B", pinned=True),
    ),
    "a lesson within a raised demand": (
        [lambda a, t: place(a, t, "A")],
        lambda a, t: change(a, t, "A", lessons=2),
        lambda a, t: place(a, t, "A", 1),
    ),
    "a lesson placed in another's stead": (
        [lambda a, t: place(a, t, "A")],
        lambda a, t: place(a, t, "A", code=None),
        lambda a, t: place(a, t, "A", 1),
    ),
    "a pin on a moved lesson": (
        [lambda a, t: place(a, t, "E")],
        lambda a, t: place(a, t, "E", code="Small"),
        lambda a, t: place(a, t, "E", code="Small", pinned=True),
    ),
    "an end before the old start": (
        [],
        lambda a, t: meet(a, t, (0, 420, 600), WED),
        lambda a, t: meet(a, t, (0, 420, 450), WED),
    ),
    "a meeting added again": (
        [],
        lambda a, t: meet(a, t, MON),
        lambda a, t: meet(a, t, MON, WED),
    ),
    "other slots": (
        [lambda a, t: settings(a, t, slots=PRESETS["ufba"])],
        lambda a, t: settings(a, t, slots=()),
        lambda a, t: settings(a, t, slots=PRESETS["unb"]),
    ),
}


@pytest.mark.parametrize(("steps", "first", "later"), LATER_WORK.values(), ids=LATER_WORK)
def test_an_undo_waits_for_the_work_that_rests_on_it(access, term, steps, first, later):
    for step in steps:
        step(access, term)
    before = state(term)
    first(access, term)
    done = term.changes.first()
    later(access, term)
    after = state(term)
    with pytest.raises(InputError, match="later change"):
        edits.undo(access, done)
    assert state(term) == after
    if (last := term.changes.first()) != done:
        edits.undo(access, last)
        edits.undo(access, done)
        assert state(term) == before


def test_a_stale_save_does_not_bring_a_term_back(access, term):
    stale = access.terms().get()
    terms.delete(access, term)
    settings(access, stale, name="Renamed")
    assert not access.terms().exists()


def words(term):
    [entry] = changelog.entries(term, [changelog.of_term(term).first()], whole=True)
    return entry.text, [line._replace(field=line.label) for line in entry.lines]


def test_changes_are_told_field_by_field(access, term):
    change(access, term, "A", students=5, rooms=frozenset({"Big"}), preferred_days=frozenset({1}))
    assert words(term)[1] == [
        ("A", "Students", "30", "5"),
        ("A", "Allowed rooms", "any room", "Big"),
        ("A", "Preferred days", "", "Tuesday"),
    ]
    meet(access, term, (0, 540, 600), WED)
    assert words(term)[1] == [("A", "Meetings", "Monday 08:00 to 10:00", "Monday 09:00 to 10:00")]
    place(access, term, "B", pinned=True)
    assert words(term)[1] == [("B", "Assigned room", "", "Big, Monday 08:00 to 10:00, pinned")]
    classes.delete(access, term, term.classes.get(code="B"))
    assert ("B", "Assigned room", "Big, Monday 08:00 to 10:00, pinned", "") in words(term)[1]
    rooms.close(access, term, room(access), [Period(*MON)])
    rooms.close(access, term, room(access), [Period(*MON), Period(*WED, frozenset({2}))])
    assert words(term)[1] == [
        ("Big", "Closed in this term", "", "Wednesday 08:00 to 10:00 (week 2)")
    ]
    settings(access, term, dates=DATES)
    assert words(term)[1][0] == ("2027.1", "First day", "", "March 1, 2027")
    rooms.save(access, Room(id="Small", capacity=21), room(access, "Small"))
    assert words(term) == ("Changed room Small", [("Small", "Seats", "20", "21")])


def test_weeks_are_told_as_dates_until_the_first_day_moves(access, term):
    def told():
        entries = changelog.entries(term, changelog.of_term(term))
        lines = (line for entry in entries for line in entry.lines or ())
        return next(line.after for line in lines if line.field == "meetings")

    meet(access, term, (0, 480, 600, frozenset({2, 3, 4})))
    assert told().endswith("10:00 (weeks 2-4)")
    settings(access, term, dates=DATES)
    settings(access, term, name="Renamed", dates=replace(DATES, timezone="America/Bahia"))
    assert told().endswith("10:00 (8 Mar – 22 Mar)")
    through_api = Api(access.user)("GET", reverse("api:changes", args=[term.unit_id, term.pk]))
    assert "10:00 (weeks 2-4)" in str(through_api)
    settings(access, term, dates=replace(DATES, start=DATES.start.replace(day=8)))
    assert told().endswith("10:00 (weeks 2-4)")
    meet(access, term, (0, 480, 600, frozenset({2})))
    assert told().endswith("10:00 (15 Mar)")


def test_pages_and_the_api_each_word_a_lines_code(access, term, signed_in, monkeypatch):
    change(access, term, "A", students=5, lessons=0)
    settings(access, term, dates=DATES)
    monkeypatch.setitem(line_fields._LABELS, "students", lambda: "Matrículas")
    signed_in.defaults["HTTP_ACCEPT_LANGUAGE"] = "pt-BR"
    page = signed_in.get(f"/terms/{term.pk}/history/").text
    assert all(text in page for text in ("Matrículas", "Aulas práticas", "1 de março de 2027"))
    url = f"/api/v1/units/{access.unit.pk}/terms/{term.pk}/changes/"
    dated, edited = (each["lines"] for each in signed_in.get(url).json()["results"][:2])
    assert [x["field"] for x in edited] == ["Alunos", "Encontros que precisam de laboratório"]
    assert (dated[0]["field"], dated[0]["after"]) == ("Primeiro dia", "1 de Março de 2027")


def test_runs_moves_and_restores_are_told_too(access, solved):
    text, lines = words(solved)
    assert text.startswith("Accepted the timetable") and {x.thing for x in lines} == set("ABCDE")
    release, _made = releases.publish(access, solved, shown=None, acknowledged=True)
    moves.apply(access, solved, [moves.Step("E", Lesson("E", 0, "Small"), None)])
    assert words(solved)[1] == [("E", "Assigned room", "Small, Tuesday 08:00 to 10:00", "")]
    restore.restore(access, solved, release)
    assert words(solved)[1] == [("E", "Assigned room", "", "Small, Tuesday 08:00 to 10:00")]


def test_an_undo_is_told_in_the_readers_language(access, term):
    change(access, term, "A", students=5)
    undoing = edits.undo(access, term.changes.first())
    with translation.override("pt-br"):
        assert words(term) == ("Desfez: Alterou a turma A", [("A", "Alunos", "5", "30")])
        edits.undo(access, undoing)
    assert words(term)[0] == "Redid: Changed class A"


def test_a_large_change_has_pages_of_its_own(make_term, signed_in):
    term = make_term(generate(1, classes=100))
    page = signed_in.get(reverse("history", args=[term.pk]))
    [entry] = page.context["entries"]
    url = reverse("change", args=[term.pk, entry.change.pk])
    assert entry.lines is None and url in page.text
    lines = signed_in.get(url).context["page"].paginator.object_list
    assert len({line.thing for line in lines if line.field == "meetings"}) == 100


def test_history_and_undo_through_the_api(access, term, member):
    change(access, term, "A", students=5)
    api, viewer = Api(access.user), Api(member("viewer").user)
    url = reverse("api:changes", args=[term.unit_id, term.pk])
    latest = viewer("GET", url)["results"][0]
    assert (latest["who"], latest["undone"]) == ("ana", False)
    assert latest["lines"] == [{"thing": "A", "field": "Students", "before": "30", "after": "5"}]
    undo = f"{url}{latest['key']}/undo/"
    viewer("POST", undo, status=403)
    assert api("POST", undo)["undoes"] == latest["key"]
    assert term.classes.get(code="A").students == 30
    assert "already" in api.refused("POST", undo)[None]

    terms.delete(access, term)
    deleted = reverse("api:deleted-terms", args=[term.unit_id])
    assert api("GET", deleted)["results"] == [{"key": term.pk, "name": "2027.1"}]
    Api(member("coordinator").user)("POST", f"{deleted}{term.pk}/restore/", status=403)
    api("POST", f"{deleted}{term.pk}/restore/")
    assert api("GET", url)["results"][0]["text"] == "Restored the term 2027.1"


def test_another_unit_neither_reads_nor_undoes(term):
    other = units.create(User.objects.create(username="bia", is_superuser=True), "Physics")
    own, done = terms.create(other, terms.Settings(name="Own")), term.changes.get()
    with pytest.raises(PermissionDenied):
        edits.undo(other, done)
    api = Api(other.user)
    for unit, key in ((term.unit_id, term.pk), (other.unit.pk, term.pk), (other.unit.pk, own.pk)):
        api("GET", reverse("api:change", args=[unit, key, done.pk]), status=404)
        api("POST", reverse("api:undo-change", args=[unit, key, done.pk]), status=404)
        assert api.client.post(reverse("undo-change", args=[key, done.pk])).status_code == 404

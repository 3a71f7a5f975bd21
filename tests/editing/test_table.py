from dataclasses import replace

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from benchmarks.generator import generate
from tests.fixtures import meeting, small_instance
from timetabling.services.timetable import snapshots


def classes_of(term):
    return snapshots.snapshot(term).problem.class_by_id


def row(term, name, /, **typed):
    return {"key": term.classes.get(code=name).pk, "typed": typed}


@pytest.fixture
def awkward(make_term):
    """A class that no text can state exactly."""
    instance = small_instance()
    instance["classes"][0] |= {
        "name": "Lógica\n de  Programação",
        "teachers": ["Silva, Ana", "Conceição; Jr"],
        "needs": ["a, b"],
        "rooms": [],
        "priority": 3,
        "meetings": [meeting("Wed", "09:00", "10:00", pin="Big"), meeting("Wed", "08:00", "09:00")],
    }
    return make_term(instance)


def test_an_edit_alters_only_its_field(awkward, send, signed_in, open_form):
    before = classes_of(awkward)["A"]
    [shown] = signed_in.get(reverse("classes", args=[awkward.pk]), {"q": "logica"}).context["rows"]
    every_cell = {c: shown[c] for c in ("id", "name", "teachers", "meetings", "lessons", "needs")}
    send(awkward, [row(awkward, "A", students="5", **every_cell)])
    assert classes_of(awkward)["A"] == replace(before, students=5)
    form = open_form(signed_in, "class", awkward.pk, awkward.classes.get(code="A").pk)
    assert form.save(students=6) == {}
    assert classes_of(awkward)["A"] == replace(before, students=6)


@pytest.mark.parametrize(
    ("text", "teachers"),
    [("Ana, Bia", ("Ana", "Bia")), ("Silva, Ana; Bia", ("Silva, Ana", "Bia")), ("", ())],
)
def test_a_semicolon_keeps_commas_in_names(awkward, send, text, teachers):
    send(awkward, [row(awkward, "A", teachers=text)])
    assert classes_of(awkward)["A"].teachers == teachers


def test_fewer_meetings_lower_the_demand_only_when_they_must(term, send):
    send(term, [row(term, "A", lessons="")])
    assert classes_of(term)["A"].lessons == 2
    send(term, [row(term, "A", meetings="Mon 08:00-09:00")])
    assert classes_of(term)["A"].lessons == 1


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ({"q": "CONCEICAO logica"}, "A"),
        ({"day": 1}, "CDE"),
        ({"teacher": "Silva, Ana"}, "A"),
        ({"need": "linux", "day": 1}, "D"),
        ({"state": "short"}, "BCDE"),
        ({"state": "no-room"}, ""),
        ({"day": "x", "state": "y", "q": "\0"}, "ABCDE"),
    ],
)
def test_filters(awkward, signed_in, query, found):
    rows = signed_in.get(reverse("classes", args=[awkward.pk]), query).context["rows"]
    assert "".join(each["id"] for each in rows) == found


@pytest.mark.parametrize(
    ("typed", "why"),
    [
        ({"students": "40"}, ""),
        ({"students": "41"}, "The nearest, Big, takes 40 students, and the class has 41."),
        ({"needs": "gpu, linux"}, "The nearest, Big, lacks gpu."),
        ({"meetings": "Tue/Wed 11:00-12:00"}, ""),
        ({"meetings": "Wed 11:00-12:00"}, "Every room that suits it is closed at 1 of its"),
    ],
)
def test_a_class_that_no_room_can_take_is_told_why(make_term, send, signed_in, typed, why):
    instance = small_instance()
    instance["rooms"][0]["closed"] = [meeting("Wed", "11:00", "12:00")]
    term = make_term(instance)
    warning = send(term, [row(term, "B", **typed)], "check-cells")["warning"]
    assert why in warning and bool(warning) == bool(why)
    assert term.changes.count() == 1
    send(term, [row(term, "B", **typed)])
    page = signed_in.get(reverse("classes", args=[term.pk]), {"state": "no-room"})
    assert [each["why"] for each in page.context["rows"]] == ([warning] if why else [])


def test_a_paste_with_headers_matches_classes_by_id(term, send):
    text = "Alunos\tTurma\tHorário\n7\tC\tTue 08:00-10:00\n\n8\tF\tseg 8h-9h\n"
    assert send(term, [], text=text, column="name")["faults"] == []
    assert {c.id: c.students for c in classes_of(term).values() if c.students < 10} == {
        "C": 7,
        "F": 8,
    }
    assert term.changes.count() == 2


@pytest.mark.parametrize("header", ["Lessons", "Aulas práticas", "Demand", "Demanda"])
def test_a_paste_knows_every_header_that_the_lessons_have_had(term, send, header):
    text = f"Class\tStudents\tMeetings\t{header}\nF\t8\tMon/Tue/Wed 08:00-09:00\t2\n"
    assert send(term, [], text=text, column="id")["faults"] == []
    assert classes_of(term)["F"].lessons == 2


NEW = "F\t\t\t5\tMon 8-9\n"


@pytest.mark.parametrize(
    ("column", "text", "fault"),
    [
        ("id", NEW + "G\t\t\tfew\tMon 8-9", "Row 2, column “Students”: Expected a whole number"),
        ("id", NEW + "G\tNo times\t\t5", "Row 2, column “Meetings”: This cannot be empty."),
        ("id", NEW + "G\t\t\t5\tMon 8-9\t2", "Row 2, column “Lessons”: That is more than"),
        ("id", NEW + NEW, "Row 2, column “Class”: An earlier row also has"),
        ("id", NEW + NEW.replace("F", "B"), "Row 2, column “Class”: This term already has"),
        ("id", "Class\tStudents\nA\t1\nA\t2", "Row 3, column “Class”: An earlier row also has"),
        ("id", "Class\tStudents\tColour\nA\t1\tred", "no place for the column “Colour”"),
        ("students", "5", "Row 1 falls below the last class"),
        ("needs", "linux\tgpu", "Row 1 has 2 cells"),
        ("id", "\t\n", "nothing to paste"),
        ("id", NEW * 1001, "more than 1000 rows"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_paste_names_its_place_and_saves_nothing(term, send, column, text, fault):
    before = snapshots.snapshot(term)
    [found] = send(term, [], text=text, column=column)["faults"]
    assert fault in found
    assert snapshots.snapshot(term) == before


@pytest.mark.parametrize(
    "rows", [5, [5], [{"key": "x"}], [{"key": 10**30}], [{"key": None, "typed": {"pk": "1"}}]]
)
def test_a_malformed_request_is_refused(term, send, rows):
    assert send(term, rows)["faults"] == ["The page is out of date. Reload it."]


def test_another_terms_class_is_out_of_reach(term, make_term, send, signed_in):
    other = make_term(small_instance(), name="Other")
    foreign = row(other, "A", students="1")
    assert send(term, [foreign], revive=True)["faults"]
    signed_in.post(reverse("delete-classes", args=[term.pk]), {"key": foreign["key"]})
    assert classes_of(other)["A"].students == 30
    signed_in.post(reverse("delete-classes", args=[other.pk]), {"key": foreign["key"]})
    assert send(term, [foreign], revive=True, since=0)["faults"]
    assert "A" not in classes_of(other)


def test_a_viewer_reads_and_cannot_edit(term, client, member):
    client.force_login(member("viewer").user)
    assert "sheet/main.js" not in client.get(reverse("classes", args=[term.pk])).text
    assert "/undo/" not in client.get(reverse("history", args=[term.pk])).text
    for route in ("save-cells", "delete-classes"):
        assert client.post(reverse(route, args=[term.pk])).status_code == 403
    undo = reverse("undo-change", args=[term.pk, term.changes.get().pk])
    assert client.post(undo).status_code == 403


def test_the_number_of_queries_does_not_grow_with_the_term(make_term, send, signed_in):
    def queries(size):
        term = make_term(generate(1, classes=size, rooms=size // 10))
        for name in range(1, size // 10):
            send(term, [row(term, f"T{name}", name="Edited", meetings="Mon 07:00-07:50")])
        edit = [row(term, "T1", students="1")]
        with CaptureQueriesContext(connection) as seen:
            assert send(term, edit)["done"]
            for route in ("classes", "rooms", "history"):
                assert signed_in.get(reverse(route, args=[term.pk])).status_code == 200
        return len(seen)

    assert queries(20) == queries(220)


def test_a_long_schedule_is_shown_whole_and_saved_as_it_was(term, signed_in, open_form):
    key = term.classes.get(code="A").pk
    typed = "Mon 08:00-09:00; Tue 09:00-10:00; Wed 10:00-11:00"
    assert open_form(signed_in, "class", term.pk, key).save(meetings=typed) == {}
    page = signed_in.get(reverse("class", args=[term.pk, key])).text
    assert f"{typed}</textarea>" in page
    assert "35T34" not in page, "the term has no slots for such a code"
    changes = term.changes.count()
    assert open_form(signed_in, "class", term.pk, key).save() == {}
    assert term.changes.count() == changes

"""Reading and writing instances and solutions. Each error names its place and its cause."""

import gc
import json
from datetime import date

import pytest

from solver import InputError, read_instance, solve, write_instance, write_solution
from solver.io.formats import read_solution
from solver.model.times import week_ranges
from tests.solver.instances import at, instance, klass, room

TERM = {"start": "2027-03-03", "end": "2027-07-03"}
FULL = instance(
    klass(
        "A",
        at(weeks=[1, 3], pin="R", was="gone"),
        at(day="Tue"),
        name="Lógica",
        teachers=["Ana"],
        lessons=1,
        needs=["linux"],
        rooms=["R"],
        priority=2,
        preferred_rooms=["R"],
        preferred_days=["Tue"],
    ),
    rooms=[room(features=["linux"], building="North", closed=[at(22, 24, weeks=[2])])],
    overfill_percent=10,
    term=TERM | {"timezone": "America/Bahia", "holidays": ["2027-04-21"]},
)
MEETING = "class “A”, meetings[0]"


def with_class(*meetings, **fields):
    return instance(klass("A", *meetings, **fields))


def slots(*pairs):
    return instance(slots=[{"start": start, "end": end} for start, end in pairs])


FAULTS = [
    ("[1]", "", "an object"),
    ('{"format": 1,\n oops}', "line 2, column 2", "not valid JSON"),
    ('{"format": 1, "format": 1}', "", "appears twice"),
    (b'{"format": "\xe9"}', "", "UTF-8"),
    ("[" * 100_000, "", "nested too deeply"),
    ({"format": 1}, "", "“rooms” is missing"),
    (instance(format=2), "format", "not 2"),
    (instance(days=["Monday"]), "days", "one of Mon"),
    (instance(days=["Mon", "Mon"]), "days", "listed twice"),
    (instance(days="Mon"), "days", "a list"),
    (instance(overfill_percent=-1), "", "overfill_percent must be"),
    (slots(("09:00", "08:00")), "slots[0]", "must end after"),
    (slots(("08:00", "09:00"), ("08:30", "10:00")), "slots[1]", "lasts until 09:00"),
    (instance(term=TERM | {"end": "2027-01-01"}), "term", "ends before"),
    (instance(term=TERM | {"end": "2037-01-01"}), "term", "more than 106 weeks"),
    (instance(term=TERM | {"start": "03/03/2027"}), "term, start", "a date"),
    (instance(term=TERM | {"timezone": "Bahia"}), "term.timezone", "not a time zone"),
    (instance(rooms=[room(), room()]), "rooms", "“R” is listed twice"),
    (instance(rooms=[room(" ")]), "rooms", "empty"),
    (instance(rooms=[room(7)]), "rooms[0], id", "text"),
    (instance(rooms=[room("a\0")]), "rooms[0], id", "text"),
    (instance(rooms=[room(capacity=-1)]), "room “R”", "capacity must be"),
    (instance(rooms=[room(capacity=True)]), "room “R”, capacity", "a whole number"),
    (instance(rooms=[room(closed=[at(9, 9)])]), "room “R”, closed[0]", "must end after"),
    (instance(klass("A"), klass("A")), "classes", "“A” is listed twice"),
    (with_class(students=2.5), "class “A”, students", "found 2.5"),
    (with_class(lessons=2), "class “A”", "lessons must be from 0 to 1"),
    (with_class(priority=-1), "class “A”", "priority must be"),
    (with_class(rooms=["Z"]), "class “A”", "no room “Z”"),
    (with_class(preferred_rooms=["Z"]), "class “A”", "no room “Z”"),
    (with_class(need=["linux"]), "class “A”", "did you mean “needs”"),
    (with_class(at(pin="R"), lessons=0), "class “A”", "more pins (1) than lessons (0)"),
    (with_class(at(day="Sun")), MEETING, "Sunday is not one of"),
    (with_class(at(7, 9)), MEETING, "no slot starts at 07:00"),
    (with_class(at(8, 15)), MEETING, "no slot ends at 15:00"),
    (with_class(at(8, 25)), f"{MEETING}, end", "a time"),
    (with_class(at(weeks=[])), MEETING, "weeks is empty"),
    (with_class(at(weeks=[0])), MEETING, "numbered from 1"),
    (with_class(at(pin="Z")), MEETING, "no such room"),
    (instance(klass("A", at(pin="R")), rooms=[room(closed=[at()])]), MEETING, "which is closed"),
]


@pytest.mark.parametrize(("source", "place", "cause"), FAULTS, ids=[f[2] for f in FAULTS])
def test_an_error_names_its_place_and_cause(source, place, cause):
    with pytest.raises(InputError) as error:
        read_instance(source)
    assert error.value.place == place
    assert cause in error.value.cause


def test_every_field_is_written_back():
    assert write_instance(read_instance(FULL)) == FULL


@pytest.mark.parametrize("encode", [str, str.encode], ids=["text", "bytes"])
def test_json_text_may_start_with_a_byte_order_mark(encode):
    assert read_instance(encode("\ufeff" + json.dumps(FULL))) == read_instance(FULL)


def test_an_unknown_field_is_warned_of_once():
    warnings = []
    read_instance(instance(klass("A", colour=1), klass("B", colour=2)), warn=warnings.append)
    assert warnings == ["The field “colour” is not part of the format and was ignored."]


def test_without_slots_the_day_is_cut_at_every_meeting():
    problem = read_instance(instance(klass("A", at(8, 11), at(10, 24)), slots=None))
    assert problem.grid == ((480, 600), (600, 660), (660, 1440))


def test_week_one_runs_from_the_monday_before_the_start():
    term = read_instance(FULL).term
    assert [term.week_of(date(2027, 3, day)) for day in (1, 7, 8)] == [1, 1, 2]


def test_weeks_are_shown_as_ranges():
    assert week_ranges({7, 1, 2, 3, 9, 10}) == "1-3, 7, 9-10"


def test_a_solution_survives_writing_and_reading():
    solution = solve(read_instance(instance(klass("A"), klass("B"))), method="const1")
    data = json.loads(json.dumps(write_solution(solution)))
    assert data["overflow"] == [{"class": "B", "meeting": 0, "room": "R"}]
    assert vars(read_solution(data)) == vars(solution) | {"seconds": data["seconds"]}


@pytest.mark.parametrize("was_on", [True, False])
def test_the_collector_is_left_as_it_was_even_by_bad_input(was_on, request):
    request.addfinalizer(gc.enable)
    gc.enable() if was_on else gc.disable()
    with pytest.raises(InputError):
        read_instance("{}")
    assert gc.isenabled() == was_on

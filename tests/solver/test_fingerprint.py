"""Whatever bears on a bound is in the fingerprint, and nothing else is."""

import pytest

from solver import read_instance
from solver.model.fingerprint import fingerprint
from tests.solver.instances import at, instance, klass, room

ROOMS, CLASSES = {"R": 1, "S": 2}, {"A": 1, "B": 2}


def hashed(of_class=(), of_room=(), **of_instance):
    first = klass("A", at(), at(day="Tue")) | dict(of_class)
    data = instance(first, klass("B"), rooms=[room("R") | dict(of_room), room("S")])
    return fingerprint(read_instance(data | of_instance), ROOMS, CLASSES)


def meeting(**fields):
    return {"of_class": {"meetings": [at(**fields), at(day="Tue")]}}


BINDING = [
    {"overfill_percent": 10},
    {"slots": []},
    {"of_room": {"capacity": 31}},
    {"of_room": {"features": ["gpu"]}},
    {"of_room": {"closed": [at()]}},
    {"of_room": {"closed": [at(weeks=[2])]}},
    {"of_class": {"students": 21}},
    {"of_class": {"lessons": 1}},
    {"of_class": {"needs": ["gpu"]}},
    {"of_class": {"rooms": []}},
    {"of_class": {"rooms": ["R"]}},
    {"of_class": {"rooms": ["S"]}},
    meeting(day="Tue"),
    meeting(start=9),
    meeting(end=11),
    meeting(weeks=[1]),
]


def test_each_thing_that_bears_on_the_bound_changes_it():
    seen = {hashed(): "nothing"}
    for change in BINDING:
        assert seen.setdefault(hashed(**change), change) == change


@pytest.mark.parametrize(
    "change",
    [
        {"of_room": {"building": "North"}},
        {"of_class": {"name": "Logic", "teachers": ["Ana"], "priority": 3}},
        {"of_class": {"preferred_rooms": ["S"], "preferred_days": ["Tue"]}},
        meeting(was="R", was_overflow=True),
        meeting(pin="R"),
    ],
)
def test_wishes_words_and_the_draft_do_not(change):
    assert hashed(**change) == hashed()


def test_it_goes_by_key_whatever_the_ids_and_the_order():
    data = instance(klass("A", rooms=["R"]), klass("B"), rooms=[room("R"), room("S", 40)])
    swapped = instance(klass("A"), klass("B", rooms=["S"]), rooms=[room("R", 40), room("S")])
    before = fingerprint(read_instance(data), ROOMS, CLASSES)
    assert fingerprint(read_instance(swapped), {"S": 1, "R": 2}, {"B": 1, "A": 2}) == before
    assert fingerprint(read_instance(swapped), ROOMS, CLASSES) != before


def test_it_is_what_stored_runs_hold():
    """Another value needs a migration, or every stored run loses its proof."""
    assert hashed() == "d3c4b69a0ed7f42b2b4bfd203d8b421ba65844e013cd7837cdc0dbc272ea1550"

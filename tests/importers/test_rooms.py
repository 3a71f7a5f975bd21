import pytest

from solver import InputError
from solver.model.problem import Room
from tests.importers.helpers import look, read


def rooms(sheet, **choices):
    found = read(sheet, **choices).problem.rooms
    return {room.id: (room.capacity, room.building, *sorted(room.features)) for room in found}


def test_a_number_that_repeats_across_buildings_is_several_rooms():
    sheet = "Prédio,Sala,Lugares\nA,101,20\nB,101,30\nB,102,40\nB,102,40\n,Total,90"
    assert rooms(sheet) == {"A 101": (20, "A"), "B 101": (30, "B"), "B 102": (40, "B")}
    with pytest.raises(InputError, match="any of “A 101”, “B 101”"):
        read(sheet, "class,students,schedule,rooms\nX,9,Mon 8-10,101")
    current = read(sheet, "class,students,schedule,building,room\nX,9,Mon 8-10,B,101")
    assert current.problem.classes[0].meetings[0].was == "B 101"


def test_rooms_are_named_alike_and_known_ones_keep_their_names():
    sheet = "building,room,capacity\nA,101,20\nB,101,30\nB,102,40\nB,Lab B,9\n,Hall,90"
    assert list(rooms(sheet)) == ["A 101", "B 101", "B 102", "Lab B", "Hall"]
    assert list(rooms(sheet, rooms=(Room(id="102", capacity=40),)))[2] == "102"
    allowed = read(sheet, "class,students,schedule,rooms\nX,9,Mon 8-10,102").problem.classes[0]
    assert allowed.rooms == {"B 102"}
    assert list(rooms("building,room,capacity\nA,101,20\nB,102,40")) == ["101", "102"]


def test_buildings_as_headings():
    sheet = "SALAS,CADEIRAS\nBLOCO A,\n1,50\nBLOCO B,50\n1,40"
    assert rooms(sheet) == {"BLOCO A 1": (50, "BLOCO A"), "BLOCO B 1": (40, "BLOCO B")}


def test_features_as_lists_and_as_marked_columns():
    sheet = (
        "room,capacity,features,GPU,Slides,floor,Nº características\nA,1,a|b,X,,1,3\nB,2,,,2,2,1"
    )
    assert rooms(sheet) == {"A": (1, "", "GPU", "a", "b"), "B": (2, "", "Slides")}
    classes = "class,students,schedule,gpu,confirmed\nX,9,Mon 8-10,x,TRUE"
    assert read(sheet, classes).problem.classes[0].needs == {"GPU"}


def test_a_feature_may_be_called_x():
    assert rooms("room,capacity,features\nA,1,x") == {"A": (1, "", "x")}


def test_one_room_with_two_capacities_is_an_error():
    with pytest.raises(InputError, match=r"row 3.*row 2 already lists"):
        read("room,capacity\nA,1\na,2")


def test_one_missing_capacity_is_an_error_and_many_are_left_out():
    assert [error.row for error in look("room,capacity\nA,1\nB,").errors] == [3]
    many = "room,capacity\nA,1\nB,\nC,\nD,Sem registro"
    assert rooms(many) == {"A": (1, "")}
    assert len(look(many, answers={"no-capacity": "stop"}).errors) == 3

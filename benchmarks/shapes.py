"""Seeded terms from a department's size to a campus's, with the rules that real ones have."""

from dataclasses import dataclass
from random import Random

from benchmarks.generator import generate
from solver.io.formats import Json

_FEATURES = ("linux", "windows", "gpu", "benches")
_TERM = range(1, 17)
_WEEKS = (_TERM[::2], _TERM[1::2], _TERM[:8], _TERM[8:])
_BUILDING = 12


@dataclass(frozen=True)
class Shape:
    classes: int
    rooms: int
    # The share of classes that keep to the two-slot blocks, and that meet in only some weeks.
    regular: float = 0.65
    part_time: float = 0.0
    # Each class lists the rooms of its building, and a few of the next one's.
    room_lists: bool = False


SHAPES = {
    "department": Shape(45, 3),
    "faculty": Shape(450, 26),
    "faculty-weeks": Shape(450, 24, part_time=0.4, room_lists=True),
    "campus": Shape(4500, 264, room_lists=True),
    "campus-weeks": Shape(4500, 240, part_time=0.4, room_lists=True),
    "campus-x10": Shape(45000, 2640, room_lists=True),
}


def term(shape: Shape, seed: int) -> Json:
    data = generate(seed, classes=shape.classes, rooms=shape.rooms, regular=shape.regular)
    random = Random(f"rules {seed}")
    names = [room["id"] for room in data["rooms"]]
    for number, room in enumerate(data["rooms"]):
        if number % _BUILDING:
            room["features"] = random.sample(_FEATURES, random.randint(1, 3))
        else:
            room |= {"capacity": 45, "features": list(_FEATURES)}
        if random.random() < 0.2:
            room["closed"] = [dict(random.choice(data["classes"])["meetings"][0])]
    buildings = [names[first : first + _BUILDING] for first in range(0, len(names), _BUILDING)]
    for klass in data["classes"]:
        if random.random() < 0.4:
            klass["needs"] = [random.choice(_FEATURES)]
        if shape.room_lists:
            home = random.randrange(len(names)) // _BUILDING
            nearby = buildings[(home + 1) % len(buildings)]
            klass["rooms"] = sorted({*buildings[home], *random.choices(nearby, k=4)})
        if random.random() < shape.part_time:
            weeks = random.choice(_WEEKS)
            for meeting in klass["meetings"]:
                meeting["weeks"] = list(weeks)
    return data

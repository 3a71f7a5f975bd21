"""Seeded terms in which every lesson fits, with cohorts, buildings and preferences."""

from collections import defaultdict
from dataclasses import dataclass
from random import Random

from benchmarks.generator import generate
from solver.io.formats import Json

_ROOMS_IN_A_BUILDING = 8
_CLASSES_IN_A_COHORT = 6
_CAPACITIES = (24, 30, 36, 40, 45, 50, 60, 80)
_ATTEMPTS = 30


@dataclass(frozen=True)
class Programmes:
    classes: int
    rooms: int
    # The share of classes that belong to a cohort, and that have a preference or a wish.
    in_cohorts: float = 0.0
    choosy: float = 0.0


PROGRAMMES = {
    "school": Programmes(60, 8, in_cohorts=0.6, choosy=0.4),
    "seats": Programmes(600, 56),
    "preferences": Programmes(600, 56, choosy=0.7),
    "cohorts": Programmes(400, 48, in_cohorts=0.5, choosy=0.2),
}


def term(shape: Programmes, seed: int) -> Json:
    """Each class is made for a room that is free at its times, so all fit and none need split."""
    random = Random(f"programmes {seed}")
    data = generate(seed, classes=_ATTEMPTS * shape.classes, regular=0)
    irregular = data["classes"]
    regular = generate(seed, classes=_ATTEMPTS * shape.classes, regular=1)["classes"]
    rooms = data["rooms"] = [_room(number, random) for number in range(shape.rooms)]
    busy: dict[str, list[Json]] = defaultdict(list)
    classes: list[Json] = []
    for pair in zip(regular, irregular, strict=True):
        meetings = pair[random.random() < 0.25]["meetings"]
        room = random.choice(rooms)
        if len(classes) == shape.classes or _clash(meetings, busy[room["id"]]):
            continue
        busy[room["id"]] += meetings
        students = random.randint(room["capacity"] // 2, room["capacity"])
        klass = {"id": f"T{len(classes) + 1}", "students": students, "meetings": meetings}
        if room["cost"] and random.random() < 0.5:
            klass["needs"] = ["computers"]
        if random.random() < shape.choosy:
            klass |= _preference(rooms, random)
        classes.append(klass)
    _form_cohorts([klass for klass in classes if random.random() < shape.in_cohorts])
    return data | {"classes": classes}


def _room(number: int, random: Random) -> Json:
    is_lab = random.random() < 0.25
    return {
        "id": f"R{number + 1}",
        "capacity": random.choice(_CAPACITIES),
        "building": f"B{number // _ROOMS_IN_A_BUILDING + 1}",
        "features": ["computers"] * is_lab + ["projector"] * (random.random() < 0.5),
        "cost": int(is_lab),
    }


def _preference(rooms: list[Json], random: Random) -> Json:
    liked = random.sample(rooms, 3)
    kinds: list[Json] = [
        {"preferred_rooms": [room["id"] for room in liked]},
        {"preferred_buildings": [liked[0]["building"]]},
        {"wishes": ["projector"]},
    ]
    return random.choice(kinds)


def _clash(meetings: list[Json], others: list[Json]) -> bool:
    return any(
        a["day"] == b["day"] and a["start"] < b["end"] and b["start"] < a["end"]
        for a in meetings
        for b in others
    )


def _form_cohorts(classes: list[Json]) -> None:
    """Of classes that are alike in size and never meet at once."""
    cohorts: list[list[Json]] = []
    for klass in sorted(classes, key=lambda klass: klass["students"]):
        for cohort in cohorts:
            taken = [meeting for other in cohort for meeting in other["meetings"]]
            if len(cohort) < _CLASSES_IN_A_COHORT and not _clash(klass["meetings"], taken):
                cohort.append(klass)
                break
        else:
            cohorts.append([klass])
    for number, cohort in enumerate(cohorts, 1):
        for klass in cohort:
            klass["cohorts"] = [f"G{number}"]

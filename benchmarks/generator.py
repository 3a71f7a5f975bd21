"""Seeded instances in the shape of the paper's, whose own are not public."""

from random import Random

from solver.io.formats import Json
from solver.model.times import DAYS, clock

SLOTS = 16
# The paper's three sets, by the share of classes that keep to the regular two-slot blocks.
SETS = {"A": 0.74, "B": 1.0, "C": 0.26}

_PATTERNS = ((0, 2), (1, 3), (2, 4), (0, 4), (0,), (1,), (3,), (4,))
_PATTERN_WEIGHTS = (6, 8, 4, 1, 1, 1, 1, 1)
_BLOCK_WEIGHTS = (3, 5, 3, 2, 3, 2, 2, 1)


def generate(seed: int, *, classes: int = 45, rooms: int = 3, regular: float = 0.74) -> Json:
    random = Random(seed)
    capacities = [45] + [random.choice((30, 36, 40, 45)) for _ in range(rooms - 1)]
    return {
        "format": 1,
        "days": list(DAYS[:5]),
        "slots": [_span(slot, 1) for slot in range(SLOTS)],
        "rooms": [{"id": f"LAB {n}", "capacity": seats} for n, seats in enumerate(capacities, 1)],
        "classes": [_class(f"T{n + 1}", random, n < regular * classes) for n in range(classes)],
    }


def paper_sets() -> dict[str, Json]:
    return {
        f"{name}{number}": generate(100 * index + number, regular=share)
        for index, (name, share) in enumerate(SETS.items())
        for number in range(1, 6)
    }


def _span(first: int, length: int) -> Json:
    return {"start": clock((7 + first) * 60), "end": clock((7 + first + length) * 60 - 10)}


def _class(name: str, random: Random, regular: bool) -> Json:
    first, length = 2 * random.choices(range(SLOTS // 2), _BLOCK_WEIGHTS)[0], 2
    if not regular:
        shift, length = random.choice(((1, 2), (0, 3), (1, 3), (0, 4)))
        first = min(first + shift, SLOTS - length)
    days = random.choices(_PATTERNS, _PATTERN_WEIGHTS)[0]
    return {
        "id": name,
        "students": random.randint(15, 45),
        "lessons": len(days) if random.random() < 0.25 else 1,
        "meetings": [{"day": DAYS[day], **_span(first, length)} for day in days],
    }

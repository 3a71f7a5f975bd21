"""Instances for the tests: built by hand, or drawn at random and tiny."""

from hypothesis import settings
from hypothesis import strategies as st

from solver.model import criteria
from tests.solver.oracle import is_open

EXACT = ["auto", "mip", "mip-paper"]


def seeded(examples):
    return settings(max_examples=examples, derandomize=True, deadline=None, database=None)


def at(start=8, end=10, day="Mon", **fields):
    return {"day": day, "start": f"{start:02}:00", "end": f"{end:02}:00", **fields}


def room(name="R", capacity=30, **fields):
    return {"id": name, "capacity": capacity, **fields}


def klass(name, /, *meetings, students=20, **fields):
    return {"id": name, "students": students, "meetings": list(meetings or [at()]), **fields}


def instance(*classes, rooms=None, **fields):
    """Monday and Tuesday, in slots of an hour from 08:00 to 14:00."""
    return {
        "format": 1,
        "days": ["Mon", "Tue"],
        "slots": [{"start": f"{h:02}:00", "end": f"{h + 1:02}:00"} for h in range(8, 14)],
        "rooms": [room()] if rooms is None else rooms,
        "classes": list(classes),
        **fields,
    }


def tiny_instance(random):
    """Crowded enough to clash, small enough to enumerate, with each rule on some of the time."""
    weeks, pins, closures = (random.choice([0, chance]) for chance in (0.7, 0.35, 0.5))
    in_blocks = random.choice([0, 0.7, 1])

    def period():
        start = random.randint(8, 11)
        end = start + random.randint(1, 3)
        if random.random() < in_blocks:
            start, end = random.choice([(8, 10), (10, 12)])
        found = at(start, end, random.choice(["Mon", "Mon", "Tue"]))
        if random.random() < weeks:
            found["weeks"] = random.sample([1, 2, 3], random.randint(1, 2))
        return found

    rooms = [
        room(
            f"R{number}",
            random.choice([20, 30, 30]),
            features=random.choice([[], ["linux"]]),
            closed=[period()] if random.random() < closures else [],
        )
        for number in range(random.choice([1, 2, 2, 3]))
    ]
    classes = []
    for number in range(random.randint(3, 8 - len(rooms))):
        meetings = [period() for _ in range(random.choice([1, 1, 2, 2, 3]))]
        lessons = random.choice([1, 1, 1, random.randint(0, min(2, len(meetings)))])
        for meeting in random.sample(meetings, lessons):
            if random.random() < pins and is_open(chosen := random.choice(rooms), meeting):
                meeting["pin"] = chosen["id"]
        students = random.choice([10, 10, 20, 22, 30, 33])
        classes.append(klass(f"C{number}", *meetings, students=students, lessons=lessons))
        if random.random() < 0.1:
            classes[-1]["needs"] = ["linux"]
        if random.random() < 0.15:
            classes[-1]["rooms"] = [r["id"] for r in rooms if random.random() < 0.6]
    data = instance(*classes, rooms=rooms, overfill_percent=random.choice([0, 10]))
    if random.random() < 0.2:
        del data["slots"]
    return data


def with_wishes(random):
    """A tiny instance that also has what polishing looks at."""
    return _wishing(tiny_instance(random), random)


def roomy_instance(random):
    """Most of these fit, so that the criteria are the whole result."""
    rooms = [room(f"R{n}", random.choice([20, 24, 30]), features=[]) for n in range(3)]
    classes = []
    for number in range(random.randint(3, 4)):
        meetings = []
        for day in random.sample(["Mon", "Mon", "Tue"], random.choice([1, 2, 2, 3])):
            start = random.choice([8, 9, 10, 10, 12])
            meetings.append(at(start, start + 2, day))
            if random.random() < 0.2:
                meetings[-1]["weeks"] = random.sample([1, 2, 3], random.randint(1, 2))
        if random.random() < 0.25:
            meetings[0]["pin"] = random.choice(rooms)["id"]
        students, lessons = random.choice([10, 20, 22, 26]), random.choice([1, 2, 2])
        lessons = min(lessons, len(meetings))
        classes.append(klass(f"C{number}", *meetings, students=students, lessons=lessons))
    return _wishing(instance(*classes, rooms=rooms, overfill_percent=10), random)


def _wishing(data, random):
    names, revising = [room["id"] for room in data["rooms"]], random.random() < 0.4
    for each in data["rooms"]:
        each["building"] = random.choice(["North", "North", "South", "South", ""])
        each["cost"] = random.choice([0, 1, 3])
    for each in data["classes"]:
        each["priority"] = random.choice([0, 0, 1, 5])
        each["preferred_rooms"] = random.sample(names, random.randint(0, 1))
        each["preferred_days"] = random.choice([[], [], ["Mon"], ["Tue"]])
        each["preferred_buildings"] = random.choice([[], [], ["North"]])
        each["wishes"] = random.choice([[], [], ["linux"]])
        each["cohorts"] = random.sample(["first", "second"], random.choice([0, 1, 1, 2]))
        each["teachers"] = random.choice([[], ["Ana"]])
        for meeting in each["meetings"]:
            if revising and random.random() < 0.4:
                meeting["was"] = random.choice([*names, "demolished"])
    order = [criterion.name for criterion in criteria.movable()]
    data["criteria_order"] = random.sample(order, random.choice([0, 2, len(order)]))
    data["spare_percent"] = random.choice([0, 20])
    return data


wishful_instances = st.randoms(use_true_random=True).map(with_wishes)
tiny_instances = st.randoms(use_true_random=True).map(tiny_instance)

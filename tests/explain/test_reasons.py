import json
import subprocess
import sys
from collections import Counter
from random import Random

import pytest
from django.utils import translation

import solver
from solver import Lesson
from solver.explain import bottlenecks, reasons
from tests.explain.recount import Rules, check_reasons
from tests.solver.instances import at, instance, klass, room, tiny_instance
from tests.stack import ROOT


def explained(data, lessons=None, method="auto"):
    problem = solver.read_instance(data)
    if lessons is None:
        lessons = solver.solve(problem, method=method, polish=False).assignments
    found = reasons(problem, lessons)
    check_reasons(data, lessons, found)
    return found


def twice(name, **fields):
    return klass(name, at(), at(day="Tue"), lessons=1, **fields)


BIG_AND_SMALL = [room("Big", 40, features=["gpu"]), room("Small", 20)]
CASES = {
    "seats": (
        instance(klass("A", students=50), rooms=BIG_AND_SMALL, overfill_percent=10),
        "No room suits it. The one that comes nearest, Big, takes 44 students, and the class "
        "has 50.",
    ),
    "needs": (
        instance(klass("A", students=30, needs=["mac"]), rooms=BIG_AND_SMALL),
        "No room suits it. The one that comes nearest, Big, lacks mac.",
    ),
    "closed": (
        instance(klass("A"), rooms=[room(closed=[at(9, 12)])]),
        "Monday from 08:00 to 10:00: the only room that suits it, R, is closed.",
    ),
    "size": (
        instance(klass("A", students=30), klass("B", at(9, 11), students=35), rooms=BIG_AND_SMALL),
        "Monday from 09:00 to 10:00: 2 classes need a room at once. Each has 30 students or "
        "more, and only Big takes that many.",
    ),
    "feature": (
        instance(klass("A", needs=["gpu"]), klass("B", needs=["gpu"]), rooms=BIG_AND_SMALL),
        "Monday from 08:00 to 10:00: 2 classes need a room at once. Each needs gpu, which only "
        "Big has.",
    ),
    "flexible": (
        instance(twice("A"), twice("B"), twice("C"), klass("Apart", at(10, 12))),
        "Monday and Tuesday from 08:00 to 10:00: 3 classes each need a room at one of these "
        "times. There is only 1 room. So only 2 lessons fit: 1 at each of the 2 times.",
    ),
    "weeks": (
        instance(
            klass("A", at(weeks=[1, 2])), klass("B", at(weeks=[2, 3])), klass("C", at(weeks=[4]))
        ),
        "Monday from 08:00 to 10:00 (week 2): 2 classes need a room at once. There is only 1 room.",
    ),
    "pin and closure": (
        instance(
            klass("A"),
            klass("B"),
            klass("P", at(9, 11, pin="S")),
            rooms=[room(), room("S"), room("T", closed=[at(8, 9)])],
        ),
        "Monday from 08:00 to 10:00: 2 classes need a room at once. There are only 3 rooms. "
        "P is pinned to S on Monday from 09:00 to 11:00. T is closed on Monday from 08:00 to "
        "09:00. So only 1 lesson fits.",
    ),
    "pinned out": (
        instance(klass("A"), klass("P", at(pin="R"))),
        "Monday from 08:00 to 10:00: the only room that it could use is taken: R by P (pinned).",
    ),
}


@pytest.mark.parametrize(("data", "text"), CASES.values(), ids=CASES)
def test_each_cause_is_said_plainly(data, text):
    assert [reason.text for reason in explained(data)] == [text]


def test_a_poor_timetable_is_not_blamed_on_a_bottleneck():
    data = instance(klass("A"), klass("B", students=35), rooms=BIG_AND_SMALL)
    (held,) = explained(data, [Lesson("A", 0, "Big")])
    assert held.text.endswith("the only room that it could use is taken: Big by A.")
    (free,) = explained(data, [Lesson("A", 0, "Small")])
    assert free.text == "Monday from 08:00 to 10:00: Big is free and can take it."


@pytest.mark.parametrize(("classes", "rooms"), [(81, 80), (81, 5), (80, 79), (80, 5)])
def test_a_crowd_too_large_to_check_by_eye_is_told_as_who_holds_the_rooms(classes, rooms):
    data = instance(
        *(klass(f"C{n}") for n in range(classes)), rooms=[room(f"R{n}") for n in range(rooms)]
    )
    text = explained(data, [Lesson(f"C{n}", 0, f"R{n}") for n in range(rooms)])[0].text
    held = f"R0 by C0, R1 by C1, R2 by C2 and {rooms - 3} more."
    assert text.endswith(held if classes > 80 else f"There are only {rooms} rooms.")


def test_times_that_add_nothing_are_left_out():
    data = instance(twice("Guest"), klass("A"), klass("B"), klass("T", at(day="Tue")))
    found = explained(data, [Lesson("Guest", 0, "R"), Lesson("T", 0, "R")])
    assert {reason.text for reason in found} == {
        "Monday from 08:00 to 10:00: 2 classes need a room at once. There is only 1 room. "
        "Guest also uses one of those rooms then, having no free room to move to."
    }


def by_hand(data, random):
    """Lessons dropped in at random: some are left out, and a few clash or do not suit."""
    rules, lessons = Rules(data), []
    for key in random.sample(sorted(rules.meetings), len(rules.meetings)):
        rooms = rules.rooms[key] if random.random() < 0.9 else [r["id"] for r in data["rooms"]]
        if rooms and sum(other.klass == key[0] for other in lessons) < rules.demand[key[0]]:
            lesson = Lesson(*key, random.choice(rooms))
            if not rules.rivals(lesson, lessons) or random.random() < 0.1:
                lessons.append(lesson)
    return lessons


@pytest.mark.parametrize("most", [2, bottlenecks.MOST_CLASSES])
def test_every_claim_holds_on_random_timetables_good_and_bad(monkeypatch, most):
    monkeypatch.setattr(bottlenecks, "MOST_CLASSES", most)
    seen = Counter()
    for seed in range(250):
        random = Random(seed)
        data = tiny_instance(random)
        greedy = solver.solve(solver.read_instance(data), method="const1", polish=False)
        for lessons in greedy.assignments, by_hand(data, random):
            found = explained(data, lessons)
            seen.update(type(item).__name__ for reason in found for item in reason.evidence)
    assert len(seen) == 5
    assert min(seen.values()) >= 20


@pytest.mark.parametrize(
    "name", ["paper/C2", "real/ifpb-labs-scarce", "real/muni-fi-spr16-scarce", "scale/faculty-2"]
)
def test_every_claim_holds_on_larger_instances(shared, name):
    data = json.loads((shared / "instances" / f"{name}.json").read_text())
    assert any(reason.bottleneck for reason in explained(data, method="const3"))


def test_each_class_that_ufba_leaves_short_has_a_small_bottleneck(shared):
    found = explained(json.loads((shared / "instances/real/ufba-computing.json").read_text()))
    assert sum(reason.missing for reason in found) == 8
    assert all(len(reason.bottleneck.classes) <= 15 for reason in found)


def test_asking_about_one_class_gives_the_same_reason():
    problem = solver.read_instance(instance(klass("A"), klass("B"), klass("C")))
    lessons = [Lesson("A", 0, "R")]
    assert reasons(problem, lessons, only={"C", "A"}) == reasons(problem, lessons)[1:]


def test_the_text_follows_the_language_when_it_is_read():
    (reason,) = explained(CASES["flexible"][0])
    with translation.override("pt-br"):
        assert reason.text.startswith("Segunda e terça, das 08:00 às 10:00: 3 turmas precisam")


def test_reasons_load_no_heavy_library():
    code = "import sys, solver.explain; print(*{m.partition('.')[0] for m in sys.modules})"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()
    assert "solver" in loaded
    assert not {"numpy", "numba", "highspy", "networkx", "pulp", "django"}.intersection(loaded)

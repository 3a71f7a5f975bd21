"""Whatever is joined, parted, split, edited, imported and undone, the term still adds up."""

from collections import Counter
from contextlib import suppress
from random import Random

import pytest

import solver
from solver import InputError
from solver.model import joints, splits
from tests.fixtures import meeting
from tests.groups.conftest import instance
from timetabling.services.catalog import class_table, classes, joining
from timetabling.services.history import edits
from timetabling.services.timetable import snapshots

CODES = "ABCDE"
SCHEDULES = ["Mon/Wed 8-10"] * 3 + ["Mon/Wed 8-10 (weeks 1-4)", "Tue 8-10"]


@pytest.fixture
def term(make_term):
    def klass(number, code):
        meetings = [meeting("Mon", was=f"Lab {number}"), meeting("Wed")]
        return {"id": code, "students": 10, "lessons": 1, "meetings": meetings}

    return make_term(instance([klass(*each) for each in enumerate(CODES, 1)], seats=[40] * 5))


def work(random, access, term, load):
    rows = list(term.classes.all())
    row = random.choice(rows)
    match random.choice(["join"] * 3 + ["type"] * 4 + ["part", "import", "undo", "undo", "delete"]):
        case "join":
            joining.join(access, term, [row.pk, random.choice(rows).pk])
        case "part":
            joining.part(access, term, row.joint_id or row.pk)
        case "type":
            column, texts = random.choice(
                [
                    ("split", ["", "2 rooms", "3 rooms", "2 meetings", "2 weeks"]),
                    ("students", ["7", "33"]),
                    ("meetings", SCHEDULES),
                    ("lessons", ["1", "2"]),
                    ("needs", ["", "gpu"]),
                ]
            )
            typed = [class_table.TypedRow(row.pk, {column: random.choice(texts)})]
            class_table.save(access, term, typed, edits.latest(access.unit))
        case "import":
            lines = (
                f"{code};{random.randint(5, 30)};{random.choice(SCHEDULES)};{random.choice('  G')}"
                for code in random.sample(CODES, 4)
            )
            batch = load.look("\n".join(["class;students;schedule;Cross-listed", *lines]))
            assert load.confirm(batch, delete_classes=random.random() < 0.3).stored
        # Never the first change, which filled the term.
        case "undo" if later := list(term.changes.all())[:-1]:
            edits.undo(access, random.choice(later))
        case "delete" if len(rows) > 4:
            classes.delete(access, term, row)


@pytest.mark.parametrize("seed", range(3))
def test_the_term_adds_up_after_every_step_and_each_can_be_undone(access, term, load, seed):
    random = Random(seed)
    seen = Counter()
    for _step in range(30):
        before, latest = snapshots.snapshot(term), edits.latest(access.unit)
        with suppress(InputError):
            work(random, access, term, load)
        after = snapshots.snapshot(term)
        found = after.problem.classes
        assert all(joints.agrees(klass) for klass in found if klass.members)
        assert not any(map(splits.fault, found))
        assert solver.read_instance(solver.write_instance(after.problem)) == after.problem
        assert after.keys.classes == dict(term.classes.values_list("code", "pk"))
        if edits.latest(access.unit) == latest:
            assert after == before
            continue
        undone = edits.undo(access, term.changes.first())
        assert snapshots.snapshot(term).problem == before.problem
        edits.undo(access, undone)
        seen.update(joint=any(k.members for k in found), split=any(k.split for k in found))
    assert seen["joint"] + seen["split"] > 3

"""Chains of moves, checked by applying them and counting again."""

from dataclasses import replace
from random import Random

import pytest

import solver
from benchmarks.generator import generate
from solver import suggest
from solver.model import rules
from solver.model.occupancy import Occupancy
from solver.model.solution import Lesson
from tests.fixtures import meeting


def staircase(**pin):
    """New fits only R1. Seating it pushes A to R2 and B to R3."""
    lists = {"New": ["R1"], "A": ["R1", "R2"], "B": ["R2", "R3"]}
    classes = [
        {"id": name, "students": 1, "rooms": rooms, "meetings": [meeting("Mon")]}
        for name, rooms in lists.items()
    ]
    classes[2]["meetings"][0] |= pin
    rooms = [{"id": f"R{n}", "capacity": 9} for n in (1, 2, 3)]
    instance = {"format": 1, "days": ["Mon"], "rooms": rooms, "classes": classes}
    return solver.read_instance(instance), [Lesson("A", 0, "R1"), Lesson("B", 0, "R2")]


def landings(chain):
    return [(move.klass, move.after and move.after.room) for move in chain.moves]


def test_a_chain_pushes_others_along():
    (chain,) = suggest.chains(*staircase(), [], "New")
    assert (landings(chain), chain.lost) == ([("New", "R1"), ("A", "R2"), ("B", "R3")], 0)


def test_a_pin_leaves_only_a_trade():
    (chain,) = suggest.chains(*staircase(pin="R2"), [], "New")
    assert (landings(chain), chain.lost) == ([("New", "R1"), ("A", None)], 1)


def test_a_placed_lesson_is_offered_no_trade():
    problem, lessons = staircase(pin="R2")
    assert suggest.chains(problem, lessons, [], "A", lessons[0]) == []


def varied(seed):
    random = Random(seed)
    instance = generate(seed, classes=40, rooms=3, regular=0.4)
    instance["rooms"][1]["closed"] = [meeting("Tue", "09:00", "12:00", weeks=[1])]
    for klass in random.sample(instance["classes"], 12):
        klass["meetings"][0]["weeks"] = random.choice([[1], [2], [1, 2]])
    problem = solver.read_instance(instance)
    solution = solver.solve(problem, method="const1")
    pins = {x[:2]: x.room for x in random.sample(solution.assignments, 6)}

    def pinned(klass):
        meetings = (replace(m, pin=pins.get((klass.id, i))) for i, m in enumerate(klass.meetings))
        return replace(klass, meetings=tuple(meetings))

    # Taking a few off leaves gaps that chains can use.
    kept = [x for x in solution.assignments if x[:2] in pins or random.random() < 0.9]
    problem = replace(problem, classes=tuple(map(pinned, problem.classes)))
    return problem, kept, solution.overflow


@pytest.mark.parametrize("seed", range(4))
def test_every_chain_keeps_its_promises(seed):
    problem, placed, overflow = varied(seed)
    grid = {*placed, *overflow}
    asked = [(x.klass, x) for x in sorted(grid) if not problem.meeting_of(x).pin]
    asked += [(c.id, None) for c in problem.classes if c.lessons > sum(x[0] == c.id for x in grid)]
    longest = 0
    for name, lesson in asked:
        chains = suggest.chains(problem, placed, overflow, name, lesson)
        ranks = [(chain.lost, len(chain.moves)) for chain in chains]
        assert ranks == sorted(ranks)
        assert len(set(chains)) == len(chains)
        for moves, lost in chains:
            longest = max(longest, len(moves))
            gone, come = ({move[side] for move in moves} - {None} for side in (1, 2))
            after = (grid - gone) | come
            assert moves[0][:2] == (name, lesson)
            assert moves[0].after not in (None, lesson)
            assert gone <= grid
            assert not any(problem.meeting_of(x).pin for x in gone)
            assert len({x[:2] for x in after}) == len(after)
            assert come.isdisjoint(Occupancy(problem, after).contested)
            for x in come:
                klass, room = problem.class_by_id[x.klass], problem.room_by_id[x.room]
                assert not rules.objections(problem, klass, room, klass.meetings[x.meeting])
            gain = len((set(placed) - gone) | come) - len(placed)
            assert gain == (lesson not in placed) - lost
    assert longest >= 3

import pytest

from solver import Lesson
from tests.agenda.conftest import DATES, publish, today  # noqa: F401
from tests.planning.hands import instance, monday
from timetabling.services.planning import moves, solves
from timetabling.services.timetable import timetables


def turns(term):
    """Each holder's turn, by class."""
    return {lesson.klass: lesson.turn for lesson in timetables.draft(term).assignments}


def pair(**more):
    """A has the lab in odd weeks and B in even ones. Week 1 starts on Monday 1 March."""
    a = monday("A", 8, 10, was="Lab", was_turn="odd")
    b = monday("B", 8, 10, was="Lab", was_turn="even")
    return instance(a, b) | {"term": DATES} | more


@pytest.fixture
def term(make_term):
    return make_term(pair())


@pytest.fixture
def solve(access, finish):
    return lambda term, **options: finish(solves.start(access, term, solves.Options(**options)))


@pytest.fixture
def put(access):
    """Give the class's first lesson a turn, where it is or in the lab."""

    def call(term, name, turn, room="Lab", **more):
        before = next((x for x in timetables.draft(term).lessons if x.klass == name), None)
        step = moves.Step(name, before, Lesson(name, 0, room), turn=turn, **more)
        return moves.apply(access, term, [step])

    return call

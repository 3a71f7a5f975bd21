import pytest

from timetabling.services.planning import solves


@pytest.fixture
def solve(access, finish):
    return lambda term, **options: finish(solves.start(access, term, solves.Options(**options)))

from dataclasses import replace

import pytest

from tests.fixtures import stored
from tests.publishing.terms import awkward
from timetabling.services.catalog import classes
from timetabling.services.publishing import releases


@pytest.fixture
def term(make_term):
    return make_term(awkward())


@pytest.fixture
def publish(access, term):
    def call(term=term, **options):
        return releases.publish(access, term, **{"shown": None, "acknowledged": True} | options)[0]

    return call


@pytest.fixture
def edit(access, term):
    """edit("T1", name="X") changes a class; edit("T1", {0: {"was": "B/2"}}) its meetings."""

    def call(code, meetings=None, /, **fields):
        row = term.classes.get(code=code)
        old = stored(term, row)
        changed = (replace(m, **(meetings or {}).get(i, {})) for i, m in enumerate(old.meetings))
        classes.save(access, term, replace(old, meetings=tuple(changed), **fields), row)

    return call


@pytest.fixture
def link(access, term):
    releases.create_link(access, term)
    return f"/public/{releases.token_of(term)}/"

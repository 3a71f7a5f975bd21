import pytest

from tests.agenda.conftest import publish, term, today
from tests.api.conftest import api

__all__ = ["api", "publish", "term", "today"]


@pytest.fixture
def unit_url(access):
    return f"/api/v1/units/{access.unit.pk}/"


@pytest.fixture
def term_url(unit_url, term):
    return f"{unit_url}terms/{term.pk}/"

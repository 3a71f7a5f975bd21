import pytest

from tests.agenda.conftest import publish, term, today

__all__ = ["publish", "term", "today"]


@pytest.fixture(autouse=True)
def _lasting_sessions(settings):
    """Tests move the clock on by weeks."""
    settings.SESSION_COOKIE_AGE = 365 * 24 * 3600

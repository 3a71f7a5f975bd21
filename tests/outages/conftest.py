from tests.agenda.conftest import publish, term, today

__all__ = ["publish", "term", "today"]

import pytest

from solver import i18n

pytest.register_assert_rewrite("tests.solver.oracle")


@pytest.fixture(autouse=True)
def english(monkeypatch):
    monkeypatch.setattr(i18n, "_current_language", lambda: "en")

import pytest

from solver import i18n, native
from solver.runtime.budget import Budget


@pytest.fixture(autouse=True, scope="session")
def compiled():
    assert native.ready(Budget(600))


@pytest.fixture(autouse=True)
def english(monkeypatch):
    monkeypatch.setattr(i18n, "_current_language", lambda: "en")

import pytest
from django.utils import translation

pytest.register_assert_rewrite("tests.explain.recount")


@pytest.fixture(autouse=True)
def english():
    with translation.override("en"):
        yield

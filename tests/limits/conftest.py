from tests.editing.conftest import send  # noqa: F401

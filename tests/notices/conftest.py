import pytest

from tests.mail_server import MailServer


@pytest.fixture
def mail_server(settings):
    """A real one, to which this process sends."""
    with MailServer() as server:
        settings.SENDS_MAIL = True
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", server.port
        yield server

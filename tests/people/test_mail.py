"""Mail over TLS, to a real server on loopback that demands a password."""

import shutil
import ssl
import subprocess

import pytest
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

from tests.people.hosted import Mailbox
from tests.servers import free_port
from timetabling import environment
from timetabling.services.people import mail


@pytest.fixture(scope="module")
def certificate(tmp_path_factory):
    if not shutil.which("openssl"):
        pytest.skip("openssl is not installed")
    file = tmp_path_factory.mktemp("mail") / "both.pem"
    request = "req -x509 -newkey rsa:2048 -nodes -subj /CN=x -addext subjectAltName=IP:127.0.0.1"
    made = subprocess.run(
        ["openssl", *request.split(), "-keyout", "-"], check=True, capture_output=True
    )
    file.write_bytes(made.stdout)
    return file


@pytest.mark.filterwarnings("ignore:Session.login_data")
@pytest.mark.parametrize("trusted", [True, False])
@pytest.mark.parametrize("scheme", ["smtp+tls", "smtps"])
def test_the_password_goes_only_to_a_trusted_server(
    scheme, trusted, certificate, settings, monkeypatch
):
    box, logins, port = Mailbox(), [], free_port()

    def admit(server, session, envelope, mechanism, given):
        logins.append(tuple(given))
        return AuthResult(success=True)

    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    context.load_cert_chain(certificate)
    # aiosmtpd counts only STARTTLS as TLS.
    implicit = {"ssl_context": context, "auth_require_tls": False}
    options = implicit if scheme == "smtps" else {"tls_context": context, "require_starttls": True}
    server = Controller(box, "127.0.0.1", port, server_hostname="x", authenticator=admit, **options)

    monkeypatch.setenv("ENSALA_MAIL_URL", f"{scheme}://it%40example.org:a%2Fb@127.0.0.1:{port}")
    monkeypatch.setenv("ENSALA_MAIL_FROM", "ensala@example.org")
    if trusted:
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    backend = {"EMAIL_BACKEND": "django.core.mail.backends.smtp.EmailBackend", "SENDS_MAIL": True}
    for name, value in (environment.mail() | backend).items():
        setattr(settings, name, value)

    server.start()
    try:
        sent = mail.send("bia@example.org", "Olá", "units/invited.txt", {})
    finally:
        server.stop()
    assert sent == trusted
    assert logins == [(b"it@example.org", b"a/b")] * trusted
    assert [message["Subject"] for message in box] == ["Olá"] * trusted

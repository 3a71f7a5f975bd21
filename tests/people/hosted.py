"""A hosted Ensala on loopback: nginx with TLS, two web processes, a provider and a mail server."""

import email
import email.policy
import json
import re
import secrets
import shutil
import socket
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from types import SimpleNamespace

import pytest
from aiosmtpd.controller import Controller

from tests.servers import free_port, wait_for
from tests.stack import ROOT, Stack

PEOPLE = [
    {"sub": "owner", "name": "Bia Souza", "email": "bia@example.org", "email_verified": True},
    {"sub": "unverified", "name": "Eva", "email": "it@example.org", "email_verified": False},
    {"sub": "it", "name": "Ivo", "email": "IT@example.org", "email_verified": True},
]

NGINX = """
daemon off; master_process off; pid nginx.pid; events {{}}
http {{
  access_log off;
  client_body_temp_path .; proxy_temp_path .;
  fastcgi_temp_path .; uwsgi_temp_path .; scgi_temp_path .;
  server {{
    listen 127.0.0.1:{public} ssl;
    ssl_certificate cert.pem; ssl_certificate_key key.pem;
    location / {{
      proxy_pass http://127.0.0.1:{web};
      proxy_set_header Host $host;
      proxy_set_header X-Forwarded-Proto $scheme;
      proxy_set_header X-Forwarded-For $proxy_add_x_forwarded_for;
    }}
  }}
}}
"""


class Mailbox(list):
    async def handle_DATA(self, server, session, envelope):
        self.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        return "250 OK"

    def link_for(self, address):
        message = next(each for each in reversed(self) if each["To"] == address)
        return re.search(r"https://\S+", message.get_content())[0]


@contextmanager
def _serving(command, port, log, **options):
    with log.open("w") as file:
        process = subprocess.Popen(command, stdout=file, stderr=file, **options)

    def listens():
        assert process.poll() is None, log.read_text()
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    try:
        wait_for(listens, log.name)
        yield process
    finally:
        process.terminate()
        process.wait(30)


@contextmanager
def hosted(folder, database_url, redis_url):
    nginx = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
    if not (nginx and shutil.which("openssl")):
        pytest.skip("nginx or openssl is not installed")
    public, web, provider, smtp = (free_port() for _ in range(4))
    site = SimpleNamespace(
        url=f"https://localhost:{public}", web_port=web, mail=Mailbox(), log=folder / "web.log"
    )
    site.commands = Stack(
        folder,
        ENSALA_HOSTED="1",
        ENSALA_URL=site.url,
        SECRET_KEY=secrets.token_urlsafe(48),
        DATABASE_URL=database_url,
        REDIS_URL=redis_url,
        ENSALA_LOG_LEVEL="INFO",
        ENSALA_MAIL_URL=f"smtp://127.0.0.1:{smtp}",
        ENSALA_MAIL_FROM="Ensala <ensala@example.org>",
        ENSALA_OIDC_ISSUER=f"http://127.0.0.1:{provider}",
        ENSALA_OIDC_CLIENT_ID="ensala",
        ENSALA_OIDC_CLIENT_SECRET=secrets.token_urlsafe(),
        ENSALA_OIDC_NAME="Campus ID",
        no_proxy="127.0.0.1",
    )
    site.commands.manage("migrate")
    (folder / "nginx.conf").write_text(NGINX.format(public=public, web=web))
    certify = "req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -keyout key.pem -out cert.pem"
    subprocess.run(["openssl", *certify.split()], cwd=folder, check=True, capture_output=True)
    python = [sys.executable, "-m"]
    gunicorn = f"gunicorn -c python:timetabling.serving.gunicorn -w 2 -b 127.0.0.1:{web}"
    mock = ["oidc_provider_mock", f"--port={provider}"]
    mock += [f"--user-claims={json.dumps(person)}" for person in PEOPLE]
    proxy = [nginx, "-p", folder, "-c", "nginx.conf", "-e", "stderr"]
    with ExitStack() as running:
        start, options = running.enter_context, {"env": site.commands.environment, "cwd": ROOT}
        start(_serving([*python, *gunicorn.split()], web, site.log, **options))
        site.provider = start(_serving([*python, *mock], provider, folder / "provider.log"))
        start(_serving(proxy, public, folder / "nginx.log"))
        mail_server = Controller(site.mail, "127.0.0.1", smtp, server_hostname="localhost")
        mail_server.start()
        running.callback(mail_server.stop)
        yield site

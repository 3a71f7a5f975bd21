"""PostgreSQL, Redis and disks that are not as Ensala would have them."""

import signal
import subprocess
from contextlib import closing

import psycopg
import pytest
import redis as redis_library
from django.db import OperationalError
from django.db.utils import ConnectionHandler

from tests.servers import Redis, free_port
from tests.stack import ROOT, Stack
from timetabling.services.base import redis_pause
from timetabling.views import refusals

BACKUP = ROOT / "tests/hosting/format-1.backup"


def refusal(stack, *arguments):
    done = stack.manage(*arguments, check=False)
    assert (done.returncode, done.stdout) == (2, ""), done.stderr
    assert "Traceback" not in done.stderr
    return done.stderr


@pytest.mark.parametrize(
    ("role", "statements", "cause"),
    [
        ("ensala", "CREATE DATABASE {} ENCODING SQL_ASCII LOCALE 'C' TEMPLATE template0", "UTF8"),
        ("guest", "CREATE ROLE guest LOGIN; CREATE DATABASE {}", "the role must own the database"),
        (
            "ensala",
            "CREATE DATABASE {0}; ALTER DATABASE {0} SET default_transaction_read_only = on",
            "read-only",
        ),
    ],
    ids=["ascii", "not owned", "standby"],
)
def test_a_database_that_will_not_do_stops_the_start(postgresql, tmp_path, role, statements, cause):
    name = tmp_path.name.lower()
    with psycopg.connect(postgresql.url(), autocommit=True) as connection:
        for statement in statements.format(name).split(";"):
            connection.execute(statement)
    stack = Stack(tmp_path, DATABASE_URL=postgresql.url(name).replace("ensala@", f"{role}@"))
    said = refusal(stack, "serve", "--port", 0)
    assert "DATABASE_URL: " in said
    assert cause in said
    if cause == "UTF8":
        assert cause in refusal(stack, "restore", BACKUP)


def test_a_frozen_redis_is_waited_for_once_and_used_again_when_it_thaws(
    redis, settings, monkeypatch
):
    settings.REDIS_SECONDS = 0.2
    monkeypatch.setattr(redis_pause._Pause, "until", 0.0)
    cache = redis_pause.Cache(redis.url, {"OPTIONS": {"socket_timeout": 0.25}})
    redis.process.send_signal(signal.SIGSTOP)
    try:
        with pytest.raises(redis_library.TimeoutError, match="Timeout reading"):
            cache.set("a", 1)
    finally:
        redis.process.send_signal(signal.SIGCONT)
    with pytest.raises(redis_library.TimeoutError, match="a moment ago"):
        cache.set("b", 2)
    redis_pause._Pause.until -= redis_pause.PAUSE_SECONDS
    assert (cache.add("b", 3), cache.get("b")) == (True, 3)


class SecureRedis(Redis):
    """Also listens with TLS, on a certificate of its own for `localhost`."""

    def command(self):
        request = (
            "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert"
        )
        names = ["-subj", "/CN=localhost", "-addext", "subjectAltName=DNS:localhost"]
        options = {"cwd": self.folder, "check": True, "capture_output": True}
        subprocess.run(["openssl", *request.split(), *names], **options)
        self.secure_port = free_port()
        files = "--tls-cert-file cert --tls-key-file key --tls-auth-clients no"
        return [*super().command(), "--tls-port", str(self.secure_port), *files.split()]


REACH_BOTH = """
from django.core.cache import cache
from timetabling.services.base import broker
for reach in (broker.reach, lambda: cache.get("a")):
    try:
        reach()
        print("reached")
    except broker.ERRORS as error:
        print("refused" if "CERTIFICATE_VERIFY_FAILED" in str(error) else error)
"""


@pytest.mark.usefixtures("redis")
def test_the_broker_and_the_cache_ask_the_same_of_a_certificate(tmp_path):
    with SecureRedis() as server:
        trust = f"ssl_ca_certs={server.folder}/cert"
        for host, options, outcome in [
            ("localhost", "", "refused"),
            ("localhost", trust, "reached"),
            ("127.0.0.1", trust, "refused"),
            ("127.0.0.1", "ssl_cert_reqs=CERT_NONE", "reached"),
        ]:
            stack = Stack(tmp_path, REDIS_URL=f"rediss://{host}:{server.secure_port}/0?{options}")
            assert stack.shell(REACH_BOTH).splitlines() == [outcome] * 2, (host, options)


def test_a_full_sqlite_file_is_called_a_full_disk(tmp_path, rf, django_db_blocker):
    small = {"ENGINE": "django.db.backends.sqlite3", "NAME": tmp_path / "small.sqlite3"}
    database = ConnectionHandler({"default": small})["default"]
    with django_db_blocker.unblock(), closing(database), database.cursor() as cursor:
        cursor.execute("PRAGMA max_page_count = 1")
        with pytest.raises(OperationalError) as full:
            cursor.execute("CREATE TABLE a (b)")
        with pytest.raises(OperationalError) as other:
            cursor.execute("SELECT * FROM a")
    assert "disk is full" in refusals.answer(rf.get("/"), full.value).text
    assert "disk is full" not in refusals.answer(rf.get("/"), other.value).text

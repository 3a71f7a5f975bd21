"""Real PostgreSQL and Redis servers on loopback, each in a folder of its own."""

import os
import shutil
import signal
import socket
import subprocess
import tempfile
import time
import uuid
from pathlib import Path

import psycopg
import redis


def requested():
    """Whether this run puts every test on PostgreSQL, and every stack on Redis too."""
    return os.environ.get("ENSALA_TEST_SERVERS") == "1"


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_for(condition, what, seconds=60):
    """Poll until `condition()` is true, and return its value."""
    start = time.monotonic()
    while not (value := condition()):
        waited = time.monotonic() - start
        assert waited < seconds, f"gave up waiting for {what}"
        # Ever less often, since asking takes the processor from what is awaited.
        time.sleep(min(0.05 + waited / 20, 0.25))
    return value


class Missing(Exception):
    """The server is not installed."""


class Server:
    """Can be stopped and started again on the same port, to play an outage."""

    user = None

    def __init__(self):
        self.port = free_port()
        # Not under pytest's folder, which another user cannot enter.
        self.folder = Path(tempfile.mkdtemp(prefix="ensala-server-"))
        self.process = None

    def start(self):
        log = self.folder / "log"
        with log.open("a") as file:
            self.process = subprocess.Popen(
                self.command(), stdout=file, stderr=file, user=self.user, cwd=self.folder
            )
        wait_for(lambda: self.process.poll() is not None or self.answers(), type(self).__name__)
        assert self.process.poll() is None, log.read_text()

    def stop(self):
        if self.process:
            self.process.send_signal(signal.SIGINT)
            self.process.wait(30)

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()
        shutil.rmtree(self.folder)


class PostgreSQL(Server):
    def __init__(self, durable=False):
        self.durable = durable
        debian = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
        initdb = shutil.which("initdb") or (debian and debian[-1])
        if not initdb:
            raise Missing("PostgreSQL is not installed (no initdb)")
        super().__init__()
        self.programs = Path(initdb).resolve().parent
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root.
            self.user = "nobody"
            shutil.chown(self.folder, self.user)
        options = ["--username=ensala", "--auth=trust", "--encoding=UTF8", "--no-sync"]
        subprocess.run(
            [initdb, "--pgdata=data", *options],
            check=True,
            stdout=subprocess.DEVNULL,
            user=self.user,
            cwd=self.folder,
        )

    def command(self):
        address = ["-h", "127.0.0.1", "-p", str(self.port), "-k", ""]
        fsync = f"fsync={'on' if self.durable else 'off'}"
        return [self.programs / "postgres", "-D", "data", "-c", fsync, *address]

    def url(self, database="postgres"):
        return f"postgres://ensala@127.0.0.1:{self.port}/{database}"

    def answers(self):
        try:
            psycopg.connect(self.url()).close()
        except psycopg.OperationalError:
            return False
        return True

    def new_database(self, like="template1"):
        """The URL of a new database: empty, or a copy of the one with that URL."""
        name = f"ensala_{uuid.uuid4().hex}"
        with psycopg.connect(self.url(), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name} TEMPLATE {like.rpartition('/')[2]}")
        return self.url(name)


class Redis(Server):
    """Keeps nothing on disk, so it restarts empty."""

    def __init__(self):
        if not shutil.which("redis-server"):
            raise Missing("Redis is not installed (no redis-server)")
        super().__init__()
        self.url = f"redis://127.0.0.1:{self.port}/0"

    def command(self):
        return ["redis-server", "--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]

    def answers(self):
        try:
            with redis.Redis.from_url(self.url) as client:
                return client.ping()
        except redis.ConnectionError:
            return False

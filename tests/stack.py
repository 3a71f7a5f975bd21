"""A real `manage.py serve`, with its web server and worker, for a test to talk to."""

import json
import os
import re
import signal
import subprocess
import sys
import urllib.error
import urllib.request
from contextlib import contextmanager
from pathlib import Path

import psutil

from tests.servers import wait_for

ROOT = Path(__file__).resolve().parent.parent
MANAGE = (sys.executable, str(ROOT / "manage.py"))

_RESIDENT = """
import contextlib, io, json, sys, traceback
from django.db import connections
for line in sys.stdin:
    error = ""
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        try:
            exec(json.loads(line), {})
        except Exception:
            error = traceback.format_exc()
    connections.close_all()
    print(json.dumps([printed.getvalue(), error]), flush=True)
"""


def client():
    """An HTTP client that keeps cookies and uses no proxy."""
    return urllib.request.build_opener(
        urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor()
    )


def fetch(url, opener=None, seconds=30):
    """The response, whatever its status, with its body in `.text`."""
    try:
        response = (opener or client()).open(url, timeout=seconds)
    except urllib.error.HTTPError as error:
        response = error
    with response:
        response.text = response.read().decode(errors="replace")
    return response


def running(processes):
    """Those of the processes that have not ended."""

    def runs(process):
        try:
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    return [process for process in processes if runs(process)]


def migrated(stack):
    """A preparation for `copy_of`: the tables, with nothing in them."""
    stack.manage("migrate", "--skip-checks")


class Stack:
    """Keeps its data in `folder`, so it can be started again. Keywords are its environment."""

    def __init__(self, folder, command=MANAGE, **variables):
        self.folder = folder
        self.data = folder / "data"
        self.command = command
        # Without PYTHON..., each process is a user's: buffered output, cached bytecode.
        ours = ("ENSALA_", "DATABASE_URL", "REDIS_URL", "DJANGO_", "PYTHON")
        inherited = {k: v for k, v in os.environ.items() if not k.startswith(ours)}
        self.environment = {**inherited, "ENSALA_DATA": str(self.data), **variables}
        self.process = self._resident = None

    def start(self, script=None):
        """Return once it is ready, with `.url` and the `.link` that it printed."""
        output = self.folder / "stdout"
        with output.open("w") as stdout, (self.folder / "stderr").open("a") as stderr:
            self.process = subprocess.Popen(
                [*(script or [*self.command, "serve"]), "--port", "0"],
                env=self.environment,
                cwd=self.folder,
                stdout=stdout,
                stderr=stderr,
            )

        def link():
            assert self.process.poll() is None, f"serve ended:\n{self.log}"
            return re.search(r"((http://[\d.:]+)/\S+)\n", output.read_text())

        self.link, self.url = wait_for(link, "the sign-in link", 150).groups()
        return self

    def stop(self, how=signal.SIGINT):
        """Return the exit status."""
        if self.process is None:
            return None
        self.process.send_signal(how)
        try:
            return self.process.wait(30)
        finally:
            self.process.kill()

    @contextmanager
    def another_worker(self):
        with (self.folder / "stderr").open("a") as log:
            worker = subprocess.Popen(
                [*self.command, "worker"], env=self.environment, stderr=log, process_group=0
            )
        try:
            wait_for(lambda: self.shell("print(Worker.objects.count())") == "2", "it to start", 150)
            yield
        finally:
            os.killpg(worker.pid, signal.SIGKILL)
            worker.wait()

    @property
    def log(self):
        return (self.folder / "stderr").read_text()

    def processes(self):
        """Everything that `serve` has started."""
        return psutil.Process(self.process.pid).children(recursive=True)

    def manage(self, *arguments, check=True):
        """Run a command on this stack's data, and return the finished process."""
        done = subprocess.run(
            [*self.command, *map(str, arguments)],
            env=self.environment,
            cwd=self.folder,
            capture_output=True,
            text=True,
            timeout=120,
        )
        assert not check or done.returncode == 0, done.stderr
        return done

    def shell(self, code):
        """Run Python on this stack's data, with the models imported. Return what it printed."""
        code = "from timetabling.models import *\n" + code
        if self._resident is None:
            return self.manage("shell", "--no-imports", "-c", code).stdout.strip()
        print(json.dumps(code), file=self._resident.stdin, flush=True)
        printed, error = json.loads(self._resident.stdout.readline())
        assert not error, error
        return printed.strip()

    @contextmanager
    def keeping_a_shell(self):
        """Meanwhile `shell` runs in one process, since starting Django takes a second."""
        command = [*self.command, "shell", "--no-imports", "-c", _RESIDENT]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        with subprocess.Popen(command, env=self.environment, cwd=self.folder, **pipes) as shell:
            self._resident = shell
            try:
                yield self
            finally:
                self._resident = None

    def sign_in_url(self):
        return self.shell("from django.core.management import call_command; call_command('link')")

    def health(self):
        response = fetch(f"{self.url}/healthz")
        return response.status, json.loads(response.text)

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
        self.process = None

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
        imports = "from timetabling.models import *\n"
        return self.manage("shell", "--no-imports", "-c", imports + code).stdout.strip()

    def sign_in_url(self):
        return self.manage("link").stdout.strip()

    def health(self):
        response = fetch(f"{self.url}/healthz")
        return response.status, json.loads(response.text)

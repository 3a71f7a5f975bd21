"""docker-compose.yml's own commands, run as processes on loopback in the place of containers."""

import contextlib
import json
import os
import secrets
import shutil
import signal
import subprocess
from itertools import count

import psutil
import psycopg
import requests
import yaml

from tests.servers import Missing, free_port, wait_for
from tests.stack import MANAGE, ROOT, Stack, running

URL = "https://ensala.example.org"
# What the TLS proxy adds.
PROXIED = {"Host": "ensala.example.org", "X-Forwarded-Proto": "https"}

_FRESH_WORKERS = "SELECT count(*) FROM timetabling_worker WHERE now() - heartbeat < '4s'"

_MAKE_UNITS = """
import json, sys
import solver
from django.conf import settings
from django.test import Client
from timetabling.services.catalog import terms
from timetabling.services.people import api_tokens, units
made = []
for name, instance in json.load(open(%r)).items():
    user = User.objects.create(username=name, is_superuser=True)
    access = units.create(user, name)
    term = terms.create(access, terms.Settings(name="2027.1"))
    terms.load(access, term, solver.read_instance(instance), "a test")
    browser = Client()
    browser.force_login(user)
    session = browser.cookies[settings.SESSION_COOKIE_NAME].value
    made.append([access.unit.pk, term.pk, api_tokens.create(user, "test"), session])
print(json.dumps(made))
"""


def required_settings():
    return {
        "ENSALA_URL": URL,
        "SECRET_KEY": secrets.token_hex(32),
        "POSTGRES_PASSWORD": secrets.token_hex(16),
    }


def compose_config(folder, settings):
    """`docker-compose config` on a copy of the file, with these settings in .env."""
    if not (program := shutil.which("docker-compose")):
        raise Missing("docker-compose is not installed")
    shutil.copy(ROOT / "docker-compose.yml", folder)
    (folder / ".env").write_text("".join(f"{name}={value}\n" for name, value in settings.items()))
    return subprocess.run(
        [program, "config"], cwd=folder, env={"PATH": os.defpath}, capture_output=True, text=True
    )


class Member:
    """The administrator of a unit that has one term. Routes are relative to that term's."""

    def __init__(self, base, unit, term, token, session):
        self.base, self.unit, self.term, self.token, self.session = base, unit, term, token, session
        self._http = requests.Session()
        self._http.trust_env = False
        self._http.headers.update(PROXIED)

    def twin(self):
        """The same person, on a connection of their own."""
        return Member(self.base, self.unit, self.term, self.token, self.session)

    def _ask(self, method, path, headers, **content):
        return self._http.request(
            method, self.base + path, headers=headers, timeout=90, allow_redirects=False, **content
        )

    def api(self, method, route, body=None, files=None):
        if not route.startswith("/"):
            route = f"/units/{self.unit}/terms/{self.term}/{route}"
        bearer = {"Authorization": f"Bearer {self.token}"}
        return self._ask(method, f"/api/v1{route}", bearer, json=body, files=files)

    def get(self, route):
        return self._json(self.api("GET", route))

    def post(self, route, **body):
        return self._json(self.api("POST", route, body))

    def page(self, route=""):
        cookie = {"Cookie": f"ensala_session={self.session}"}
        return self._ask("GET", f"/terms/{self.term}/{route}", cookie)

    def submit(self, route, **fields):
        """A form of one of the term's pages."""
        csrf = "c" * 32
        cookies = f"ensala_session={self.session}; ensala_csrftoken={csrf}"
        headers = {"Cookie": cookies, "Origin": URL, "X-CSRFToken": csrf}
        return self._ask("POST", f"/terms/{self.term}/{route}", headers, data=fields)

    @staticmethod
    def _json(response):
        assert response.ok, (response.status_code, response.url, response.text[:500])
        return response.json()


class Deployment:
    """Keywords are further lines of .env. Nothing runs until it is entered."""

    def __init__(self, folder, postgresql, redis, **settings):
        self.folder, self.postgresql, self.redis = folder, postgresql, redis
        self.settings = required_settings() | settings
        config = compose_config(folder, self.settings)
        assert config.returncode == 0, config.stderr
        self.services = yaml.safe_load(config.stdout)["services"]
        self.database_url, port = postgresql.new_database(), free_port()
        self.url = f"http://127.0.0.1:{port}"
        # Only addresses differ from the containers'.
        self._addresses = {
            "DATABASE_URL": self.database_url,
            "REDIS_URL": redis.url,
            "ENSALA_BIND": f"127.0.0.1:{port}",
        }
        self.processes = {"web": [], "worker": []}
        self._names = count(1)

    def __enter__(self):
        try:
            self.start("web")
            self.scale_up()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        for service in self.processes:
            self.kill_all(service)

    def container(self, service="web"):
        environment = self.services[service]["environment"] | self._addresses
        return Stack(self.folder, **environment)

    def _command(self, words):
        program, *arguments = words
        assert program == "ensala"
        return [*MANAGE, *arguments]

    def start(self, service):
        with (self.folder / "stderr").open("a") as log:
            process = subprocess.Popen(
                self._command(self.services[service]["command"]),
                env=self.container(service).environment,
                cwd=self.folder,
                stdout=log,
                stderr=log,
            )
        self.processes[service].append(process)

    def scale_up(self):
        """Start the workers that are missing, and wait until everything works."""
        wanted = int(self.services["worker"]["deploy"]["replicas"])
        for _ in range(wanted - len(self.processes["worker"])):
            self.start("worker")

        def ready():
            for processes in self.processes.values():
                assert all(process.poll() is None for process in processes), self.log
            return self.health() == 200 and self.sql(_FRESH_WORKERS) == [(wanted,)]

        wait_for(ready, "the web server and the workers", 180)

    def kill(self, service, process):
        """As when a container dies: all its processes at once, with no chance to tidy up."""
        self.processes[service].remove(process)
        doomed = []
        with contextlib.suppress(psutil.NoSuchProcess):
            leader = psutil.Process(process.pid)
            leader.suspend()
            doomed = [leader, *leader.children(recursive=True)]
        for each in doomed:
            with contextlib.suppress(psutil.NoSuchProcess):
                each.send_signal(signal.SIGKILL)
        process.wait()
        wait_for(lambda: not running(doomed), "the killed processes to end")

    def kill_all(self, service):
        for process in list(self.processes[service]):
            self.kill(service, process)

    def health(self):
        with requests.Session() as http, contextlib.suppress(requests.ConnectionError):
            http.trust_env = False
            return http.get(f"{self.url}/healthz", timeout=60).status_code

    def passes_health_check(self, service):
        form, *words = self.services[service]["healthcheck"]["test"]
        assert form == "CMD"
        environment = self.container(service).environment
        done = subprocess.run(self._command(words), env=environment, capture_output=True)
        return done.returncode == 0

    @property
    def log(self):
        return self.container().log

    def sql(self, query, *parameters):
        with psycopg.connect(self.database_url) as connection:
            return connection.execute(query, parameters).fetchall()

    def units(self, *instances):
        """A new unit for each instance, with that in its term."""
        file = self.folder / "units.json"
        file.write_text(json.dumps({f"Unit {next(self._names)}": each for each in instances}))
        made = json.loads(self.container().shell(_MAKE_UNITS % str(file)))
        return [Member(self.url, *keys) for keys in made]

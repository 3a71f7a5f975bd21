"""Ensala as a new user gets it: from a fresh clone, a wheel or a git URL."""

import json
import shutil
import subprocess
import sys
import sysconfig
import tomllib
import venv

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.servers import wait_for
from tests.stack import ROOT, Stack, fetch, running

COMPILED = {"ENSALA_CACHE": str(ROOT / "solver/native/__pycache__")}
INSTANCE = {
    "format": 1,
    "days": ["Mon"],
    "rooms": [{"id": "LAB", "capacity": 30}],
    "classes": [
        {"id": name, "students": 20, "meetings": [{"day": "Mon", "start": "08:00", "end": "10:00"}]}
        for name in "AB"
    ],
}


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def repository(tmp_path):
    """The work tree as it is now, committed to a repository of its own."""
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    folder = tmp_path / "a clone"
    leave_out = shutil.ignore_patterns(".git", ".venv", ".*_cache", ".hypothesis", "__pycache__")
    shutil.copytree(ROOT, folder, ignore=leave_out)
    git = ["git", "-c", "user.name=Test", "-c", "user.email=test@example.org"]
    for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "--no-verify", "-m", "All"]):
        run(*git, *step, cwd=folder)
    return folder


def install(source, folder):
    """Install Ensala alone into a new environment, which borrows this one's libraries."""
    venv.create(folder, symlinks=True)
    [libraries] = folder.glob("lib/python*/site-packages")
    (libraries / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    offline = ["--no-deps", "--no-index", "--no-build-isolation", "--ignore-installed"]
    run(folder / "bin/python", "-m", "pip", "install", *offline, source)
    return libraries


def files(folder):
    found = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder) for path in found if path.suffix != ".pyc"}


@pytest.mark.slow
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_installed_it_plans_and_serves_outside_the_checkout(
    source, repository, tmp_path, new_stack
):
    if source == "wheel":
        run(sys.executable, "-m", "hatchling", "build", "--target", "wheel", cwd=repository)
        [package] = repository.glob("dist/*.whl")
    else:
        package = f"git+{repository.as_uri()}"
    libraries = install(package, tmp_path / "environment")
    assert files(libraries / "solver") == files(repository / "solver")
    for part in ("templates", "static", "timetabling/locale", "timetabling/migrations"):
        installed = libraries / "timetabling" / part.removeprefix("timetabling/")
        assert files(installed) == files(repository / part)
    styles = {path: path.read_text() for path in (repository / "static").rglob("*.css")}
    shutil.rmtree(repository)

    # One of the two compiles the solver for itself, as a first start does.
    cache = COMPILED if source == "git" else {}
    stack = new_stack([tmp_path / "environment/bin/ensala"], empty=True, LANGUAGE="pt_BR", **cache)
    (stack.folder / "term.json").write_text(json.dumps(INSTANCE))
    solution = json.loads(stack.manage("plan", "term.json").stdout)
    assert (solution["placed"], solution["unplaced"], solution["optimal"]) == (1, 1, True)
    assert not stack.data.exists()

    stack.start()
    assert "Iniciando o Ensala" in stack.log
    home = fetch(stack.link)
    assert (home.status, home.url) == (200, f"{stack.url}/")
    assert styles
    for path, text in styles.items():
        assert fetch(f"{stack.url}/{path.relative_to(repository)}").text == text


def test_the_start_script_needs_only_python_and_installs_once(repository, new_stack):
    # Compiling every library and the solver in advance is slow, and shows nothing more.
    stack = new_stack(empty=True, PYTHON=sys.executable, PIP_COMPILE="0", **COMPILED)
    script = [repository / "scripts/start"]
    first = subprocess.run(
        [*script, "--help"], env=stack.environment, capture_output=True, text=True
    )
    if "Check the connection" in first.stderr:
        pytest.skip(f"the pinned packages cannot be installed: {first.stderr[-500:]}")
    assert "Installing" in first.stderr

    stack.start(script)
    assert "Installing" not in stack.log
    assert fetch(stack.link).status == 200
    processes = stack.processes()
    assert stack.stop() == 0
    wait_for(lambda: not running(processes), "every process to end", seconds=5)
    assert run("git", "status", "--porcelain", cwd=repository) == ""
    shutil.rmtree(repository)


def test_the_start_script_names_a_python_that_will_not_do(repository):
    stack = Stack(repository, [repository / "scripts/start"], PYTHON="false")
    done = stack.manage(check=False)
    assert done.returncode == 2
    assert "Python 3.11 or later" in done.stderr


@pytest.mark.parametrize(
    ("report", "advice"),
    [
        ("Retrying (Retry(total=0)) after connection broken by X", "Check the connection"),
        ("No matching distribution found for llvmlite==0.50.0", "is not offered for Python 3"),
        ("[Errno 28] No space left on device", "the disk is full"),
        ("[Errno 13] Permission denied", "The cause is above"),
    ],
)
def test_a_failed_installation_shows_its_own_cause(tmp_path, report, advice):
    shutil.copytree(ROOT / "scripts", tmp_path / "scripts")
    venv.create(tmp_path / ".venv", symlinks=True)
    (tmp_path / ".venv/bin/pip").touch()
    [libraries] = tmp_path.glob(".venv/lib/python*/site-packages")
    (libraries / "pip.py").write_text(f"raise SystemExit({report!r})")
    done = Stack(tmp_path, [tmp_path / "scripts/start"]).manage(check=False)
    *_, cause, last = done.stderr.splitlines()
    assert (done.returncode, cause) == (1, report)
    assert advice in last


@pytest.mark.parametrize("system", ["linux", "darwin"])
def test_the_pins_follow_pyproject(system):
    def on_this_system(lines):
        facts = {"sys_platform": system, "platform_machine": "x86_64"}
        listed = (Requirement(line) for line in lines if not line.startswith("#"))
        return {each for each in listed if not each.marker or each.marker.evaluate(facts)}

    def pins(name):
        return on_this_system((ROOT / name).read_text().splitlines())

    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    assert pins("requirements.txt") < pins("requirements-dev.txt")
    for name, wanted in [
        ("requirements.txt", project["project"]["dependencies"]),
        ("requirements-dev.txt", project["dependency-groups"]["dev"]),
    ]:
        for need in on_this_system(wanted):
            matching = [pin for pin in pins(name) if pin.name == canonicalize_name(need.name)]
            versions = [equals.version for pin in matching for equals in pin.specifier]
            fits = versions and all(version in need.specifier for version in versions)
            assert fits, f"{name} does not meet {need}: run ./scripts/lock"

"""Imports run one way, and every module has its place in that order."""

import ast
from importlib.util import resolve_name

import pytest

from tests.stack import ROOT

# Lowest first. A module may import its own folder and the lines above it, but not its neighbours.
# It belongs to the longest name that holds it; `__init__` is the package's own file.
LAYERS = {
    "solver": [
        "i18n",
        "errors",
        "runtime model kernels",
        "io native.store native.loading",
        "native warm",
        "state",
        "bounds",
        "heuristics",
        "exact",
        "search",
        "polishing",
        "methods",
        "solving",
        "explain suggest relocate",
        "options",
        "__init__ __main__",
    ],
    "timetabling": [
        "__init__ environment frames logs routing api.config",
        "settings_file",
        "data_folder",
        "settings celery",
        "models migrations notation",
        "services.__init__ services.base",
        "services.history",
        "services.people services.availability",
        "services.timetable",
        "services.catalog services.jobs",
        "services.planning",
        "services.publishing",
        "services.dates",
        "services.room_requests",
        "services.notices",
        "importers.choices",
        "importers.report",
        "importers.job",
        "importers.files",
        "importers.reading",
        "importers.__init__",
        "importers.storing exporters backups",
        "responses forms serving adapters claims",
        "views api tasks management",
        "middleware static_files templatetags apps urls wsgi cli",
    ],
}
# The compiler is started by the code that wants it, and reads that code's list of kernels.
ONE_FOLDER = {"solver.warm": "solver.native"}
FORBIDDEN = {
    "solver": ["django", "celery", "rest_framework", "timetabling", "tests", "benchmarks"],
    "timetabling": ["tests", "benchmarks"],
    **{
        f"timetabling.{name}": ["django.db", "timetabling.models", "timetabling.services"]
        for name in ("notation", "importers.files", "importers.reading")
    },
}
RANKS = {
    f"{package}.{name}": rank
    for package, lines in LAYERS.items()
    for rank, line in enumerate(lines)
    for name in line.split()
}


def within(module, package):
    return f"{module}.".startswith(f"{package}.")


def home(module):
    found = max((name for name in RANKS if within(module, name)), key=len, default=None)
    return ONE_FOLDER.get(found, found)


def module_of(target):
    """The file that an imported name comes from."""
    path = ROOT.joinpath(*target.split("."))
    if path.is_dir():
        return f"{target}.__init__"
    return target if path.with_suffix(".py").exists() else module_of(target.rpartition(".")[0])


def imports(module, source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), module.rpartition(".")[0])
            yield from (f"{base}.{alias.name}" for alias in node.names)


def may_import(module, target):
    for user, names in FORBIDDEN.items():
        if within(module, user) and any(within(target, name) for name in names):
            return False
    if not within(target, module.partition(".")[0]):
        return True
    mine, theirs = home(module), home(module_of(target))
    return mine == theirs or RANKS[theirs] < RANKS[mine]


def wrong_imports(module, source):
    return [f"{module} imports {t}" for t in imports(module, source) if not may_import(module, t)]


@pytest.mark.parametrize("package", LAYERS)
def test_imports_run_one_way(package):
    sources = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts): path.read_text()
        for path in (ROOT / package).rglob("*.py")
    }
    assert sources
    assert [module for module in sources if home(module) is None] == []
    assert [fault for item in sources.items() for fault in wrong_imports(*item)] == []


@pytest.mark.parametrize(
    ("module", "source", "allowed"),
    [
        ("solver.solving", "from django.conf import settings", False),
        ("solver.model.problem", "from solver.search import main", False),
        ("timetabling.models.rooms", "from timetabling import services", False),
        ("timetabling.services.jobs.runs", "def late():\n    from ...importers import job", False),
        ("timetabling.services.history.edits", "import timetabling.services.catalog", False),
        ("timetabling.exporters.csv", "import timetabling.forms", False),
        ("timetabling.api.terms", "from timetabling.views import base", False),
        ("timetabling.notation.days", "from timetabling.models import Term", False),
        ("timetabling.importers.reading.rooms", "from timetabling.models import Room", False),
        ("timetabling.services.jobs.runs", "from timetabling.celery import app", True),
        ("timetabling.views.terms", "from timetabling import forms, services", True),
    ],
)
def test_the_rule_tells_right_from_wrong(module, source, allowed):
    assert (wrong_imports(module, source) == []) is allowed

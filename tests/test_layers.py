"""Imports run one way: views, API, tasks, commands → importers, exporters → services → models."""

import ast
from importlib.util import resolve_name

import pytest

from tests.stack import ROOT

# Lowest first. A module that is not listed is at the top, so nothing below may import it.
LAYERS = [
    ["environment", "data_folder", "logs", "settings", "celery", "api.config"],
    ["models", "migrations", "notation"],
    ["services"],
    ["importers", "exporters"],
]
FORBIDDEN = {
    "solver": ["django", "celery", "rest_framework", "timetabling"],
    "timetabling.notation": ["django.db", "timetabling.models"],
    "timetabling": ["tests", "benchmarks"],
}


def within(module, package):
    return f"{module}.".startswith(f"{package}.")


def layer(module):
    for rank, packages in enumerate(LAYERS):
        if any(within(module, f"timetabling.{package}") for package in packages):
            return rank
    return len(LAYERS)


def imports(module, source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), module.rpartition(".")[0])
            yield from (f"{base}.{alias.name}" for alias in node.names)


def wrong_imports(module, source):
    forbidden = [
        name for user, names in FORBIDDEN.items() if within(module, user) for name in names
    ]
    return [
        f"{module} imports {target}"
        for target in imports(module, source)
        if any(within(target, name) for name in forbidden)
        or (within(target, "timetabling") and layer(target) > layer(module))
    ]


@pytest.mark.parametrize("package", ["solver", "timetabling"])
def test_imports_run_one_way(package):
    sources = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts): path.read_text()
        for path in (ROOT / package).rglob("*.py")
    }
    assert sources
    assert [fault for item in sources.items() for fault in wrong_imports(*item)] == []


@pytest.mark.parametrize(
    ("module", "source", "allowed"),
    [
        ("solver.solve", "from django.conf import settings", False),
        ("timetabling.models.rooms", "from timetabling import services", False),
        ("timetabling.services.runs", "def late():\n    from ..importers import sheets", False),
        ("timetabling.exporters.csv", "import timetabling.forms", False),
        ("timetabling.notation.days", "from timetabling.models import Term", False),
        ("timetabling.services.runs", "from timetabling.celery import app", True),
        ("timetabling.views.terms", "from timetabling import forms, services", True),
    ],
)
def test_the_rule_tells_right_from_wrong(module, source, allowed):
    assert (wrong_imports(module, source) == []) is allowed

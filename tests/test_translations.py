"""The Portuguese catalogs are complete, and in step with the source and their compiled files."""

import gettext
import io
import os
import shutil
import subprocess
import sys

import pytest

from tests.stack import ROOT

CATALOGS = [
    "timetabling/locale/pt_BR/LC_MESSAGES/django",
    "solver/locale/pt_BR/LC_MESSAGES/solver",
]

pytestmark = pytest.mark.skipif(not shutil.which("msgfmt"), reason="GNU gettext is not on PATH")


def messages(compiled):
    catalog = gettext.GNUTranslations(io.BytesIO(compiled))._catalog
    return {key: text for key, text in catalog.items() if key}


def output(*command):
    return subprocess.run(command, capture_output=True, check=True).stdout


def test_the_catalogs_translate_every_string_of_the_source_and_no_other(tmp_path):
    for folder in "scripts", "solver", "static", "templates", "timetabling":
        shutil.copytree(ROOT / folder, tmp_path / folder)
    shutil.copy(ROOT / "manage.py", tmp_path)
    variables = {"PATH": os.environ["PATH"], "PYTHON": sys.executable}
    variables["ENSALA_DATA"] = str(tmp_path / "data")
    subprocess.run([tmp_path / "scripts/translate"], env=variables, check=True)

    for catalog in CATALOGS:
        for fault in "--untranslated", "--only-fuzzy":
            found = output("msgattrib", fault, tmp_path / f"{catalog}.po").decode()
            assert not found, f"Run scripts/translate, then translate:\n{found}"
        shipped = messages((ROOT / f"{catalog}.mo").read_bytes())
        assert shipped == messages((tmp_path / f"{catalog}.mo").read_bytes())
        assert shipped == messages(output("msgfmt", "--output-file=-", ROOT / f"{catalog}.po"))

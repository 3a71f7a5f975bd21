"""What `scripts/translate` cannot see stays in English, and no catalog shows the gap."""

import ast

from tests.stack import ROOT

TRANSLATORS = {"_", "gettext", "ngettext", "pgettext", "npgettext"}


def test_nothing_is_translated_inside_an_f_string():
    hidden = [
        f"{path.relative_to(ROOT)}:{call.lineno}"
        for package in ("solver", "timetabling")
        for path in (ROOT / package).rglob("*.py")
        for text in ast.walk(ast.parse(path.read_text()))
        if isinstance(text, ast.JoinedStr)
        for call in ast.walk(text)
        if isinstance(call, ast.Call) and getattr(call.func, "id", "") in TRANSLATORS
    ]
    assert hidden == []

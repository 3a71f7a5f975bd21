import pytest

TESTS = """
import pytest
def test_without_a_browser(): pytest.skip("no browser")
def test_without_data(): pytest.skip("shared: absent")
"""


@pytest.mark.parametrize(
    ("ci", "outcomes"), [("true", {"skipped": 1, "failed": 1, "errors": 1}), ("", {"skipped": 3})]
)
def test_only_ci_refuses_a_skip(pytester, monkeypatch, ci, outcomes):
    monkeypatch.setenv("CI", ci)
    pytester.makepyfile(test_one=TESTS, test_two="import pytest; pytest.importorskip('absent')")
    options = ["-p", "tests.skips", "-p", "no:django", "--continue-on-collection-errors"]
    pytester.runpytest_inprocess(*options).assert_outcomes(**outcomes)

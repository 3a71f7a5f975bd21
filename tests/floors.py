"""With `-p tests.floors`, a run fails if it covers too little of a folder's lines and branches.

SlipCover puts probes in Ensala's own bytecode. A tracer would slow Django down too, and double
the run. Only what the tests' own processes do is counted.
"""

import json
import os

import pytest
import slipcover

# Percentages. Raise one when the figure has passed it.
FLOORS = {"solver": 92, "timetabling/services": 96}
SOURCE, OMIT = ["solver", "timetabling"], ["timetabling/migrations/*"]
# To take a probe out, SlipCover would look into every frame, and so wake Django's lazy objects.
KEEP_PROBES = -1


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_load_initial_conftests(early_config):
    """Before the settings are read, which imports the first of Ensala's modules."""
    early_config.pluginmanager.register(Floors(early_config))
    return (yield)


def percentage(coverage, folder):
    files = [each for name, each in coverage["files"].items() if name.startswith(f"{folder}/")]
    done, missed = (
        sum(len(file[f"{state}_{kind}"]) for file in files for kind in ("lines", "branches"))
        for state in ("executed", "missing")
    )
    return 100 * done / (done + missed) if done else 0


class Floors:
    def __init__(self, config):
        self.config, self.probes, self.coverage, self.verdicts = config, None, None, []
        shares_out = getattr(config.known_args_namespace, "numprocesses", None)
        if "PYTEST_XDIST_WORKER" in os.environ or not shares_out:
            self.probes = slipcover.Slipcover(
                branch=True, d_miss_threshold=KEEP_PROBES, source=SOURCE, omit=OMIT
            )
            importing = slipcover.ImportManager(self.probes, slipcover.FileMatcher(SOURCE, OMIT))
            config.add_cleanup(importing.__enter__().__exit__)

    def add(self, coverage):
        self.coverage = slipcover.merge_coverage(coverage, self.coverage or coverage)

    @pytest.hookimpl(optionalhook=True)
    def pytest_testnodedown(self, node):
        if found := getattr(node, "workeroutput", {}).get("coverage"):
            self.add(json.loads(found))

    def pytest_sessionfinish(self, session):
        if self.probes:
            self.add(self.probes.get_coverage())
        if hasattr(self.config, "workeroutput"):
            self.config.workeroutput["coverage"] = json.dumps(self.coverage)
            return
        for folder, floor in FLOORS.items():
            figure = percentage(self.coverage, folder) if self.coverage else 0
            holds = figure >= floor
            side = "above" if holds else "BELOW"
            self.verdicts.append(f"{folder}: {figure:.2f}%, {side} its floor of {floor}%")
            if not holds:
                session.exitstatus = session.exitstatus or pytest.ExitCode.TESTS_FAILED

    def pytest_terminal_summary(self, terminalreporter):
        terminalreporter.section("coverage of lines and branches")
        if self.coverage:
            slipcover.print_coverage(
                self.coverage, outfile=terminalreporter, missing_width=60, skip_covered=True
            )
        for verdict in self.verdicts:
            terminalreporter.write_line(verdict)

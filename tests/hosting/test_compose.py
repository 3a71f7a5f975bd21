"""What docker-compose.yml and the Dockerfile promise, short of building them."""

import json
import re

import pytest
import yaml

from tests.hosting.deployment import compose_config, required_settings
from tests.servers import Missing
from tests.stack import ROOT


@pytest.fixture
def config(tmp_path):
    def run(settings):
        try:
            return compose_config(tmp_path, settings)
        except Missing as missing:
            pytest.skip(str(missing))

    return run


@pytest.mark.parametrize("name", required_settings())
def test_nothing_starts_without_each_required_setting(config, name):
    done = config({key: value for key, value in required_settings().items() if key != name})
    assert done.returncode != 0
    assert f"set {name} in .env" in done.stderr


def test_only_the_web_port_is_open_and_everything_is_watched(config):
    done = config(required_settings() | {"ENSALA_WORKERS": 5, "ENSALA_UNIT_SECONDS": 90})
    services = yaml.safe_load(done.stdout)["services"]
    assert [name for name, service in services.items() if "ports" in service] == ["web"]
    assert "127.0.0.1" in str(services["web"]["ports"])
    assert all(service["healthcheck"]["test"] for service in services.values())
    assert "/var/lib/postgresql/data" in str(services["database"]["volumes"])
    assert services["worker"]["deploy"]["replicas"] == 5
    assert services["worker"]["environment"]["ENSALA_UNIT_SECONDS"] == "90"


def test_the_image_copies_what_exists_and_does_not_run_as_root():
    steps = re.findall(r"^([A-Z]+) (.*)", (ROOT / "Dockerfile").read_text(), re.MULTILINE)
    copied = [words.split()[0:-1] for step, words in steps if step == "COPY"]
    assert copied
    assert all((ROOT / name).exists() for names in copied for name in names)
    last = dict(steps)
    assert (last["USER"], json.loads(last["CMD"])) == ("ensala", ["ensala", "web"])

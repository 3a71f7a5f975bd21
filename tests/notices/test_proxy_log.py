"""The nginx configuration of the docs, run as it is written, logs no private link."""

import re
import shutil
import subprocess

import pytest

from tests.servers import free_port, wait_for
from tests.stack import ROOT, fetch

AROUND = """
daemon off; master_process off; pid nginx.pid; error_log error.log; events {}
http {
  access_log access.log;
  client_body_temp_path .; proxy_temp_path .;
  fastcgi_temp_path .; uwsgi_temp_path .; scgi_temp_path .;
  server { listen 127.0.0.1:%d; %s }
}
"""


def test_neither_log_has_the_link_even_when_ensala_is_down(tmp_path):
    nginx = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
    if not nginx:
        pytest.skip("nginx is not installed")
    written = re.search(r"```nginx\n(.*?)```", (ROOT / "docs/hosting.md").read_text(), re.S)[1]
    port = free_port()
    nobody = written.replace("127.0.0.1:8000", f"127.0.0.1:{free_port()}")
    (tmp_path / "nginx.conf").write_text(AROUND % (port, nobody))
    with subprocess.Popen([nginx, "-p", tmp_path, "-c", "nginx.conf", "-e", "stderr"]) as proxy:
        try:
            wait_for((tmp_path / "nginx.pid").exists, "nginx")
            for path in ("private/SECRET/request/", "ordinary/"):
                assert fetch(f"http://127.0.0.1:{port}/{path}").status == 502
            wait_for((tmp_path / "access.log").read_text, "a line in the log")
        finally:
            proxy.terminate()
    for name in ("access.log", "error.log"):
        log = (tmp_path / name).read_text()
        assert "/ordinary/" in log and "SECRET" not in log

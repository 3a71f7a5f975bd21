"""The settings of tests that run inside pytest. They never touch a person's own data."""

import atexit
import os
import shutil
import tempfile

from tests import servers
from timetabling import data_folder

for name in ("DATABASE_URL", "REDIS_URL", "SECRET_KEY", "LANGUAGE"):
    os.environ.pop(name, None)
os.environ["LC_ALL"] = "C.UTF-8"
os.environ["ENSALA_DATA"] = tempfile.mkdtemp(prefix="ensala-tests-")
atexit.register(shutil.rmtree, os.environ["ENSALA_DATA"], ignore_errors=True)
if servers.requested():
    _server = servers.PostgreSQL().__enter__()
    atexit.register(_server.__exit__)
    os.environ["DATABASE_URL"] = _server.url()
data_folder.prepare()

from timetabling.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]

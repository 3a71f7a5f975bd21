import os

os.environ.setdefault("SECRET_KEY", "only-for-tests")

from timetabling.settings import *  # noqa: F403

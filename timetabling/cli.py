"""The entry point behind `manage.py` and `ensala`."""

import atexit
import gc
import os
import sys

import django
from django.core.management import execute_from_command_line
from django.utils import translation

from timetabling import data_folder, environment, settings_file

STORE_NOTHING = {"convert", "plan", "help", "version", "check", "makemessages", "spectacular"}
MAY_BEGIN = {"serve", "makemigrations"}
BEGIN_ALOUD = {"restore", "migrate"}


def _needs_data(arguments: list[str]) -> bool:
    asks_about_usage = not arguments or {"-h", "--help", "--version"}.intersection(arguments)
    return not asks_about_usage and arguments[0] not in STORE_NOTHING


def _find_data(command: str) -> None:
    if command in MAY_BEGIN:
        data_folder.prepare()
    elif not environment.hosted_url():  # Hosted, nothing is kept in a folder.
        if command in BEGIN_ALOUD:
            data_folder.announce()
        else:
            data_folder.require()
        data_folder.prepare()


def main() -> None:
    # Collecting Django's objects one by one on the way out takes a quarter of a short command.
    atexit.register(gc.freeze)
    # A value left over from another Django project must not take Ensala's place.
    os.environ["DJANGO_SETTINGS_MODULE"] = "timetabling.settings"
    try:
        settings_file.load(needed=_needs_data(sys.argv[1:]))
        if _needs_data(sys.argv[1:]):
            _find_data(sys.argv[1])
        django.setup()
        translation.activate(environment.language())
        execute_from_command_line()
    except environment.SettingError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)

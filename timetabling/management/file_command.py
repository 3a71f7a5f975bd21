"""A command that works on files alone and prints JSON."""

import json
import os
import sys
from typing import Any

from django.core.management.base import BaseCommand

from solver import InputError
from solver.io.formats import Json
from timetabling.management.sheet_options import Options


class FileCommand(BaseCommand):
    requires_system_checks = []
    suppressed_base_arguments = {
        *("--version", "--verbosity", "--settings", "--pythonpath", "--traceback"),
        *("--no-color", "--force-color"),
    }

    def result(self, options: Options) -> Json:
        raise NotImplementedError

    def warn(self, text: str) -> None:
        self.stderr.write(text, style_func=str)

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            self.stdout.write(json.dumps(self.result(options)))
            self.stdout.flush()
        except InputError as error:
            self.stderr.write(str(error))
            sys.exit(2)
        except KeyboardInterrupt:
            sys.exit(130)
        except BrokenPipeError:
            # Python would complain of the closed pipe again as it exits.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            sys.exit(141)

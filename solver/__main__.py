"""`python -m solver INSTANCE.json`: print the solution."""

import json
import os
import sys
from argparse import ArgumentParser
from pathlib import Path

from solver.errors import InputError
from solver.i18n import gettext as _
from solver.io.formats import read_instance
from solver.model.problem import Problem
from solver.options import add_solve_options, run_with_options


def main(arguments: list[str] | None = None) -> int:
    parser = ArgumentParser(
        prog="python -m solver",
        description=_("Plan the rooms of an instance and print the result."),
    )
    parser.add_argument("instance", metavar="INSTANCE.json", help=_("the instance to solve"))
    add_solve_options(parser)
    options = vars(parser.parse_args(arguments))
    try:
        solution = run_with_options(_read(options["instance"]), options)
        print(json.dumps(solution), flush=True)
    except InputError as error:
        print(error, file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # The reader has gone, as `head` does; Python would complain again when it flushes.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    return 0


def _read(name: str) -> Problem:
    try:
        return read_instance(
            Path(name).read_bytes(), warn=lambda text: print(text, file=sys.stderr)
        )
    except OSError as error:
        cause = _("the file cannot be read (%(reason)s)") % {"reason": error.strerror}
        raise InputError(name, cause) from None
    except InputError as error:
        raise InputError(name, str(error)) from None


if __name__ == "__main__":
    sys.exit(main())

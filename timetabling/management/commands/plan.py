import json
import os
from argparse import ArgumentParser
from pathlib import Path

from django.utils.translation import gettext as _

from solver import InputError
from solver.formats import Json, read_solution
from solver.options import add_solve_options, run_with_options
from solver.problem import Problem
from timetabling.exporters import EXPORTERS
from timetabling.management.file_command import FileCommand
from timetabling.management.sheet_options import Options, add_sheet_options, read_problem
from timetabling.services.timetables import of_solution

_KINDS = (".json", *(f".{extension}" for extension in EXPORTERS))


class Command(FileCommand):
    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.description = _("Plan the rooms of a JSON instance or of sheets.")
        add_sheet_options(parser, _("a JSON instance, or the sheet of classes"))
        add_solve_options(parser)
        text = _("also write the timetable to this file (%(kinds)s)")
        parser.add_argument("--output", metavar="FILE", help=text % {"kinds": ", ".join(_KINDS)})

    def result(self, options: Options) -> Json:
        output = None if options["output"] is None else _checked_output(options)
        problem = read_problem(options, self.warn, needs_rooms=True)
        solution = run_with_options(problem, options)
        if output:
            try:
                output.write_bytes(_content(output, problem, solution))
            except OSError as error:
                cause = _("the file cannot be written (%(reason)s)") % {"reason": error.strerror}
                raise InputError(str(output), cause) from None
        return solution


def _content(output: Path, problem: Problem, solution: Json) -> bytes:
    if exporter := EXPORTERS.get(output.suffix.lower().lstrip(".")):
        return exporter.write(of_solution(problem, read_solution(solution)))
    return f"{json.dumps(solution)}\n".encode()


def _checked_output(options: Options) -> Path:
    """Checked first, so that a slip does not cost a whole solve."""
    output = Path(options["output"])
    if output.suffix.lower() not in _KINDS:
        cause = _("the file's name must end in one of %(kinds)s") % {"kinds": ", ".join(_KINDS)}
        raise InputError("--output", cause)
    inputs = {os.path.realpath(name) for name in (options["classes"], options["rooms"]) if name}
    if os.path.realpath(output) in inputs:
        raise InputError("--output", _("it would overwrite one of the input files"))
    if not os.access(output.parent, os.W_OK):
        cause = _("the folder “%(folder)s” does not exist or cannot be written to")
        raise InputError("--output", cause % {"folder": output.parent})
    return output

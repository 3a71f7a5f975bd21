import hashlib
import json
import os
from argparse import ArgumentParser
from pathlib import Path
from uuid import NAMESPACE_URL, uuid5

from django.utils.translation import gettext as _

from solver import InputError
from solver.io.formats import Json, read_solution
from solver.model.problem import Problem
from solver.options import add_solve_options, run_with_options
from timetabling.exporters import EXPORTERS, calendar
from timetabling.management.file_command import FileCommand
from timetabling.management.sheet_options import Options, add_sheet_options, read_problem
from timetabling.services.publishing.editions import Edition
from timetabling.services.timetable.snapshots import Keys
from timetabling.services.timetable.timetables import of_solution

_KINDS = tuple(dict.fromkeys(f".{exporter.extension}" for exporter in EXPORTERS.values()))


class Command(FileCommand):
    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.description = _("Plan the rooms of a JSON instance or of sheets.")
        add_sheet_options(parser, _("a JSON instance, or the sheet of classes"))
        add_solve_options(parser)
        text = _("also write the timetable to this file (%(kinds)s)")
        parser.add_argument("--output", metavar="FILE", help=text % {"kinds": ", ".join(_KINDS)})
        text = _("what to write to that file; by default its extension decides")
        parser.add_argument("--export", choices=list(EXPORTERS), help=text)

    def result(self, options: Options) -> Json:
        format = _checked_format(options)
        problem = read_problem(options, self.warn, needs_rooms=True)
        if format == "ics":
            _check_dates(problem)
        solution = run_with_options(problem, options)
        if format:
            content = _content(format, Path(options["classes"]).stem, problem, solution)
            try:
                Path(options["output"]).write_bytes(content)
            except OSError as error:
                cause = _("the file cannot be written (%(reason)s)") % {"reason": error.strerror}
                raise InputError(options["output"], cause) from None
        return solution


def _content(format: str, name: str, problem: Problem, solution: Json) -> bytes:
    if format == "json":
        return f"{json.dumps(solution)}\n".encode()
    # The file's name need not be valid Unicode.
    name = name.encode(errors="replace").decode()
    edition = Edition(
        timetable=of_solution(problem, read_solution(solution), _keys(problem)),
        name=name,
        uid=uuid5(NAMESPACE_URL, f"ensala:{name}:{problem.term and problem.term.start}"),
        proof={key: solution[key] for key in ("objective", "method", "bound")},
    )
    return EXPORTERS[format].write(edition)


def _keys(problem: Problem) -> Keys:
    """Made from ids, so that a calendar planned again updates its events in place."""

    def key(*parts: object) -> int:
        return int.from_bytes(hashlib.sha256(repr(parts).encode()).digest()[:8])

    return Keys(
        {room.id: key(room.id) for room in problem.rooms},
        {klass.id: key(klass.id) for klass in problem.classes},
        {k.id: [key(k.id, index) for index in range(len(k.meetings))] for k in problem.classes},
    )


def _check_dates(problem: Problem) -> None:
    try:
        calendar.check(problem)
    except InputError as error:
        hint = _("Give them with --term-start, --term-end and --timezone.")
        raise InputError("--output", f"{error} {hint}") from None


def _checked_format(options: Options) -> str | None:
    """Checked first, so that a slip does not cost a whole solve."""
    if options["output"] is None:
        if options["export"]:
            raise InputError("--export", _("it needs --output, to name the file"))
        return None
    output = Path(options["output"])
    kinds = [f".{EXPORTERS[options['export']].extension}"] if options["export"] else _KINDS
    if output.suffix.lower() not in kinds:
        cause = _("the file's name must end in one of %(kinds)s") % {"kinds": ", ".join(kinds)}
        raise InputError("--output", cause)
    inputs = {os.path.realpath(name) for name in (options["classes"], options["rooms"]) if name}
    if os.path.realpath(output) in inputs:
        raise InputError("--output", _("it would overwrite one of the input files"))
    if not os.access(output.parent, os.W_OK):
        cause = _("the folder “%(folder)s” does not exist or cannot be written to")
        raise InputError("--output", cause % {"folder": output.parent})
    return str(options["export"] or output.suffix.lower()[1:])

"""The arguments that `convert` and `plan` share, and the import that they describe."""

from argparse import ArgumentParser
from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from solver import InputError
from solver.model.problem import Problem, Term
from timetabling.importers import Choices, Survey, Upload, survey
from timetabling.importers.choices import CLASSES, GRID, ROOMS
from timetabling.importers.files import limits
from timetabling.importers.reading.grids.hours import TIME
from timetabling.importers.reading.vocabulary import FIELDS
from timetabling.importers.report import Question, quoted
from timetabling.notation.cells import fold
from timetabling.notation.presets import PRESETS

Options = Mapping[str, Any]

_MOST_ERRORS = 20
_SHEET_ONLY = ("slots", "column", "sheet", "answer", "times", "skip_errors")


def add_sheet_options(parser: ArgumentParser, first_help: str) -> None:
    parser.add_argument("classes", metavar="CLASSES", help=first_help)
    parser.add_argument("rooms", metavar="ROOMS", nargs="?", help=_("the sheet of rooms"))
    parser.add_argument(
        "--slots", choices=PRESETS, type=str.lower, help=_("the slot table of the SIGAA codes")
    )
    for flag, shape, text in (
        ("--column", "FIELD=HEADER", _("read this field from the column with this header")),
        ("--sheet", "ROLE=NAME", _("take the classes or the rooms from this sheet of a workbook")),
        ("--answer", "KEY=VALUE", _("answer one of the importer's questions")),
        ("--times", "LABEL=START-END", _("the clock times of a drawn grid's shift or period")),
    ):
        parser.add_argument(flag, action="append", default=[], metavar=shape, help=text)
    parser.add_argument("--term-start", metavar="DATE", help=_("the term's first day, YYYY-MM-DD"))
    parser.add_argument("--term-end", metavar="DATE", help=_("the term's last day, YYYY-MM-DD"))
    parser.add_argument(
        "--timezone", metavar="ZONE", help=_("the term's time zone, such as America/Bahia")
    )
    parser.add_argument(
        "--trust-rooms",
        action="store_true",
        help=_("let each meeting keep its current room, whatever its seats and features"),
    )
    parser.add_argument(
        "--skip-errors", action="store_true", help=_("leave out the rows that are in error")
    )


def read_problem(options: Options, warn: Callable[[str], None], *, needs_rooms: bool) -> Problem:
    uploads = _uploads(options)
    choices = Choices(
        named_slots=PRESETS.get(options["slots"], ()),
        term=_term(options),
        columns=_columns(options),
        answers=_answers(options),
        trust_was=options["trust_rooms"],
        skip_errors=options["skip_errors"],
    )
    found = survey(uploads, choices)
    if options["sheet"] and found.sheets:
        found = survey(uploads, replace(choices, roles=_roles(options, found)))
    if found.sheets:
        _check_headers(options, found)
    if found.errors or not found.reading:
        raise InputError("", _explain_errors(found))
    problem = found.reading.problem
    if found.reading.is_instance:
        _refuse_sheet_options(options)
    else:
        _check_roles(
            found, needs_rooms=(needs_rooms and not problem.rooms) or bool(options["rooms"])
        )
    problem = _with_dates(problem, choices.term, options["timezone"])
    for line in (*found.reading.warnings, *_summary(found, choices)):
        warn(line)
    return problem


def _uploads(options: Options) -> list[Upload]:
    uploads = []
    for role in (CLASSES, ROOMS):
        if (name := options[role]) is not None:
            shown = name.encode(errors="replace").decode()
            try:
                with Path(name).open("rb") as file:
                    content = file.read((limits.FILE_MB << 20) + 1)
            except OSError as error:
                cause = _("the file cannot be read (%(reason)s)") % {"reason": error.strerror}
                raise InputError(shown, cause) from None
            uploads.append(Upload(shown, content, role if options[ROOMS] else ""))
    return uploads


def _pairs(options: Options, flag: str) -> list[tuple[str, str]]:
    pairs = []
    for text in options[flag]:
        name, _equals, value = text.partition("=")
        if not name.strip() or not value.strip():
            cause = _("expected a name, “=” and a value, found “%(text)s”") % {"text": text}
            raise InputError(f"--{flag}", cause)
        pairs.append((name.strip(), value.strip()))
    return pairs


def _answers(options: Options) -> dict[str, str]:
    times = {TIME + fold(label): value for label, value in _pairs(options, "times")}
    return dict(_pairs(options, "answer")) | times


def _column_pairs(options: Options) -> list[tuple[list[str], str, str]]:
    """The roles, field and header of each --column."""
    found = []
    for name, header in _pairs(options, "column"):
        field = {"ignore": "", "time": "schedule"}.get(name.lower(), name.lower())
        roles = [role for role, fields in FIELDS.items() if not field or field in fields]
        if not roles:
            known = ", ".join([*FIELDS[CLASSES], *FIELDS[ROOMS], "ignore"])
            cause = _("there is no field “%(field)s”; the fields are %(fields)s")
            raise InputError("--column", cause % {"field": name, "fields": known})
        found.append((roles, field, header))
    return found


def _columns(options: Options) -> dict[str, dict[str, str]]:
    columns: dict[str, dict[str, str]] = {CLASSES: {}, ROOMS: {}}
    for roles, field, header in _column_pairs(options):
        for role in roles:
            if columns[role].setdefault(fold(header), field) != field:
                cause = _("“%(header)s” is given two fields") % {"header": header}
                raise InputError("--column", cause)
    return columns


def _check_headers(options: Options, found: Survey) -> None:
    for roles, _field, header in _column_pairs(options):
        headers = [name for sheet in found.sheets if sheet.role in roles for name in sheet.columns]
        if fold(header) not in map(fold, headers) and (headers or not found.errors):
            cause = _("there is no column “%(header)s”; the headers are %(headers)s")
            raise InputError("--column", cause % {"header": header, "headers": quoted(headers, 60)})


def _roles(options: Options, found: Survey) -> dict[str, str]:
    names = [sheet.name for sheet in found.sheets]
    roles = {}
    for role, title in _pairs(options, "sheet"):
        matches = [name for name in names if fold(name).endswith(f"[{fold(title)}]")]
        if role not in FIELDS or not matches:
            cause = _("expected classes=NAME or rooms=NAME; the sheets are %(sheets)s")
            raise InputError("--sheet", cause % {"sheets": ", ".join(names)})
        roles[matches[0 if role == CLASSES else -1]] = role
    return roles


def _term(options: Options) -> Term | None:
    if options["term_start"] is None and options["term_end"] is None:
        return None
    dates = []
    for edge in ("start", "end"):
        try:
            dates.append(date.fromisoformat(options[f"term_{edge}"] or ""))
        except ValueError:
            cause = _("give both of the term's dates, each written like 2027-03-01")
            raise InputError(f"--term-{edge}", cause) from None
    return Problem(days=(), rooms=(), classes=(), term=Term(start=dates[0], end=dates[1])).term


def _refuse_sheet_options(options: Options) -> None:
    for name in filter(options.get, _SHEET_ONLY):
        flag = "--" + name.replace("_", "-")
        raise InputError(flag, _("it applies to sheets, not to a JSON instance"))


def _with_dates(problem: Problem, given: Term | None, zone: str | None) -> Problem:
    """The command line goes before the file."""
    term = problem.term
    if given:
        term = replace(term or given, start=given.start, end=given.end)
    if zone:
        if term is None:
            raise InputError("--timezone", _("it needs --term-start and --term-end"))
        term = replace(term, timezone=zone)
    return problem if term == problem.term else replace(problem, term=term)


def _check_roles(found: Survey, *, needs_rooms: bool) -> None:
    roles = {sheet.role for sheet in found.sheets}
    if CLASSES not in roles:
        raise InputError("CLASSES", _("no sheet lists classes, with their students and times"))
    if needs_rooms and ROOMS not in roles:
        raise InputError("ROOMS", _("no sheet lists rooms, with their capacity"))


def _explain_errors(found: Survey) -> str:
    errors = found.errors
    lines = [str(error) for error in errors[:_MOST_ERRORS]]
    if (count := len(errors) - len(lines)) > 0:
        more = ngettext("(and %(count)d more error)", "(and %(count)d more errors)", count)
        lines.append(more % {"count": count})
    if waiting := [key for key, question in found.questions.items() if question.answer is None]:
        flag = "--slots NAME" if waiting[0] == "slots" else f"--answer {waiting[0]}=VALUE"
        if labels := [key.removeprefix(TIME) for key in waiting if key.startswith(TIME)]:
            flag = " ".join(f'--times "{label}=HH:MM-HH:MM"' for label in labels)
        lines.append(_("Answer with %(flag)s.") % {"flag": flag})
    elif found.reading and any(error.row for error in errors):
        lines.append(_("Correct these rows, or leave them out with --skip-errors."))
    elif not found.reading and errors[0].sheet in (sheet.name for sheet in found.sheets):
        lines.append(_("To say which column holds a field, use --column FIELD=HEADER."))
    return "\n".join(lines)


def _flag(question: Question) -> str:
    if question.key == "trust-rooms":
        return "--trust-rooms"
    return f"--answer {question.key}={'|'.join(question.options)}"


def _summary(found: Survey, choices: Choices) -> list[str]:
    lines = [
        _("Nothing asked for --answer %(key)s, so it was not used.") % {"key": key}
        for key in choices.answers
        if key not in found.questions
    ]
    assumed = (
        question for question in found.questions.values() if question.assumed and question.options
    )
    if flags := list(map(_flag, assumed)):
        lines.append(_("To change an assumption: %(flags)s") % {"flags": ", ".join(flags)})
    for sheet in found.sheets:
        if guessed := [f"{f}=“{h}”" for h, f in sheet.columns.items() if f and f != fold(h)]:
            text = _("%(sheet)s: columns read as %(columns)s.")
            lines.append(text % {"sheet": sheet.name, "columns": ", ".join(guessed)})
    counts = _(
        "%(name)s: rows read %(read)d, imported %(imported)d, merged %(merged)d, "
        "skipped %(skipped)d."
    )
    return lines + [counts % vars(sheet) for sheet in found.sheets if sheet.role not in ("", GRID)]

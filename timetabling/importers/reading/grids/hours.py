"""The days and clock times of a grid's cells, asking for those that it does not give."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from solver import InputError
from solver.model.times import DAYS, Period, clock, day_name
from timetabling.importers.job import Job
from timetabling.importers.reading.grids.cells import Cell
from timetabling.importers.reading.grids.when import When
from timetabling.importers.report import Question, quoted
from timetabling.notation import sigaa
from timetabling.notation.cells import fold
from timetabling.notation.clocks import RANGE, read_range

# What the key of a question about a shift or a period begins with.
TIME = "time:"
_ALL = "all"
_MOST_ASKED = 60


def _name(when: When) -> str:
    return f"{when.shift} {when.period}".strip() or _ALL


def _spelt(name: str) -> str:
    return name.replace("manha", "manhã").replace("manana", "mañana")


class Hours:
    def __init__(self, job: Job, untimed: Sequence[Cell], *, has_days: bool) -> None:
        """`untimed` are the cells that state no time of their own."""
        self.job = job
        self._has_days = has_days
        whens = dict.fromkeys(cell.label.when for cell in untimed if cell.label.when.start is None)
        if any(when.code for when in whens):
            job.need_slots()
        names = dict.fromkeys(_name(when) for when in whens if not when.code)
        self._named = self._ask(sorted(names, key=_in_order)) if names else {}

    def periods(self, cell: Cell, days: Sequence[int], own: tuple[int, int] | None) -> list[Period]:
        when = cell.label.when
        if own:
            times = [own]
        elif when.start is not None and when.end is not None:
            times = [(when.start, when.end)]
        elif when.code:
            runs = sigaa.read_tokens([f"2{when.code.lower()}"], self.job.choices.named_slots)
            times = [(start, end) for _day, start, end in runs]
        else:
            times = [self._named[_name(when)]]
        return [Period(day, *time) for day in days for time in times]

    def days(self, cell: Cell) -> tuple[int, ...]:
        if cell.label.when.days:
            return cell.label.when.days
        question = _("%(sheet)s is a grid that names no day. Which day does it show?")
        options = {DAYS[day]: day_name(day) for day in range(7)} | {"none": _("leave it out")}
        answer = self.job.ask(
            f"day:{cell.sheet}",
            question % {"sheet": cell.sheet},
            options,
            "none" if self._has_days else None,
        )
        return (DAYS.index(answer),) if answer in DAYS else ()

    def _ask(self, names: Sequence[str]) -> dict[str, tuple[int, int]]:
        """All at once, so that a person fills them in on one page."""
        times = {name: self._answer(name) for name in names[:_MOST_ASKED]}
        if missing := [name for name in names if times.get(name) is None]:
            cause = _("This is a drawn grid with no clock times. Give the times of %(labels)s.")
            raise InputError("", cause % {"labels": quoted(map(_spelt, missing), 20)})
        return {name: time for name, time in times.items() if time}

    def _answer(self, name: str) -> tuple[int, int] | None:
        choices = self.job.choices
        key = TIME + name
        given = choices.answers.get(key)
        slots = (slot for slot in choices.named_slots if fold(slot.code) == name)
        known = next((f"{clock(slot.start)}-{clock(slot.end)}" for slot in slots), "")
        text = choices.usual_answers.get(key, known) if given is None else given
        if name == _ALL:
            question = _("When do the classes of the grid start and end?")
        else:
            question = _("When does “%(label)s” start and end?") % {"label": _spelt(name)}
        time = None
        try:
            time = _read_times(text) if text else None
        except InputError as error:
            question = f"{question} ({error.cause})"
        answer = time and f"{clock(time[0])}-{clock(time[1])}"
        self.job.survey.questions[key] = Question(key, question, {}, answer, given is None)
        return time


def _read_times(text: str) -> tuple[int, int]:
    if match := RANGE.fullmatch(fold(text)):
        return read_range(*match.groups())
    cause = _("“%(text)s” is not a start and an end such as 08:00-09:40")
    raise InputError("", cause % {"text": text[:40]})


def _in_order(name: str) -> tuple[int, int, str]:
    """Morning, afternoon and night, in each language; then by number."""
    return "mtvane".find(name[0]), len(name), name

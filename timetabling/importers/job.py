"""The state that the steps of one import share."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _

from solver import InputError
from solver.model.problem import Room
from timetabling.importers.choices import Choices
from timetabling.importers.report import Question, Survey
from timetabling.notation.presets import PRESETS, sample, university

Progress = Callable[[int, int], None]
# Given a number of rooms and each class's number of meetings, it raises if they are too many.
SizeCheck = Callable[[int, Sequence[int]], None]
_PROGRESS_STEP = 2000
# The term that was picked from the last file is the wrong one in the next.
_NEVER_USUAL = frozenset({"term"})


class Job:
    def __init__(
        self, choices: Choices, progress: Progress | None, fits: SizeCheck | None = None
    ) -> None:
        self.choices = choices
        self.survey = Survey()
        # The values of `INSTANCE_FIELDS` that a sheet or a person gave.
        self.options: dict[str, Any] = {}
        # The rooms at the edges of drawn grids, with or without a class in them.
        self.drawn_rooms: list[Room] = []
        # The least that the rows read so far will make: a class meets once on each of its days.
        self.rooms_read = 0
        self.days_read: dict[str, set[int]] = defaultdict(set)
        self.total = 0
        self._done = 0
        self._progress = progress
        self._fits = fits

    def advance(self) -> None:
        """A row has been read."""
        self._done += 1
        self.stop_if_too_large(self._done, map(len, self.days_read.values()))
        if self._progress and (self._done % _PROGRESS_STEP == 0 or self._done == self.total):
            self._progress(self._done, self.total)

    def stop_if_too_large(self, done: int, meetings: Iterable[int]) -> None:
        """It looks only now and then, so a short file is read whole and told its full count."""
        if self._fits and done % _PROGRESS_STEP == 0:
            try:
                self._fits(self.rooms_read, list(meetings))
            except InputError as error:
                raise InputError("", error.cause + " " + _("The rest was not read.")) from None

    def need_slots(self) -> None:
        """For a sheet of SIGAA codes, in a term that has no slots of its own."""
        if not self.choices.named_slots:
            question = _("The times are SIGAA codes. Which table of slots do they follow?")
            tables = {name: f"{university(name)} ({sample(name)})" for name in PRESETS}
            answer = self.ask("slots", question, tables, None)
            self.choices = replace(self.choices, named_slots=PRESETS[answer])

    def ask(
        self,
        key: str,
        text: str,
        options: Mapping[str, str],
        assume: str | None,
        rows: Sequence[Sequence[str]] = (),
    ) -> str:
        """The person's answer, or else `assume`. With neither, the import stops here."""
        if asked := self.survey.questions.get(key):
            assume = asked.answer
        elif self.choices.usual_answers.get(key) in options and key not in _NEVER_USUAL:
            assume = self.choices.usual_answers[key]
        given = self.choices.answers.get(key)
        answer = assume if given is None else given if given in options else None
        self.survey.questions[key] = Question(key, text, options, answer, given is None, rows)
        if answer is None:
            cause = _("%(question)s Choose one of: %(options)s.")
            raise InputError("", cause % {"question": text, "options": ", ".join(options)})
        return answer

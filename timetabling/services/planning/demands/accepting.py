"""Taking answers into the term, and keeping them there through later imports."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import asdict
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from solver import InputError
from solver.io.formats import Json
from solver.model import joints, splits
from solver.model.problem import Class
from timetabling.models import Acceptance, Action, Change, Term
from timetabling.services.base.access import Access
from timetabling.services.catalog import classes
from timetabling.services.history import edits
from timetabling.services.planning.demands import answers, rounds
from timetabling.services.planning.demands.answers import Answer, Taught
from timetabling.services.planning.demands.rounds import Respondent


def _changes(respondent: Respondent) -> Iterator[tuple[Taught, Json]]:
    for taught, answer in respondent.classes:
        if answer and (changes := taught.changes(answer)):
            yield taught, changes


def disagreements(respondents: Iterable[Respondent]) -> dict[int, str]:
    """By the key of each whose answer cannot be accepted together with another's, why."""
    asked: dict[tuple[str, str], list[tuple[Respondent, Any]]] = defaultdict(list)
    for each in respondents:
        for taught, changes in _changes(each):
            for name, value in changes.items():
                asked[taught.klass.id, name].append((each, value))
    text = _("%(one)s and %(other)s disagree about %(class)s. Accept one answer at a time.")
    found = {}
    for (code, _name), sides in asked.items():
        for one, value in sides:
            if other := next((who for who, theirs in sides if theirs != value), None):
                found[one.pk] = text % {"one": one.teacher, "other": other.teacher, "class": code}
    return found


@transaction.atomic
def accept(access: Access, term: Term, revisions: Mapping[int, int]) -> Change | None:
    """One change for all. `revisions` are those that were read, by their questionnaires' keys."""
    roll = rounds.locked(access, term)
    chosen = [each for each in roll.respondents if any(x.pk in revisions for x in each.rows)]
    if not revisions or len(chosen) < len(revisions) or not all(x.row.answered for x in chosen):
        raise InputError("", _("Choose among the answers that have come in."))
    for each in chosen:
        if revisions.get(each.pk) != each.row.revision:
            cause = _("%(teacher)s has just answered again. Read the new answer first.")
            raise InputError("", cause % {"teacher": each.teacher})
    chosen = [each for each in chosen if not each.accepted]
    for cause in disagreements(chosen).values():
        raise InputError("", cause)

    changes: dict[str, Json] = defaultdict(dict)
    planned = {}
    for each in chosen:
        for taught, values in _changes(each):
            changes[taught.klass.id] |= values
            planned[taught.planned.id] = taught.planned
    action, subject = Action.ANSWERS_ACCEPTED, str(len(chosen))
    if len(chosen) == 1:
        action, subject = Action.ANSWER_ACCEPTED, chosen[0].teacher.name
    with edits.edit(access, term, action, subject) as edit:
        rows = {row.code: row for row in term.classes.all()}
        new = (joints.off_the_grid(answers.granted(x, changes)) for x in planned.values())
        classes.store(edit, term, [(rows[klass.id], klass) for klass in new])
        edit.save(row for each in chosen for row in _acceptances(term, each, changes))
    return edit.change


def _acceptances(
    term: Term, respondent: Respondent, changes: Mapping[str, Json]
) -> Iterator[Acceptance]:
    agreed = []
    for taught, answer in respondent.classes:
        if answer:
            now = taught.values | changes.get(taught.klass.id, {})
            values = {name: value for name, value in now.items() if answer.values[name] == value}
            agreed.append(asdict(Answer(key=taught.key, code=taught.klass.id, values=values)))
    for row in respondent.pending:
        yield Acceptance(term=term, questionnaire=row.pk, revision=row.revision, answers=agreed)


class Accepted:
    """What an import must leave as the teachers said. `keys` are the term's classes' by id."""

    def __init__(self, term: Term, keys: Mapping[str, int]) -> None:
        rows = Acceptance.objects.of(term.unit).filter(term=term)
        stored = rows.values_list("answers", flat=True)
        self._answers = answers.Answers(
            (each for some in stored for each in some), {*keys.values()}
        )
        self._keys = keys

    def _values(self, klass: Class) -> Json:
        answer = self._answers.find(self._keys.get(klass.id, 0), klass.id)
        return answer.values if answer else {}

    def left_open(self, stored: Class | None, stated: frozenset[str]) -> frozenset[str]:
        """Of what a file states, all but the fields in which the class is still as answered."""
        if stored is None or not (values := self._values(stored)):
            return stated
        now = Taught(0, splits.whole(stored), stored).values
        kept = {name for name, value in values.items() if now[name] == value}
        return stated - kept - ({"all_lessons"} if "lessons" in kept else set())

    def over(self, read: Class) -> Class:
        """A file's class that the term lacks, with what was accepted before it was deleted."""
        if values := self._values(read):
            with suppress(InputError):
                fitted = Taught(0, splits.whole(read), read).fitted(values)
                return answers.granted(read, {read.id: fitted})
        return read

"""A teacher's side of a round: what the form starts with, and storing the answer."""

from collections.abc import Mapping
from dataclasses import asdict
from datetime import date
from typing import NamedTuple

from django.db import transaction
from django.db.models import QuerySet
from django.http import Http404
from django.utils import timezone
from django.utils.translation import gettext as _

from solver import InputError
from solver.io.formats import Json
from timetabling.models import Questionnaire, Term
from timetabling.notation.cells import fold
from timetabling.services.history import edits
from timetabling.services.people import private_links
from timetabling.services.planning.demands.answers import Answer, Staffing, Taught
from timetabling.services.planning.demands.rounds import Respondent, Roll


class Start(NamedTuple):
    """What a class's form is filled with. `source` is the earlier term that some of it is from."""

    values: Json
    remark: str = ""
    source: Term | None = None


def _reachable() -> QuerySet[Questionnaire]:
    rows = Questionnaire.unscoped.filter(round__term__deleted=False)
    return rows.select_related("round__term__unit")


def row_behind(token: str) -> Questionnaire:
    """Raises 404."""
    return private_links.find(_reachable(), token)


def asked(row: Questionnaire) -> tuple[Roll, Respondent]:
    roll = Roll(row.round)
    if (found := roll.find(row.pk)) is None:
        raise Http404
    return roll, found


def starts(roll: Roll, respondent: Respondent) -> dict[int, Start]:
    """By each class's key: the teacher's own answer, or else the class with last term's demands."""
    found = {
        taught.key: Start(taught.values | taught.changes(answer), answer.remark)
        for taught, answer in respondent.classes
        if answer
    }
    fresh = [taught for taught, answer in respondent.classes if answer is None]
    last = _last_term(roll.round.term) if fresh else None
    earlier = Staffing(last, roll.staffing.directory) if last else None
    for taught in fresh:
        twin = earlier and _twin(taught, earlier, respondent.teacher.pk)
        values = taught.values | (taught.fitted(_carried(taught, twin)) if twin else {})
        found[taught.key] = Start(values, source=last if values != taught.values else None)
    return found


def _last_term(term: Term) -> Term | None:
    """By first day if both have one, and otherwise as they were added."""
    others = Term.objects.of(term.unit).filter(deleted=False, classes__isnull=False).distinct()

    def is_earlier(other: Term) -> bool:
        return other.start < term.start if other.start and term.start else other.pk < term.pk

    earlier = filter(is_earlier, others.select_related("unit"))
    return max(earlier, key=lambda other: (other.start or date.min, other.pk), default=None)


def _twin(taught: Taught, earlier: Staffing, teacher: int) -> Taught | None:
    """The class of that id, or else the teacher's own of that name."""
    code, name = fold(taught.klass.id), fold(taught.klass.name)
    same = [each for each in earlier.classes if fold(each.klass.id) == code]
    same += [each for each in earlier.of(teacher) if name and fold(each.klass.name) == name]
    return same[0] if same else None


def _carried(taught: Taught, twin: Taught) -> Json:
    """Last term's values, where this term says nothing: none, or a lab for every meeting."""
    unsaid = {name for name, value in taught.values.items() if not value} - {"lessons"}
    if taught.klass.lessons == len(taught.klass.meetings) and (
        twin.klass.lessons < len(twin.klass.meetings)
    ):
        unsaid.add("lessons")
    return {name: twin.values[name] for name in unsaid}


@transaction.atomic
def store(token: str, given: Mapping[int, tuple[Json, str]]) -> None:
    """Store each class's plain values and remark, by its key. The term itself does not change."""
    edits.lock(row_behind(token).round.term.unit)
    _roll, respondent = asked(row_behind(token))
    if not respondent.is_open:
        raise InputError("", _("The deadline has passed. Ask the coordinator to let you in."))
    given_now = [
        _answer(taught, earlier, *given[taught.key]) if taught.key in given else earlier
        for taught, earlier in respondent.classes
    ]
    row = respondent.row
    stored = [asdict(answer) for answer in given_now if answer]
    # Sending the same again must not call for a second acceptance.
    if stored != row.answers or not row.answered:
        row.answers, row.answered = stored, timezone.now()
        row.revision += 1
        row.save(update_fields=["answers", "answered", "revision"])


def _answer(taught: Taught, earlier: Answer | None, values: Json, remark: str) -> Answer:
    """What was asked before is still asked once the class has it, in case that is undone."""
    still = [x for x in earlier.asked if earlier.values[x] == values[x]] if earlier else []
    changed = [name for name, now in taught.values.items() if values[name] != now or name in still]
    return Answer(key=taught.key, code=taught.klass.id, values=values, asked=changed, remark=remark)

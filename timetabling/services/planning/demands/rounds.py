"""Opening a term's round, and the links and messages that its teachers get."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from solver import InputError
from timetabling.models import (
    Acceptance,
    Action,
    Message,
    Questionnaire,
    Role,
    Round,
    Teacher,
    Term,
)
from timetabling.services.availability import term_calendar
from timetabling.services.base import sizes
from timetabling.services.base.access import Access
from timetabling.services.history import audit, edits
from timetabling.services.people import mail, outbox, private_links
from timetabling.services.planning.demands.answers import Answer, Staffing, Taught

# So that a second click, or a colleague's, writes to nobody twice.
BETWEEN_REMINDERS = timedelta(hours=1)


@dataclass(frozen=True)
class Respondent:
    """A teacher in a round. One who was merged has several `rows`, and answers on the first."""

    teacher: Teacher
    rows: Sequence[Questionnaire]
    classes: list[tuple[Taught, Answer | None]]
    # Those of the rows whose answers have not been accepted.
    pending: Sequence[Questionnaire] = ()

    @property
    def row(self) -> Questionnaire:
        return self.rows[0]

    @property
    def pk(self) -> int:
        return self.row.pk

    @property
    def accepted(self) -> bool:
        return bool(self.row.answered) and not self.pending

    @property
    def state(self) -> str:
        if not self.row.answered:
            return "waiting"
        return "accepted" if self.accepted else "answered"

    @property
    def deadline(self) -> date:
        return max([self.row.round.deadline, *(row.until for row in self.rows if row.until)])

    @property
    def is_open(self) -> bool:
        return term_calendar.today(self.row.round.term) <= self.deadline

    @property
    def is_awaited(self) -> bool:
        return bool(not self.row.answered and self.classes and self.row.token and self.is_open)

    @property
    def link(self) -> str:
        return private_links.address("questionnaire", self.row)


class Roll:
    """Who is in a round, read in a fixed number of queries."""

    def __init__(self, row: Round) -> None:
        self.round = row
        # First, so that the directory has all of their teachers.
        self._rows = list(row.questionnaires.all())
        self.staffing = Staffing(row.term)

    @cached_property
    def respondents(self) -> list[Respondent]:
        """By name. One with no class left is kept only for an answer that was given."""
        everyone = map(self.of, self.staffing.directory.everyone())
        return [each for each in everyone if each and (each.classes or each.row.answered)]

    @property
    def newcomers(self) -> list[Teacher]:
        """Those who have classes and have not been asked."""
        teaching = self.staffing.by_teacher.keys() - self._by_teacher.keys()
        return [each for each in self.staffing.directory.everyone() if each.pk in teaching]

    def of(self, teacher: Teacher) -> Respondent | None:
        if not (rows := self._by_teacher.get(teacher.pk)):
            return None
        pending = [x for x in rows if x.answered and (x.pk, x.revision) not in self._accepted]
        # Accepting what came under one name must not set again what was accepted under another.
        stored = (
            answer | {"asked": []} if pending and row not in pending else answer
            for row in reversed(rows)
            for answer in row.answers
        )
        return Respondent(teacher, rows, self.staffing.paired(teacher.pk, stored), pending)

    def find(self, key: int) -> Respondent | None:
        """By the key of any of the teacher's questionnaires."""
        row = next((each for each in self._rows if each.pk == key), None)
        return self.of(self.staffing.directory.person(row.teacher_id)) if row else None

    @cached_property
    def _accepted(self) -> set[tuple[int, int]]:
        rows = Acceptance.objects.of(self.round.term.unit).filter(term=self.round.term)
        return set(rows.values_list("questionnaire", "revision"))

    @cached_property
    def _by_teacher(self) -> dict[int, list[Questionnaire]]:
        """The latest answer first, and otherwise a link that works."""
        found: dict[int, list[Questionnaire]] = {}
        never = self.round.created
        for row in sorted(self._rows, key=lambda x: (x.answered or never, bool(x.token)))[::-1]:
            found.setdefault(self.staffing.directory.person(row.teacher_id).pk, []).append(row)
        return found


def of_term(term: Term) -> Round | None:
    if row := Round.objects.of(term.unit).filter(term=term).first():
        row.term = term
    return row


def _lock(access: Access) -> None:
    access.require(Role.COORDINATOR)
    edits.lock(access.unit)


def locked(access: Access, term: Term) -> Roll:
    """The round as it stays until the caller's transaction ends."""
    _lock(access)
    if (row := of_term(term)) is None:
        raise InputError("", _("This term has no round. Open one first."))
    return Roll(row)


def _respondent(access: Access, term: Term, key: int) -> Respondent:
    if found := locked(access, term).find(key):
        return found
    raise InputError("", _("That teacher is no longer in the round."))


def _check_coming(term: Term, place: str, day: date) -> None:
    sizes.check_year(day, place)
    if day < term_calendar.today(term):
        raise InputError(place, _("That date has passed."))


@transaction.atomic
def save(access: Access, term: Term, deadline: date, note: str = "") -> Round:
    """Open the round, which writes to every teacher, or change it, which writes to nobody.

    A deadline that has passed closes a round that is open.
    """
    _lock(access)
    sizes.TEXT.check(len(note), place="note")
    sizes.check_year(deadline, "deadline")
    if row := of_term(term):
        row.deadline, row.note = deadline, note
        row.save()
        audit.record(access, Action.ROUND_CHANGED, term.name)
        return row
    _check_coming(term, "deadline", deadline)
    row = Round.unscoped.create(term=term, deadline=deadline, note=note)
    if not _invite(access, Roll(row)):
        raise InputError("", _("No class of this term has a teacher, so there is nobody to ask."))
    audit.record(access, Action.ROUND_OPENED, term.name)
    return row


@transaction.atomic
def invite_newcomers(access: Access, term: Term) -> list[Message]:
    roll = locked(access, term)
    if roll.round.deadline < term_calendar.today(term):
        raise InputError("", _("The deadline has passed. Put it off first."))
    return _invite(access, roll)


def _invite(access: Access, roll: Roll) -> list[Message]:
    teachers = roll.newcomers
    rows = [Questionnaire(round=roll.round, teacher=teacher) for teacher in teachers]
    Questionnaire.unscoped.bulk_create(rows)
    asked = [
        Respondent(teacher, [row], roll.staffing.paired(teacher.pk, ()))
        for teacher, row in zip(teachers, rows, strict=True)
    ]
    return _write(access, roll.round.term, asked)


@transaction.atomic
def remind(access: Access, term: Term) -> list[Message]:
    """Write to those who can still answer and have not."""
    roll, now = locked(access, term), timezone.now()
    awaited = (each for each in roll.respondents if each.is_awaited)
    due = [x for x in awaited if not x.row.reminded or now - x.row.reminded >= BETWEEN_REMINDERS]
    for some in edits.batches([each.pk for each in due]):
        roll.round.questionnaires.filter(pk__in=some).update(reminded=now)
    return _write(access, term, due, reminder=True)


@transaction.atomic
def let_in(access: Access, term: Term, key: int, until: date) -> list[Message]:
    """Give one teacher a deadline of their own, and tell them."""
    found = _respondent(access, term, key)
    _check_coming(term, "until", until)
    for row in found.rows:
        row.until = until
        row.save(update_fields=["until"])
    audit.record(access, Action.ROUND_REOPENED, found.teacher.name)
    return _write(access, term, [found] if found.row.token else [])


@transaction.atomic
def renew_link(access: Access, term: Term, key: int) -> list[Message]:
    """The teacher is sent a new link, and earlier ones stop working."""
    found = _respondent(access, term, key)
    if not found.is_open:
        raise InputError("", _("The deadline has passed. Put it off first."))
    _revoke(access, found)
    private_links.renew(found.row)
    audit.record(access, Action.ROUND_LINK_RENEWED, found.teacher.name)
    return _write(access, term, [found])


@transaction.atomic
def revoke_link(access: Access, term: Term, key: int) -> None:
    found = _respondent(access, term, key)
    _revoke(access, found)
    audit.record(access, Action.ROUND_LINK_REVOKED, found.teacher.name)


def _revoke(access: Access, found: Respondent) -> None:
    for row in found.rows:
        private_links.revoke(row)
        outbox.erase(access.unit, topic=row.topic)


@transaction.atomic
def delete(access: Access, term: Term) -> None:
    """With its links, answers and messages. What was accepted stays."""
    _lock(access)
    if row := of_term(term):
        outbox.erase(access.unit, topic=row.topic)
        row.delete()
        audit.record(access, Action.ROUND_DELETED, term.name)


def _write(
    access: Access, term: Term, asked: Sequence[Respondent], *, reminder: bool = False
) -> list[Message]:
    """Each message says it all, so it takes the place of those that never went out."""
    unsent = outbox.of_unit(term.unit).filter(state__in=outbox.UNSENT)
    topics = {row.topic for each in asked for row in each.rows}
    stale = [key for key, topic in unsent.values_list("pk", "topic") if topic in topics]
    for some in edits.batches(stale):
        unsent.filter(pk__in=some).delete()
    subject = _("%(unit)s: which labs do your classes need in %(term)s?")
    if reminder:
        subject = _("Reminder from %(unit)s: which labs do your classes need in %(term)s?")
    messages = [
        outbox.compose(
            to=each.teacher.email,
            name=each.teacher.name,
            subject=subject % {"unit": term.unit.name, "term": term.name},
            template="demands/invitation.txt",
            context={"asked": each, "term": term, "reminder": reminder},
            link=each.link,
            topic=each.row.topic,
        )
        for each in asked
    ]
    for message in messages:
        message.reply_to = mail.reply_address(access.user)
    return outbox.post(term.unit, messages)

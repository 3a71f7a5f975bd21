"""What a date change may not do."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from django.utils.translation import gettext as _

from solver import InputError
from solver.model import rules
from solver.model.checks import period_fault
from solver.model.times import Period
from timetabling.models import DateChange, Term
from timetabling.notation import date_words
from timetabling.services.publishing import agenda
from timetabling.services.publishing.occurrences import Occurrence
from timetabling.services.publishing.vacancies import Vacancies

# In days. Further than this is a mistyped year.
FURTHEST_SHIFT = 180
LONGEST_NOTE = 500
NAMED = 5

# A published lesson on one date, wherever it has been put: its meeting and the plan's date.
Identity = tuple[int, date]


def identity(lesson: Occurrence) -> Identity:
    assert lesson.lesson and lesson.planned
    return lesson.lesson.key, lesson.planned.date


def check_form(change: DateChange) -> None:
    if change.last is not None and change.last < change.first:
        raise InputError("to", _("The last day comes before the first."))
    if abs(change.shift) > FURTHEST_SHIFT:
        cause = _("A lesson can move by %(most)d days at most.")
        raise InputError("date", cause % {"most": FURTHEST_SHIFT})
    check_note(change.note)
    if (change.start is None) != (change.end is None):
        raise InputError("end", _("Give both the start and the end, or neither."))
    if change.start is not None and change.end is not None:
        check_hours(change.start, change.end)


def check_note(note: str) -> None:
    if len(note) > LONGEST_NOTE:
        cause = _("A note has %(most)d characters at most.")
        raise InputError("note", cause % {"most": LONGEST_NOTE})


def check_hours(start: int, end: int) -> None:
    if cause := period_fault(Period(0, start, end)):
        raise InputError("end", cause)


def refusals(term: Term, lessons: Sequence[Occurrence], *, overrule: bool) -> dict[Occurrence, str]:
    """Why each of the lessons that cannot have its new place cannot. They all move at once."""
    leaving = set(map(identity, lessons))
    moving = [each for each in lessons if not each.cancelled]
    if not moving:
        return {}
    if any(each.wanted is None for each in moving):
        raise InputError("room", _("That lesson has no room in the weekly plan. Choose one."))
    rooms = agenda.rooms_now(term)
    borrowed = set(term.unit.borrowings.values_list("room", flat=True))
    dates = {each.date for each in moving}
    vacancies = Vacancies(term.unit, {each.wanted or 0 for each in moving}, dates)

    def leaves(other: Occurrence) -> bool:
        return other.term_key == term.pk and identity(other) in leaving

    classes = {each.lesson.class_key for each in moving if each.lesson}
    held = agenda.of_term(term, min(dates), max(dates), classes=classes)
    beside = defaultdict(list)
    for each in [*moving, *(x for x in held if x.room_key is not None and not leaves(x))]:
        beside[each.date].append(each)

    def faults(each: Occurrence) -> Iterator[str]:
        assert each.lesson and each.stretch and each.wanted
        room = rooms[each.wanted]
        for obstacle in vacancies.obstacles(each.wanted, each.when, leaves):
            yield f"{room.id}: {obstacle}"
        if not overrule and not _is_excused(each, room.id, borrowed=each.wanted in borrowed):
            problem = each.stretch.plan.problem
            for rule, asked, offered in rules.breaches(problem, each.lesson.klass, room):
                yield f"{room.id} {rule.objection(asked, offered)}"
        yield from _faults_of_time(each, beside[each.date])

    return {each: fault for each in moving if (fault := next(faults(each), None))}


def _is_excused(each: Occurrence, room: str, *, borrowed: bool) -> bool:
    """The lesson's weekly or trusted room need not suit it, unless a lender has made it unfit."""
    assert each.lesson and each.stretch and each.wanted
    plan = each.stretch.plan
    published = plan.rooms.get(each.wanted)
    if borrowed and published and plan.problem.suits(each.lesson.klass, published):
        return False
    trusted = plan.problem.trusted_room(each.lesson.meeting)
    return each.wanted == each.lesson.room_key or room == trusted


def _faults_of_time(each: Occurrence, beside: Sequence[Occurrence]) -> Iterator[str]:
    assert each.lesson
    retimed = each.when != each.planned
    if each.holiday:
        yield str(each.holiday)
    for other in beside:
        if other is each or other.lesson is None or not other.when.overlaps(each.when):
            continue
        if other.wanted == each.wanted:
            yield _("taken by %(name)s") % {"name": other.lesson.klass.id}
        elif (
            retimed
            and other.lesson.class_key == each.lesson.class_key
            and other.group == each.group
        ):
            yield _("the class already has a lesson then")


def as_error(refused: Mapping[Occurrence, str]) -> InputError:
    texts = [
        f"{date_words.span(each.date, each.date, each.start, each.end)} ({cause})"
        for each, cause in refused.items()
    ]
    named = "; ".join(texts[:NAMED] + ["…"] * (len(texts) > NAMED))
    return InputError("", _("That place cannot be had on: %(dates)s.") % {"dates": named})

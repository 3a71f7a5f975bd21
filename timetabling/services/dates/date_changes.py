"""Cancelling a published lesson, or giving it another room or time, on some of its dates."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from copy import copy
from datetime import date

from django.utils.translation import gettext as _

from solver import InputError
from timetabling.models import Action, Change, DateChange, Term
from timetabling.notation import date_words
from timetabling.notation.special_days import runs
from timetabling.services.availability import room_rights, term_calendar
from timetabling.services.base.access import Access
from timetabling.services.dates import change_checks
from timetabling.services.dates.change_checks import identity
from timetabling.services.history import edits
from timetabling.services.publishing import agenda, laying, plans
from timetabling.services.publishing.occurrences import Cause, Occurrence

ACTIONS = (
    Action.DATE_CANCELLED,
    Action.DATE_CHANGED,
    Action.DATE_RESTORED,
    Action.DATES_TAKEN,
    Action.OUTAGE_RELOCATED,
)
# What a change says of each date that it covers.
EFFECT = ("meeting", "cancelled", "room_id", "start", "end", "shift", "to_meeting", "note")


def make(
    access: Access,
    term: Term,
    change: DateChange,
    *,
    skip_taken: bool = False,
    overrule: bool = False,
) -> tuple[list[DateChange], Change | None]:
    """Store the change, cut around the dates that it leaves alone. Returns the pieces.

    With `skip_taken`, dates on which its place cannot be had stay as they are. With `overrule`,
    the room need not suit the class.
    """
    action = Action.DATE_CANCELLED if change.cancelled else Action.DATE_CHANGED
    with edits.edit(access, term, action, subject(term, change)) as edit:
        room_rights.lock(access.unit)
        if change.first != change.last and change.first < term_calendar.today(term):
            raise InputError("from", _("The past stays as it was. Start from today or later."))
        if change.cancelled:
            change.room_id = _room_of_a_spare(term, change)
        every = outcomes(term, [change])
        if _changes_nothing(term, change):
            raise InputError(
                "", _("Say what changes: the room, the time, or that it is cancelled.")
            )
        # A series is told by its weekday, so it starts on the first of its lessons.
        first = min(identity(each)[1] for each in every)
        if change.shift and first != change.first:
            raise _no_lesson(change.first, change.first)
        change.first = first
        wanted = _without_exceptions(term, every)
        refused = change_checks.refusals(term, wanted, overrule=overrule)
        kept = [each for each in wanted if each not in refused]
        if refused and not (skip_taken and kept):
            raise change_checks.as_error(refused)
        pieces = [change] if len(kept) == len(every) else in_runs(map(_alone, kept))
        store(edit, term, pieces)
    return pieces, edit.change


def make_together(edit: edits.Edit, term: Term, changes: Sequence[DateChange]) -> None:
    """All or none. One may take the place that another leaves."""
    room_rights.lock(term.unit)
    if refused := change_checks.refusals(term, outcomes(term, changes), overrule=False):
        raise change_checks.as_error(refused)
    store(edit, term, changes)


def store(edit: edits.Edit, term: Term, changes: Sequence[DateChange]) -> None:
    for change in changes:
        change.term = term
        change.user = edit.access.user
    # A relocation goes with its outage, and what was decided before it then counts again.
    by_hand = {(x.meeting, x.first, x.last) for x in changes if x.outage_id is None}
    earlier = term.date_changes.filter(meeting__in={meeting for meeting, *_dates in by_hand})
    edit.delete(x for x in earlier if (x.meeting, x.first, x.last) in by_hand)
    edit.save(changes)


def remove(access: Access, term: Term, change: DateChange) -> Change | None:
    """Its lessons go back to what the weekly plan, or an earlier change, says."""
    with edits.edit(access, term, Action.DATE_RESTORED, subject(term, change)) as edit:
        room_rights.lock(access.unit)
        today = term_calendar.today(term)
        dates = max(change.first, today), change.last or max(term.end or today, change.first)
        changed = {identity(x) for x in lessons_of(term, [change], *dates) if x.change == change}
        if change.first < today <= (change.last or date.max):
            # A series that has begun only ends: the past stays as it was.
            edit.save([_covering(change, change.first, today - date.resolution)])
        else:
            edit.delete(term.date_changes.filter(pk=change.pk))
        lessons = lessons_of(term, [change], *dates)
        if taken := [x for x in lessons if x.cause is Cause.TAKEN and identity(x) in changed]:
            cause = _("its usual room has been taken since")
            raise change_checks.as_error(dict.fromkeys(taken, cause))
    return edit.change


def outcomes(term: Term, changes: Iterable[DateChange]) -> list[Occurrence]:
    """Each lesson that the changes apply to, as it would then be."""
    stretches = plans.stretches([term])
    if not stretches:
        raise InputError("", _("Publish the timetable first: dates change what is published."))
    found = []
    for change in changes:
        change_checks.check_form(change)
        lessons = [
            laying.occurrence(stretch, lesson, day, change)
            for stretch in stretches
            for lesson, day in laying.applications(change, stretch)
        ]
        if not lessons:
            raise _no_lesson(change.first, change.last)
        found += lessons
    return found


def _changes_nothing(term: Term, change: DateChange) -> bool:
    """Saying the weekly plan again does something only where an earlier change said otherwise."""
    if change.cancelled or change.room_id or change.shift or change.start is not None:
        return False
    earlier = term.date_changes.filter(meeting=change.meeting, first__lte=change.last or date.max)
    return not earlier.exclude(last__lt=change.first).exists()


def _no_lesson(first: date, last: date | None) -> InputError:
    cause = _("The published timetable does not have that lesson then: %(dates)s.")
    return InputError("from", cause % {"dates": date_words.days(first, last)})


def _room_of_a_spare(term: Term, change: DateChange) -> int | None:
    """A meeting that is a lesson only by date changes stays one, cancelled, if it names a room."""
    lesson = lesson_of(plans.stretches([term]), change)
    if lesson is None or lesson.is_lesson:
        return None
    giving = term.date_changes.filter(meeting=change.meeting).exclude(room=None)
    return giving.values_list("room", flat=True).last()


def _without_exceptions(term: Term, lessons: list[Occurrence]) -> list[Occurrence]:
    """A new room for the rest of the term does not call off what was arranged for one date."""
    if len(lessons) == 1 or lessons[0].cancelled or lessons[0].change is None:
        return lessons
    arranged = {
        each.first
        for each in term.date_changes.filter(meeting=lessons[0].change.meeting, outage=None)
        if each.first == each.last and (each.cancelled or each.shift or each.start is not None)
    }
    return [x for x in lessons if x.planned and x.planned.date not in arranged] or lessons


def _alone(lesson: Occurrence) -> DateChange:
    assert lesson.change and lesson.planned
    return _covering(lesson.change, lesson.planned.date, lesson.planned.date)


def _covering(change: DateChange, first: date, last: date) -> DateChange:
    piece = copy(change)
    piece.first = first
    piece.last = last
    return piece


def in_runs(changes: Iterable[DateChange]) -> list[DateChange]:
    """Changes of one date each, with those that say the same week after week made one."""
    alike = defaultdict(list)
    for change in changes:
        alike[tuple(getattr(change, name) for name in EFFECT)].append(change)
    return [
        _covering(group[0], first, last)
        for group in alike.values()
        for first, last in runs((change.first for change in group), step=7)
    ]


def lesson_of(
    stretches: Sequence[plans.Stretch], change: DateChange
) -> plans.PlannedMeeting | None:
    """As the release of its first date has it, or else as the latest that has it at all."""
    then = [each for each in stretches if each.first <= change.first <= each.last]
    found = (each.plan.meetings.get(change.meeting) for each in [*then, *reversed(stretches)])
    return next(filter(None, found), None)


def subject(term: Term, change: DateChange) -> str:
    """History keeps this text for readers of any language, so its date is in figures."""
    lesson = lesson_of(plans.stretches([term]), change)
    dates = date_words.in_figures(change.first, change.last)
    return f"{lesson.klass.id} ({dates})" if lesson else dates


def lessons_of(
    term: Term, changes: Iterable[DateChange], first: date, last: date
) -> list[Occurrence]:
    """The agenda of the classes that the changes concern, with what has left those dates."""
    stretches = plans.stretches([term])
    lessons = filter(None, (lesson_of(stretches, change) for change in changes))
    classes = {lesson.class_key for lesson in lessons}
    return agenda.of_term(term, first, last, classes=classes, departed=True)

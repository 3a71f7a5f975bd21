"""What was read as written, but may not be what was meant."""

from collections.abc import Sequence

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from solver.model.occupancy import Occupancy
from solver.model.problem import Problem
from solver.model.solution import Lesson
from solver.model.times import day_name
from timetabling.importers.report import quoted
from timetabling.notation.cells import alphabetical, fold
from timetabling.notation.presets import NamedSlot, grid

_DAWN = 6 * 60
# With fewer meetings, a free weekday is no surprise.
_BUSY_WEEK = 15
_MOST_NAMED = 9


def of_sheets(problem: Problem, slots: Sequence[NamedSlot]) -> list[str]:
    doubts = [*_of_sizes(problem), *of_features(problem), *_of_clashes(problem)]
    if early := [c.id for c in problem.classes if any(m.start < _DAWN for m in c.meetings)]:
        doubt = _("These classes meet before 06:00; write PM if that is meant: %(classes)s.")
        doubts.append(doubt % {"classes": quoted(early)})
    days = [meeting.day for klass in problem.classes for meeting in klass.meetings]
    if len(days) >= _BUSY_WEEK and (free := sorted(set(range(5)) - set(days))):
        doubt = _("No class meets on %(days)s. Check that the days were read as you meant.")
        doubts.append(doubt % {"days": ", ".join(map(day_name, free))})
    if problem.slots != grid(slots):
        doubts.append(_("Some times are off the term's grid, so slots were split or added."))
    return doubts


def _of_sizes(problem: Problem) -> list[str]:
    unknown = [klass.id for klass in problem.classes if not klass.students]
    if not unknown:
        return []
    if len(unknown) == len(problem.classes):
        return [_("No class has a number of students. Sizes are unknown, so any room will fit.")]
    doubt = ngettext(
        "The size of %(count)d class is unknown, so any room will fit it: %(classes)s.",
        "The sizes of %(count)d classes are unknown, so any room will fit them: %(classes)s.",
        len(unknown),
    )
    return [doubt % {"count": len(unknown), "classes": quoted(unknown)}]


def of_features(problem: Problem) -> list[str]:
    features = {feature for room in problem.rooms for feature in room.features}
    spellings = {fold(feature): feature for feature in sorted(features)}
    lacking = sorted({need for klass in problem.classes for need in klass.needs} - features)
    doubt = _("The need “%(need)s” and the feature “%(feature)s” differ only in case or accents.")
    doubts = [
        doubt % {"need": need, "feature": spellings[fold(need)]}
        for need in lacking
        if fold(need) in spellings
    ]
    if problem.rooms and (absent := [need for need in lacking if fold(need) not in spellings]):
        doubts.append(_("No room has these features: %(features)s.") % {"features": quoted(absent)})
    return doubts


def _of_clashes(problem: Problem) -> list[str]:
    lessons = [
        Lesson(klass.id, index, meeting.was).on(meeting.was_turn)
        for klass in problem.classes
        for index, meeting in enumerate(klass.meetings)
        if meeting.was and not meeting.was_overflow
    ]
    occupancy = Occupancy(problem, lessons)
    # One pair for each room is enough, and keeps a sheet full of clashes quick.
    pairs: dict[str, tuple[Lesson, Lesson]] = {}
    for lesson in lessons:
        if lesson.room not in pairs and len(pairs) < _MOST_NAMED:
            rivals = (one for one in occupancy.rivals(lesson) if one.klass != lesson.klass)
            if rival := next(rivals, None):
                pairs[lesson.room] = lesson, rival
    if not pairs:
        return []
    rooms = sorted(pairs, key=alphabetical)
    one, other = pairs[rooms[0]]
    doubt = _(
        "These rooms hold two classes at once: %(rooms)s. The first has “%(one)s” and “%(other)s”."
    )
    return [doubt % {"rooms": quoted(rooms), "one": one.klass, "other": other.klass}]

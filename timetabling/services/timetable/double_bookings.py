"""Teachers who are due in two places at once, in words. No choice of rooms can mend that."""

from collections import defaultdict

from django.utils.translation import gettext as _

from solver.model.people import DoubleBooking, double_bookings
from solver.model.problem import Problem


def by_teacher(problem: Problem) -> dict[str, list[DoubleBooking]]:
    found = defaultdict(list)
    for booking in double_bookings(problem):
        found[booking.teacher].append(booking)
    return dict(found)


def tell(problem: Problem, booking: DoubleBooking) -> str:
    names = {
        "teacher": booking.teacher,
        "first": booking.other.klass,
        "second": booking.sitting.klass,
        "time": problem.meeting_of(booking.sitting),
    }
    return _("%(teacher)s has both %(first)s and %(second)s on %(time)s.") % names


def by_class(problem: Problem) -> dict[str, str]:
    """A few words for each class concerned."""
    text = _("%(teacher)s also has %(class)s at that time.")
    found: dict[str, str] = {}
    for teacher, sitting, other in double_bookings(problem):
        found.setdefault(sitting.klass, text % {"teacher": teacher, "class": other.klass})
        found.setdefault(other.klass, text % {"teacher": teacher, "class": sitting.klass})
    return found

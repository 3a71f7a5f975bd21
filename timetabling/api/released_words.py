"""The history's lines in the words of the first release.

Pages have since given some fields other names. A line has no key but its `field`, so programs
match on that text, and the API keeps it.
"""

import re

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from timetabling.services.catalog.changelog import Line, WordedChange

_MONTH = re.compile(r"(?<=\d de )\w+(?= de \d)")


def _line(line: Line) -> Line:
    if line.field in (_("First day"), _("Last day"), _("Holidays")):
        before, after = (
            _MONTH.sub(lambda month: month[0].title(), text) for text in (line.before, line.after)
        )
        return line._replace(before=before, after=after)
    former = {
        _("Assigned room"): pgettext("history in the API, never reworded", "Lessons"),
        _("Lessons"): pgettext("history in the API, never reworded", "Meetings that need a lab"),
        _("Needs"): pgettext("history in the API, never reworded", "Needs"),
        _("Seats"): pgettext("history in the API, never reworded", "Seats"),
    }
    return line._replace(field=former.get(line.field, line.field))


def as_released(entry: WordedChange) -> WordedChange:
    return entry._replace(lines=entry.lines and [_line(line) for line in entry.lines])

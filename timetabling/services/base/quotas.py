"""How much of a shared server one unit may take."""

from typing import NamedTuple

from django.conf import settings
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from solver import InputError
from timetabling.models import Meeting, Run, Term, Unit
from timetabling.services.base import rates


class Limits(NamedTuple):
    """0 is no limit. `running` and `waiting` count the runs of each lane apart."""

    running: int
    waiting: int
    seconds: int
    meetings: int
    requests: int
    threads: int


class BusyError(InputError):
    """A refusal that time will lift."""

    def __init__(self, cause: str, seconds: int) -> None:
        super().__init__("", cause)
        self.seconds = seconds


def of(unit: Unit) -> Limits:
    return Limits(**settings.UNIT_LIMITS | unit.limits)


def check_run(unit: Unit, run: Run) -> None:
    most = of(unit)
    if 0 < most.seconds < run.options.get("time_limit", 0):
        cause = _(
            "This unit's runs may take up to %(most)d seconds. Choose a shorter time limit, "
            "or ask whoever runs Ensala for more."
        )
        raise InputError("", cause % {"most": most.seconds})
    if run.lane != Run.Lane.FILES:
        check_size(unit, run.term)
    waiting = Run.objects.of(unit).filter(status=Run.Status.QUEUED, lane=run.lane)
    if most.waiting and waiting.count() >= most.waiting:
        cause = ngettext(
            "This unit already has %(most)d run waiting. Stop it, or try again when it has begun.",
            "This unit already has %(most)d runs waiting. Stop one, or try again when one has "
            "begun.",
            most.waiting,
        )
        raise BusyError(cause % {"most": most.waiting}, rates.MINUTE)


def check_size(unit: Unit, term: Term) -> None:
    if of(unit).meetings:
        check_meetings(unit, Meeting.objects.of(unit).filter(klass__term=term).count())


def check_meetings(unit: Unit, count: int) -> None:
    if 0 < (most := of(unit).meetings) < count:
        cause = _(
            "A term of this unit may have up to %(most)d meetings, and this makes %(count)d. "
            "Leave some classes out, or ask whoever runs Ensala for more."
        )
        raise InputError("", cause % {"most": most, "count": count})


def count_request(unit: Unit) -> None:
    """Call it for members only, so that no outsider can use up a unit's share."""
    most = of(unit).requests
    if wait := rates.count(f"requests:{unit.pk}", most, rates.MINUTE):
        cause = _(
            "This unit has reached its limit of %(most)d requests a minute, so this one was not "
            "carried out. Try again in a minute."
        )
        raise BusyError(cause % {"most": most}, wait)


def count_visit(address: str) -> None:
    """Public pages count against the visitor's address, and against no unit."""
    if wait := rates.count(f"visits:{address}", settings.PUBLIC_REQUESTS, rates.MINUTE):
        cause = _("Too many pages were asked for from your network. Try again in a minute.")
        raise BusyError(cause, wait)

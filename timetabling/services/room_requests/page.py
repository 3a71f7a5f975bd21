"""The unit's request page: whether it is open, and for which dates."""

from dataclasses import dataclass
from datetime import date, timedelta

from django.db import transaction
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from solver import InputError
from timetabling.models import Action, RequestPage, Role, Term, Unit
from timetabling.services.availability import term_calendar
from timetabling.services.base.access import Access
from timetabling.services.dates.free_rooms import Need
from timetabling.services.history import audit, edits
from timetabling.services.people import private_links

LONGEST_NOTE = 1000
FARTHEST = 730
MOST_DATES = 60


@dataclass(frozen=True, kw_only=True)
class Settings:
    open: bool
    notice_days: int
    horizon_days: int
    note: str = ""


def of_unit(unit: Unit) -> RequestPage:
    """Unsaved, closed and without an address, until the unit has set it up."""
    return RequestPage.objects.of(unit).first() or RequestPage(unit=unit, token=None)


def address(page: RequestPage) -> str:
    return private_links.address("ask-for-a-room", page)


@transaction.atomic
def save(access: Access, settings: Settings) -> RequestPage:
    access.require(Role.ADMINISTRATOR)
    if settings.horizon_days < settings.notice_days:
        raise InputError("horizon_days", _("This cannot be less than the days of notice."))
    edits.lock(access.unit)
    was_open = of_unit(access.unit).open
    values = vars(settings) | {"language": get_language()}
    page, _made = RequestPage.unscoped.update_or_create(unit=access.unit, defaults=values)
    if page.open != was_open:
        audit.record(access, Action.REQUESTS_OPENED if page.open else Action.REQUESTS_CLOSED)
    return page


@transaction.atomic
def renew_link(access: Access) -> None:
    access.require(Role.ADMINISTRATOR)
    if (page := of_unit(access.unit)).pk:
        private_links.renew(page)
        audit.record(access, Action.REQUESTS_READDRESSED)


def term_on(unit: Unit, day: date | None = None) -> Term | None:
    """The one whose calendar counts on that date: the longest that runs, or else the newest."""
    day = day or timezone.now().date()
    terms = list(Term.objects.of(unit).filter(deleted=False).order_by("-pk"))
    lengths = {x: x.end - x.start for x in terms if x.start and x.end and x.start <= day <= x.end}
    return max(lengths, key=lengths.__getitem__) if lengths else next(iter(terms), None)


def today(unit: Unit) -> date:
    term = term_on(unit)
    return term_calendar.today(term) if term else timezone.now().date()


def window(page: RequestPage) -> tuple[date, date]:
    """The first and the last date that can be asked for today."""
    now = today(page.unit)
    return now + timedelta(page.notice_days), now + timedelta(page.horizon_days)


def check(page: RequestPage, need: Need) -> None:
    if not page.open:
        raise InputError("", _("This unit is not taking requests for rooms now."))
    first, last = window(page)
    if min(need.dates) < first:
        cause = _("The earliest date that you can ask for is %(date)s.")
        raise InputError("date", cause % {"date": date_format(first)})
    if max(need.dates) > last:
        cause = _("The latest date that you can ask for is %(date)s.")
        raise InputError(
            "until" if min(need.dates) <= last else "date", cause % {"date": date_format(last)}
        )
    if len(need.dates) > MOST_DATES:
        raise InputError("until", _("Give at most %(most)d dates.") % {"most": MOST_DATES})

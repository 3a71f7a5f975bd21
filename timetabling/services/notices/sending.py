"""One message for each person, previewed and then sent as it was previewed."""

import hashlib
import json
from dataclasses import dataclass, field
from functools import cached_property

from django.db import transaction
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _

from solver import InputError
from timetabling.models import (
    Action,
    Announcement,
    Message,
    Release,
    Role,
    RoomRequest,
    Teacher,
    Term,
    Unit,
)
from timetabling.notation.cells import alphabetical
from timetabling.services.availability import term_calendar
from timetabling.services.base import site
from timetabling.services.base.access import Access
from timetabling.services.catalog import rooms
from timetabling.services.catalog.teachers import Directory
from timetabling.services.dates import names
from timetabling.services.history import audit, edits
from timetabling.services.notices import dated, requesters, weekly
from timetabling.services.people import mail, outbox
from timetabling.services.publishing import editions, releases
from timetabling.services.publishing.occurrences import Occurrence


@dataclass
class _Notice:
    """A person's changes. One who teaches and has also asked for a room is one person."""

    teacher: Teacher | None = None
    share: weekly.Share = field(default_factory=weekly.Share)
    # Nobody has been told of this term yet, so the share is a timetable and not a change.
    first: bool = False
    dates: list[Occurrence] = field(default_factory=list)
    requests: list[requesters.News] = field(default_factory=list)


@dataclass(frozen=True, kw_only=True)
class Preview:
    """Who has news, and what people will have been told once it is sent."""

    term: Term
    release: Release | None
    notices: list[_Notice]
    marks: dated.Marks
    requests: list[requesters.News]

    @cached_property
    def messages(self) -> list[Message]:
        return _worded(self.term, self.release, self.notices)

    @property
    def digest(self) -> str:
        said = [(each.to, each.subject, each.body) for each in self.messages]
        return hashlib.sha256(
            json.dumps([self.release and self.release.pk, said]).encode()
        ).hexdigest()


def has_addresses(unit: Unit) -> bool:
    """A unit that has none is not reminded of notices."""
    people = (Teacher.objects.of(unit), RoomRequest.objects.of(unit))
    return any(each.exclude(email="").exists() for each in people)


def preview(term: Term) -> Preview:
    """It changes nothing."""
    last = Announcement.objects.of(term.unit).filter(term=term).first() or Announcement(term=term)
    found = releases.of_term(term)
    release = found.first()
    directory = Directory(term.unit)
    notices: dict[Teacher, _Notice] = {}
    if release and release.pk != last.release_id:
        told = found.filter(pk=last.release_id or 0).first()
        old = editions.released(told).timetable if told else None
        shares = weekly.shares(old, editions.released(release).timetable, directory)
        notices = {who: _Notice(who, share, first=not told) for who, share in shares.items()}
    marks = _add_dates(term, last.dates, directory, notices)
    asked = requesters.by_address(term.unit)
    news = [each for some in asked.values() for each in some]
    for who, notice in notices.items():
        notice.requests = asked.pop(who.email.lower(), [])
    everyone = [notices[who] for who in sorted(notices, key=lambda x: (alphabetical(x.name), x.pk))]
    everyone += [_Notice(requests=some) for some in asked.values()]
    return Preview(term=term, release=release, notices=everyone, marks=marks, requests=news)


def _add_dates(
    term: Term, told: dated.Marks, directory: Directory, notices: dict[Teacher, _Notice]
) -> dated.Marks:
    marks = {}
    for each in dated.occurrences(term, term_calendar.today(term), told):
        name, mark = dated.name(each), dated.mark(each)
        if mark:
            marks[name] = mark
        elif name not in told:
            continue
        people = [each.booking.responsible] if each.booking else each.klass.teachers
        ids = {part.id for part in weekly.parts(each.klass)} if each.lesson else set()
        for who in directory.of(people):
            newcomer = who in notices and not ids.isdisjoint(notices[who].share.taken_on)
            if mark != (None if newcomer else told.get(name)):
                notices.setdefault(who, _Notice(who)).dates.append(each)
    return marks


def _worded(term: Term, release: Release | None, notices: list[_Notice]) -> list[Message]:
    if not notices:
        return []
    known = {room.pk: room.code for room in rooms.usable(term.unit)} | names.room_ids(term)
    token = releases.token_of(term)
    public = site.url(reverse("public", args=[token])) if token else ""

    def message(notice: _Notice) -> Message:
        context = {
            "term": term,
            "release": release,
            "notice": notice,
            "lines": dated.lines(notice.dates, known),
        }
        if who := notice.teacher:
            subject = _("Your rooms in %(term)s (%(unit)s)") % {"term": term, "unit": term.unit}
            return outbox.compose(
                to=who.email,
                name=who.name,
                subject=subject,
                template="notices/teacher.txt",
                context=context,
                link=public,
                topic=who.topic,
            )
        request = notice.requests[0].now.request
        with translation.override(request.language):
            return outbox.compose(
                to=request.email,
                name=request.name,
                subject=_("Your booking in %(unit)s has changed") % {"unit": term.unit},
                template="notices/_requests.txt",
                context=context,
                link=notice.requests[0].link,
                topic=request.topic,
            )

    return list(map(message, notices))


@transaction.atomic
def send(access: Access, term: Term, digest: str, *, quietly: bool = False) -> list[Message]:
    """`digest` is the preview's. `quietly` counts everyone as told, and writes to nobody."""
    access.require(Role.COORDINATOR)
    edits.lock(access.unit)
    now = preview(term)
    if digest != now.digest:
        cause = _("Nothing was sent, because the notices have changed. Review them again.")
        raise InputError("", cause)
    told = {"release": now.release, "dates": now.marks}
    Announcement.unscoped.update_or_create(term=term, defaults=told)
    for news in now.requests:
        news.now.request.told = news.now.places
    RoomRequest.unscoped.bulk_update([x.now.request for x in now.requests], ["told"], 200)
    for notice, message in zip(now.notices, now.messages, strict=True):
        # Anyone can ask for a room, and must not learn a coordinator's address by it.
        if notice.teacher:
            message.reply_to = mail.reply_address(access.user)
    if now.messages:
        action = Action.NOTICES_SKIPPED if quietly else Action.NOTICES_SENT
        audit.record(access, action, f"{term} ({len(now.messages)})")
    return [] if quietly else outbox.post(access.unit, now.messages)

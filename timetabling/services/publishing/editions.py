"""An edition is a timetable with the name that it goes out under: the draft's or a release's."""

import hashlib
import json
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from functools import cached_property, lru_cache
from uuid import UUID
from zoneinfo import ZoneInfo

from django.utils import formats, timezone
from django.utils.translation import gettext as _

from solver.io.formats import Json, read_instance, write_instance
from solver.model.holders import revised
from solver.model.problem import Class, Problem
from solver.model.times import Taken
from timetabling.models import Run, Term
from timetabling.models.releases import Release
from timetabling.notation.presets import NamedSlot
from timetabling.notation.special_days import SpecialDay
from timetabling.services.availability import term_calendar
from timetabling.services.base.transactions import one_instant
from timetabling.services.timetable import proofs, snapshots, timetables
from timetabling.services.timetable.timetables import Timetable

# Of a release's stored content. A later version must still open every earlier one.
VERSION = 1


@dataclass(frozen=True, kw_only=True)
class Edition:
    timetable: Timetable
    name: str
    uid: UUID
    unit: str = ""
    number: int | None = None
    moment: datetime = field(default_factory=timezone.now)
    # The objective, method and bound of the solution format.
    proof: Json
    # With their codes, which the instance format has no place for.
    slots: tuple[NamedSlot, ...] = ()
    public_url: str = ""
    # The draft's. A release that still holds has `current_in`, whose agenda gives its dates.
    special_days: tuple[SpecialDay, ...] = ()
    current_in: Term | None = None
    # The first date on which it holds.
    effective: date = date.min

    @cached_property
    def problem(self) -> Problem:
        """The term with this timetable in it, and which lessons only wait for their rooms."""
        timetable = self.timetable
        return revised(timetable.problem, timetable.assignments, timetable.overflow)

    @cached_property
    def calendar(self) -> term_calendar.Calendar | None:
        if (dates := self.timetable.problem.term) is None:
            return None
        if self.current_in:
            return term_calendar.of(self.current_in, dates)
        return term_calendar.Calendar(dates, self.special_days)

    @property
    def label(self) -> str:
        if self.number is None:
            return _("Draft")
        return _("Release %(number)d") % {"number": self.number}

    @property
    def title(self) -> str:
        return " · ".join(filter(None, (self.unit, self.name)))

    @property
    def zone(self) -> ZoneInfo:
        dates = self.timetable.problem.term
        return ZoneInfo((dates and dates.timezone) or "UTC")

    @property
    def stamp(self) -> str:
        """Which edition this is, and of what day."""
        return f"{self.label} · {formats.date_format(self.moment.astimezone(self.zone))}"

    @cached_property
    def fingerprint(self) -> str:
        """Equal for two editions that say the same. Notes and other terms' claims do not count."""
        snapshot = self.timetable.snapshot
        rooms = tuple(
            replace(room, closed=tuple(c for c in room.closed if not isinstance(c, Taken)))
            for room in snapshot.problem.rooms
        )
        classes = tuple(map(_without_notes, snapshot.problem.classes))
        own = write_instance(replace(snapshot.problem, rooms=rooms, classes=classes))
        said = [self.unit, self.name, own, self.slots, snapshot.keys, self.timetable.overflow]
        return hashlib.sha256(json.dumps(said, sort_keys=True).encode()).hexdigest()


def _without_notes(klass: Class) -> Class:
    if not klass.notes and not klass.members:
        return klass
    return replace(klass, notes="", members=tuple(map(_without_notes, klass.members)))


@one_instant()
def draft(term: Term) -> Edition:
    timetable = timetables.draft(term)
    verdict = proofs.of_draft(term, timetable)
    accepted = term.runs.filter(decision=Run.Decision.ACCEPTED, options__has_key="method")
    trivial = verdict.demand if verdict.objective != "conflicts" else 0
    proof = {
        "objective": verdict.objective,
        "method": accepted.values_list("options__method", flat=True).first() or "auto",
        "bound": trivial if verdict.bound is None else verdict.bound,
    }
    return Edition(
        timetable=timetable,
        name=term.name,
        uid=term.uid,
        unit=term.unit.name,
        proof=proof,
        slots=snapshots.named_slots(term),
        special_days=tuple(map(term_calendar.plain, term.special_days.all())),
    )


def frozen(edition: Edition) -> Json:
    snapshot = edition.timetable.snapshot
    return {
        "version": VERSION,
        "unit": edition.unit,
        "name": edition.name,
        "instance": write_instance(snapshot.problem),
        "keys": snapshot.keys._asdict(),
        "overflow": [lesson.sitting for lesson in edition.timetable.overflow],
        "proof": edition.proof,
        "slots": edition.slots,
    }


def released(release: Release) -> Edition:
    snapshot, about = thawed(release.pk, release.created)
    return Edition(
        timetable=Timetable(snapshot),
        uid=release.term.uid,
        number=release.number,
        moment=release.created,
        effective=release.effective or date.min,
        **about,
    )


def of(term: Term, release: Release | None, public_url: str = "") -> Edition:
    return replace(draft(term) if release is None else released(release), public_url=public_url)


@lru_cache(maxsize=8)
def thawed(key: int, created: datetime) -> tuple[snapshots.Snapshot, Json]:
    """Kept, since a release never changes and its public page is read by a whole campus."""
    content = Release.unscoped.values_list("content", flat=True).get(pk=key, created=created)
    snapshot = snapshots.Snapshot(
        read_instance(content["instance"]),
        snapshots.Keys(**content["keys"]),
        frozenset((klass, meeting) for klass, meeting in content["overflow"]),
    )
    about = {name: content[name] for name in ("unit", "name", "proof")}
    return snapshot, about | {"slots": tuple(NamedSlot(*slot) for slot in content["slots"])}

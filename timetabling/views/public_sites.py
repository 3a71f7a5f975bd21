"""What stands behind a public address: a term's link, or a unit's."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property, lru_cache
from typing import NamedTuple

from django.urls import reverse

from timetabling.models import Release, Term
from timetabling.services.availability import term_calendar
from timetabling.services.publishing import (
    editions,
    forwarding,
    plans,
    releases,
    standing,
    unit_links,
)
from timetabling.services.timetable import diff
from timetabling.services.timetable.diff import LessonChange
from timetabling.services.timetable.lookup import Listing, Subject


class Address(NamedTuple):
    """`others` are the unit's other current terms, each with the token that shows it."""

    token: str
    term: Term | None
    others: tuple[tuple[Term, str], ...] = ()


def address(token: str) -> Address | None:
    """A unit's token shows its first current term. Followed by `-` and a key, it shows that one."""
    if term := releases.term_behind(token):
        return Address(token, term)
    own, _dash, key = token.partition("-")
    if (unit := unit_links.unit_behind(own)) is None:
        return None
    terms = unit_links.terms(unit)
    # A term that has ended gives way to the one that runs now, so no such address goes dead.
    term = next((each for each in terms if str(each.pk) == key), terms[0] if terms else None)
    return Address(token, term, tuple((x, f"{own}-{x.pk}") for x in terms if x != term))


@dataclass(frozen=True)
class _Published:
    """A release as it stands. `version` tells when that has changed."""

    release: Release
    version: tuple[object, ...]

    @cached_property
    def edition(self) -> editions.Edition:
        return standing.edition(self.release.term, self.release)

    @cached_property
    def listing(self) -> Listing:
        return Listing(self.edition.timetable)

    @cached_property
    def changes(self) -> list[LessonChange]:
        """Against the release before, and then what this one has lost since it was published."""
        as_published = editions.released(self.release).timetable
        now = self.edition.timetable
        lost = diff.for_readers(as_published, now) if now.evicted else []
        if (previous := releases.before(self.release)) is None:
            return lost
        told = {change.after.key for change in lost if change.after}
        since = diff.for_readers(editions.released(previous).timetable, now)
        return lost + [x for x in since if not (x.after and x.after.key in told)]


# What was worked out for one visitor serves the next, until a new release or a lost hour.
_published = lru_cache(maxsize=8)(_Published)


@dataclass(frozen=True)
class Site:
    """`release` holds today, or is the latest. `later` are those that hold from later dates."""

    address: Address
    term: Term
    release: Release
    later: tuple[Release, ...]
    version: tuple[object, ...]

    @cached_property
    def root(self) -> str:
        return reverse("public", args=[self.address.token])

    @cached_property
    def edition(self) -> editions.Edition:
        # With the term as it is now, since its holidays need no release.
        return replace(self._as_kept(self.release).edition, current_in=self.term)

    @property
    def listing(self) -> Listing:
        return self._as_kept(self.release).listing

    @property
    def changes(self) -> list[LessonChange]:
        return self._as_kept(self.release).changes

    @property
    def is_dated(self) -> bool:
        return self.edition.timetable.problem.term is not None

    @cached_property
    def today(self) -> date:
        return term_calendar.today(self.term)

    @property
    def opening_day(self) -> date:
        """Today, or the term's first day while that is more than a week off."""
        dates = self.edition.timetable.problem.term
        return dates.start if dates and (dates.start - self.today).days >= 7 else self.today

    def find(self, kind: str, key: str) -> Subject | None:
        """One that only a later release has is found too, with no weekly lessons yet."""
        keys = forwarding.keys(self.term, kind, key)
        if found := self.listing.find(kind, *keys):
            return found
        coming = (self._as_kept(each).listing.find(kind, *keys) for each in self.later)
        found = next(filter(None, coming), None)
        return found and Subject(kind, found.key, found.name, found.detail, aliases=found.aliases)

    def followed(self, kind: str, key: str) -> Subject:
        """Whoever follows a class that was dropped keeps its past dates, and loses the rest."""
        if found := self.find(kind, key):
            return found
        return Subject(kind, key, "", aliases=frozenset(forwarding.keys(self.term, kind, key)))

    def _as_kept(self, release: Release) -> _Published:
        return _published(release, (release.created, *self.version))


def site(at: Address) -> Site | None:
    """None until something is published."""
    if at.term is None or not (stretches := plans.stretches([at.term])):
        return None
    today = term_calendar.today_or_start(at.term)
    release, *later = (each.release for each in stretches if each.last >= today)
    return Site(at, at.term, release, tuple(later), standing.version(at.term))

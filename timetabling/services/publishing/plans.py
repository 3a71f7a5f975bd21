"""A term's weekly plans in dates: which release holds when, and what it says of each date."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cached_property, lru_cache

from solver.model.problem import Class, Meeting
from solver.model.solution import Sitting
from solver.model.times import Period
from solver.model.turns import in_turn
from timetabling.models import Release, Term
from timetabling.services.availability import term_calendar
from timetabling.services.publishing import editions
from timetabling.services.timetable import lookup
from timetabling.services.timetable.timetables import Timetable


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class PlannedMeeting:
    """A meeting of a weekly plan. It has a `room_key` if it is a lesson that holds its room."""

    key: int
    class_key: int
    klass: Class
    index: int
    is_lesson: bool
    room_key: int | None
    # Its class has lessons that the plan put at no meeting, and this could be one.
    spare: bool

    @property
    def meeting(self) -> Meeting:
        return self.klass.meetings[self.index]

    @property
    def period(self) -> Period:
        """The meeting, less the weeks of the turn that it does not have."""
        return in_turn(self.meeting, self.meeting.was_turn)


class WeeklyPlan:
    """A timetable's meetings by key, by class and by room."""

    def __init__(self, timetable: Timetable) -> None:
        keys = timetable.snapshot.keys
        held = {lesson.sitting: keys.rooms[lesson.room] for lesson in timetable.assignments}
        self.problem = timetable.problem
        self.dates = timetable.problem.term
        self.rooms = {keys.rooms[room.id]: room for room in timetable.problem.rooms}
        self.meetings: dict[int, PlannedMeeting] = {}
        self.by_class: dict[int, list[PlannedMeeting]] = defaultdict(list)
        self.by_room: dict[int | None, list[PlannedMeeting]] = defaultdict(list)
        self._attended: dict[str, dict[str, set[int]]] = {}
        self._class_keys = keys.classes
        for klass in timetable.problem.classes:
            short = klass.lessons > sum(meeting.was is not None for meeting in klass.meetings)
            for index, meeting in enumerate(klass.meetings):
                planned = PlannedMeeting(
                    key=keys.meetings[klass.id][index],
                    class_key=keys.classes[klass.id],
                    klass=klass,
                    index=index,
                    is_lesson=meeting.was is not None,
                    room_key=held.get(Sitting(klass.id, index)),
                    spare=short and meeting.was is None,
                )
                self.meetings[planned.key] = planned
                self.by_class[planned.class_key].append(planned)
                if planned.is_lesson:
                    self.by_room[planned.room_key].append(planned)

    def attended(self, kind: str) -> dict[str, set[int]]:
        """The keys of the classes that each class, teacher or cohort is in, by its address."""
        if kind not in self._attended:
            found = defaultdict(set)
            for klass in self.problem.classes:
                for address in self.addresses(kind, [klass, *klass.members]):
                    found[address].add(self._class_keys[klass.id])
            self._attended[kind] = dict(found)
        return self._attended[kind]

    def addresses(self, kind: str, classes: Iterable[Class]) -> set[str]:
        """The keys in the public addresses of these classes, or of their teachers or cohorts."""
        if kind == "class":
            return {str(self._class_keys[klass.id]) for klass in classes}
        return {lookup.teacher_key(name) for x in classes for name in lookup.names_in(x, kind)}


@lru_cache(maxsize=16)
def _weekly(key: int, created: datetime) -> WeeklyPlan:
    """Kept, since a release never changes."""
    return WeeklyPlan(Timetable(editions.thawed(key, created)[0]))


@dataclass(frozen=True, eq=False)
class Stretch:
    """The dates from `first` to `last`, on which one release holds."""

    term: Term
    release: Release
    first: date
    last: date
    # Only for a release that is not stored yet.
    draft: WeeklyPlan | None = None
    _held: dict[Period, frozenset[date]] = field(default_factory=dict)

    @cached_property
    def plan(self) -> WeeklyPlan:
        return self.draft or _weekly(self.release.pk, self.release.created)

    @cached_property
    def calendar(self) -> term_calendar.Calendar | None:
        return term_calendar.of(self.term, self.plan.dates) if self.plan.dates else None

    def holds_on(self, day: date) -> bool:
        return self.first <= day <= self.last

    def displaces(self, unit: int, day: date) -> bool:
        """Whether publishing it takes that date from a booking. The past is never rewritten."""
        today = term_calendar.today(self.term)
        return unit == self.term.unit_id and day >= max(self.first, today)

    def dates_held(self, meeting: Period) -> frozenset[date]:
        period = Period(meeting.day, meeting.start, meeting.end, meeting.weeks)
        if period not in self._held:
            every = self.calendar.dates_held(period) if self.calendar else ()
            self._held[period] = frozenset(d for d in every if self.first <= d <= self.last)
        return self._held[period]


def stretches(terms: Iterable[Term], new: Stretch | None = None) -> list[Stretch]:
    """Of each term in turn, by date. A release that later ones replaced whole has none."""
    by_key = {term.pk: term for term in terms}
    newest_first = Release.unscoped.filter(term__in=by_key).defer("content").order_by("-number")
    releases = defaultdict(list)
    for release in newest_first:
        release.term = by_key[release.term_id]
        releases[release.term_id].append(release)
    return [each for key, term in by_key.items() for each in _stretches(term, releases[key], new)]


def _stretches(term: Term, newest_first: Sequence[Release], new: Stretch | None) -> list[Stretch]:
    found = [new] if new and new.term == term else []
    for release in newest_first:
        first = release.effective or date.min
        if not found:
            found.append(Stretch(term, release, first, date.max))
        elif first < found[0].first:
            found.insert(0, Stretch(term, release, first, found[0].first - date.resolution))
    return found


def on(term: Term, day: date) -> Stretch | None:
    """The release that holds on that date, if any does."""
    return next((each for each in stretches([term]) if each.holds_on(day)), None)

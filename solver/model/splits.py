"""A class split into groups. Methods see one ordinary class, of its largest group's size."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from string import ascii_uppercase
from typing import NamedTuple

from solver.errors import InputError
from solver.i18n import gettext as _
from solver.model.joints import clock_of
from solver.model.problem import Class, Meeting, Split
from solver.model.times import Period

# From the least loss to the students to the most.
MEETINGS, ROOMS, WEEKS = WAYS = ("meetings", "rooms", "weeks")
MOST_GROUPS = 9


class Division(NamedTuple):
    """What a person chooses. The rest of a `Split` follows from the class."""

    by: str
    groups: int


def division(klass: Class) -> Division | None:
    return Division(klass.split.by, klass.split.groups) if klass.split else None


def letter(group: int) -> str:
    return ascii_uppercase[group]


def sizes(split: Split) -> list[int]:
    """As even as can be, the larger first."""
    size, over = divmod(split.students, split.groups)
    return [size + (group < over) for group in range(split.groups)]


def _period(meeting: Period) -> Period:
    return Period(*clock_of(meeting), meeting.weeks)


def _bare(period: Period) -> Meeting:
    return Meeting(*clock_of(period), period.weeks)


def whole(klass: Class, *, every_room: bool = False) -> Class:
    """The class as a person typed it. `every_room` lists a meeting once for each of its groups."""
    if (split := klass.split) is None:
        return klass
    meetings = klass.meetings
    if split.by == ROOMS and not every_room:
        meetings = meetings[:: split.groups]
    if split.other_meetings:
        meetings = tuple(sorted((*meetings, *map(_bare, split.other_meetings)), key=clock_of))
    lessons = klass.lessons if split.by == WEEKS else klass.lessons // split.groups
    return replace(klass, students=split.students, lessons=lessons, meetings=meetings, split=None)


def divided(klass: Class, how: Division | None, at: Collection[Period] = ()) -> Class:
    """The whole class, in groups. `at` are the meetings to hold in several rooms, if it has more.

    Raises `InputError` if it cannot be split that way.
    """
    if how is None:
        return klass
    if cause := _obstacle(klass, how):
        raise InputError("split", cause)
    split = Split(how.by, how.groups, klass.students)
    klass = replace(klass, students=sizes(split)[0], split=split)
    if how.by == WEEKS:
        return klass
    if how.by == MEETINGS:
        return replace(klass, lessons=klass.lessons * how.groups)
    copies: dict[Period, list[Meeting]] = defaultdict(list)
    for meeting in klass.meetings:
        copies[_period(meeting)].append(meeting)
    chosen = sorted(copies, key=lambda x: _rank(klass, copies[x], at))[: klass.lessons]
    meetings = tuple(
        meeting
        for period, own in copies.items()
        if period in chosen
        for meeting in (own + [_bare(period)] * how.groups)[: how.groups]
    )
    split = replace(split, other_meetings=tuple(x for x in copies if x not in chosen))
    return replace(klass, meetings=meetings, lessons=len(meetings), split=split)


def _rank(klass: Class, copies: list[Meeting], at: Collection[Period]) -> tuple[bool, ...]:
    first = copies[0]
    reasons = (
        any(each.pin for each in copies),
        any(clock_of(each) == clock_of(first) for each in at),
        any(each.day == first.day for each in at),
        first.day in klass.preferred_days,
        any(each.was for each in copies),
    )
    return tuple(not reason for reason in reasons)


def _obstacle(klass: Class, how: Division) -> str | None:
    names = {"class": klass.id, "groups": how.groups, "most": MOST_GROUPS}
    if how.by not in WAYS:
        return _("A class is split by one of %(choices)s.") % {"choices": ", ".join(WAYS)}
    if not 2 <= how.groups <= MOST_GROUPS:
        return _("A class is split into 2 to %(most)d groups.") % names
    if klass.members:
        return _("%(class)s is a joint class. Part it rather than split it.") % names
    if not klass.lessons:
        return _("%(class)s needs no lab, so it has no groups.") % names
    if 0 < klass.students < how.groups:
        return _("%(class)s has too few students for %(groups)d groups.") % names
    if how.by == MEETINGS and klass.lessons * how.groups > len(klass.meetings):
        cause = _("%(groups)d groups on different meetings need %(needed)d; %(class)s has %(has)d.")
        return cause % (names | {"needed": klass.lessons * how.groups, "has": len(klass.meetings)})
    if how.by == WEEKS and any(m.weeks and len(m.weeks) < how.groups for m in klass.meetings):
        return _("%(class)s meets in too few weeks for %(groups)d groups to alternate.") % names
    return None


def retyped(old: Class | None, typed: Class, how: Division | None) -> Class:
    """`typed` is the whole of `old` after an edit. Its groups stay at their meetings."""
    if how is None or old is None:
        return divided(typed, how)
    is_steered = typed.preferred_days and typed.preferred_days != old.preferred_days
    in_rooms = old.split is not None and old.split.by == ROOMS
    at = [meeting for meeting in old.meetings if in_rooms or meeting.was]
    return in_step(divided(typed, how, () if is_steered else at), old)


def in_step(klass: Class, old: Class) -> Class:
    """Groups that alternate as those of `old` did keep their weeks."""
    if klass.split is None or old.split is None or division(klass) != division(old):
        return klass
    return replace(klass, split=replace(klass.split, first_group=old.split.first_group))


def fault(klass: Class) -> str | None:
    """Why the class is not what its `split` makes of a whole one."""
    if (split := klass.split) is None:
        return None
    how = Division(split.by, split.groups)
    # `whole` divides by the number of groups.
    if cause := _obstacle(whole(klass) if how.groups > 0 else klass, how):
        return cause
    if not 0 <= split.first_group < split.groups:
        return _("“first_group” must be one of its groups, counted from 0")

    def shape(one: Class) -> tuple[object, ...]:
        times = sorted((clock_of(m), sorted(m.weeks or ())) for m in one.meetings)
        return one.students, one.lessons, times, set(one.split.other_meetings if one.split else ())

    if shape(divided(whole(klass), how, klass.meetings)) == shape(klass):
        return None
    return _("its students, lessons and meetings are not those that “split” gives")


def group_of(klass: Class, index: int, week: int | None = None) -> int | None:
    """Which group has that meeting, from 0. In alternate weeks that takes the `week`."""
    if (split := klass.split) is None:
        return None
    meeting = klass.meetings[index]
    if split.by == WEEKS:
        if week is None:
            return None
        earlier = week - 1 if meeting.weeks is None else sum(w < week for w in meeting.weeks)
        return (split.first_group + earlier) % split.groups
    if klass.lessons == len(klass.meetings):
        return index % split.groups
    before = klass.meetings[:index] if meeting.was else klass.meetings
    return sum(each.was is not None for each in before) % split.groups

"""Classes taught together. Methods see one ordinary class, which is worked out from its members."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from solver.errors import InputError
from solver.i18n import gettext as _
from solver.model.checks import class_place
from solver.model.fields import CLASS_FIELDS, Field, Kind
from solver.model.problem import Class, Meeting, Problem
from solver.model.times import Period
from solver.model.turns import in_turn

LONGEST_ID = 200

Clock = tuple[int, int, int]
Weeks = frozenset[int] | None


def clock_of(period: Period) -> Clock:
    return period.day, period.start, period.end


def times(klass: Class) -> tuple[Clock, ...]:
    """Classes can be taught together if these are equal. Their weeks may differ."""
    return tuple(sorted(map(clock_of, klass.meetings)))


def codes(members: Iterable[Class]) -> str:
    return " + ".join(sorted(member.id for member in members))[:LONGEST_ID].strip()


def _in_order(klass: Class) -> list[Meeting]:
    return sorted(klass.meetings, key=lambda m: (clock_of(m), sorted(m.weeks or ())))


def _union(weeks: Iterable[Weeks]) -> Weeks:
    found: set[int] = set()
    for some in weeks:
        if some is None:
            return None
        found |= some
    return frozenset(found)


def _common(one: Weeks, other: Weeks) -> Weeks:
    return other if one is None else one if other is None else one & other


def weeks_of(member: Class, meeting: Period) -> Weeks:
    """The weeks in which the member attends that meeting of its joint class."""
    own = [each.weeks for each in member.meetings if clock_of(each) == clock_of(meeting)]
    # A scenario may have moved the meeting, which its members follow only once it is adopted.
    return _common(_union(own or (each.weeks for each in member.meetings)), meeting.weeks)


def in_week(klass: Class, meeting: Period, week: int) -> Class:
    """The class without those of its members that do not attend the meeting in that week."""
    weeks = ((member, weeks_of(member, meeting)) for member in klass.members)
    present = [member for member, own in weeks if own is None or week in own]
    if len(present) in (0, len(klass.members)):
        return klass
    return joined(present) if len(present) > 1 else present[0]


def off_the_grid(klass: Class) -> Class:
    return replace(klass, meetings=tuple(Meeting(*clock_of(m), m.weeks) for m in klass.meetings))


def check(members: Sequence[Class]) -> None:
    if len(members) < 2:
        raise InputError("members", _("A joint class needs at least two classes."))
    for member in members:
        names = {"class": member.id, "other": members[0].id}
        if member.members:
            raise InputError("members", _("%(class)s is itself a joint class.") % names)
        if member.split:
            cause = _("%(class)s is split into groups. Put it together first.")
            raise InputError("members", cause % names)
        if times(member) != times(members[0]):
            cause = _("%(class)s and %(other)s cannot be taught together: their times differ.")
            raise InputError("meetings", cause % names)


def check_members(problem: Problem) -> None:
    """Members are valid classes with ids of their own, and add up to their joint classes."""
    found = [klass for klass in problem.classes if klass.members]
    if not found:
        return
    members = (off_the_grid(member) for klass in found for member in klass.members)
    replace(problem, classes=(*problem.classes, *members))
    for joint in found:
        try:
            settled(joint)
        except InputError as error:
            raise InputError(class_place(joint.id), error.cause) from None


def _combined(field: Field, values: list[Any]) -> Any:
    given = [value for value in values if value is not None]
    if field.name == "students":
        return sum(given)
    if not given:
        return None
    if field.kind is Kind.TEXT:
        return " / ".join(dict.fromkeys(filter(None, given)))
    # What can be left out is a limit, and the strictest holds.
    if field.nullable:
        return frozenset.intersection(*given) if field.many else min(given)
    if field.many:
        return field.freeze(dict.fromkeys(item for value in given for item in value))
    return max(given)


def _standing(klass: Class) -> tuple[int, int, int]:
    placed = [meeting for meeting in klass.meetings if meeting.was or meeting.pin]
    held = sum(not meeting.was_overflow for meeting in placed)
    return sum(meeting.pin is not None for meeting in placed), held, len(placed)


def joined(members: Iterable[Class], like: Class | None = None) -> Class:
    """The joint class, in the rooms of its best placed member.

    It keeps the id of the joint class that it is `like`, if a person chose that.
    """
    members = sorted(members, key=lambda member: member.id)
    check(members)
    values = {
        field.name: _combined(field, [getattr(member, field.name) for member in members])
        for field in CLASS_FIELDS
    }
    at_once = zip(*map(_in_order, members), strict=True)
    meetings = tuple(
        replace(meeting, weeks=_union(each.weeks for each in everyone))
        for meeting, everyone in zip(_in_order(max(members, key=_standing)), at_once, strict=True)
    )
    name = like.id if like and like.id != codes(like.members) else codes(members)
    return Class(id=name, meetings=meetings, members=tuple(map(off_the_grid, members)), **values)


def apart(joint: Class) -> list[Class]:
    """The members, each in the joint class's rooms as far as it has lessons."""
    placed = [meeting for meeting in joint.meetings if meeting.was or meeting.pin]
    placed.sort(key=lambda meeting: meeting.pin is None)
    return [_in_rooms(member, placed[: member.lessons]) for member in joint.members]


def _in_rooms(member: Class, placed: list[Meeting]) -> Class:
    meetings = list(member.meetings)
    for lesson in placed:
        for index, own in enumerate(meetings):
            if lesson.overlaps(own) and not (own.was or own.pin):
                meetings[index] = replace(lesson, start=own.start, end=own.end, weeks=own.weeks)
                break
    return replace(member, meetings=tuple(meetings))


def flattened(classes: Iterable[Class]) -> list[Class]:
    return [each for klass in classes for each in apart(klass) or [klass]]


def seen_by(member: Class, joint: Class) -> Class:
    """The joint class under the member's names, and in the member's weeks."""
    meetings = tuple(replace(m, weeks=weeks_of(member, m) or m.weeks) for m in joint.meetings)
    return replace(member, meetings=meetings, lessons=joint.lessons)


def settled(joint: Class) -> Class:
    """Whatever the joint class says that its members do not, said by each of them."""
    old = joined(joint.members)
    if joint.students != old.students:
        cause = _("%(class)s has the students of its members, %(count)d. Change theirs.")
        raise InputError("students", cause % {"class": joint.id, "count": old.students})
    members = [_following(member, old, joint) for member in old.members]
    meetings = tuple(
        replace(meeting, weeks=_union(weeks_of(member, meeting) for member in members))
        for meeting in joint.meetings
    )
    return replace(joined(members), id=joint.id, meetings=meetings)


def agrees(joint: Class) -> bool:
    """Whether it is what its members make."""
    try:
        made = joined(joint.members)
    except InputError:
        return False
    same = (getattr(made, field.name) == getattr(joint, field.name) for field in CLASS_FIELDS)
    return all(same) and _in_order(made) == _in_order(off_the_grid(joint))


def _following(member: Class, old: Class, new: Class) -> Class:
    values: dict[str, Any] = {}
    for field in CLASS_FIELDS:
        before = getattr(old, field.name)
        after = getattr(new, field.name)
        if before != after and field.many and not field.nullable:
            own = getattr(member, field.name)
            values[field.name] = field.freeze(x for x in after if x in own or x not in before)
        elif before != after:
            values[field.name] = after
    if _in_order(off_the_grid(new)) != _in_order(old):
        values["meetings"] = tuple(_retimed(member, old, new, each) for each in new.meetings)
        values.setdefault("lessons", min(member.lessons, len(new.meetings)))
    return replace(member, **values)


def _retimed(member: Class, old: Class, new: Class, meeting: Meeting) -> Meeting:
    """A member that ends early still does so at a new time."""
    vacated = [each for each in old.meetings if clock_of(each) not in times(new)]
    same = [each for each in old.meetings if clock_of(each) == clock_of(meeting)]
    weeks = meeting.weeks
    for former in (*same, *vacated, *old.meetings)[:1]:
        if (own := weeks_of(member, former)) != former.weeks:
            weeks = _common(own, weeks) or weeks
    return Meeting(*clock_of(meeting), weeks)


def sharing_no_room(classes: Iterable[Class]) -> Iterator[Class]:
    """Of classes that were together, the first keeps each room and the others leave it."""
    held: list[Meeting] = []

    def own(meeting: Meeting) -> Meeting:
        when = in_turn(meeting, meeting.was_turn)
        if any(other.was == meeting.was and other.overlaps(when) for other in held):
            return replace(meeting, pin=None, was=None, was_overflow=False, was_turn=None)
        return meeting

    for klass in classes:
        meetings = tuple(map(own, klass.meetings))
        held += [in_turn(meeting, meeting.was_turn) for meeting in meetings if meeting.was]
        yield replace(klass, meetings=meetings)

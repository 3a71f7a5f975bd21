"""Making an old release the draft again, in one edit that can be undone."""

from dataclasses import replace

from django.utils.translation import gettext as _

from solver import InputError
from solver.model import problem as plain
from timetabling.models import Action, Class, Meeting, Placement, Term
from timetabling.models.releases import Release
from timetabling.services.base.access import Access
from timetabling.services.catalog import classes, renumbering
from timetabling.services.history import edits
from timetabling.services.publishing import editions
from timetabling.services.timetable import snapshots
from timetabling.services.timetable.diff import successors


def restore(access: Access, term: Term, release: Release) -> int:
    """Put the release's classes and lessons back. Return how many lessons' rooms are gone.

    Classes added since stay, off the grid. Rooms are shared with other terms, so they stay too.
    """
    then = editions.released(release).timetable
    keys = then.snapshot.keys
    with edits.edit(access, term, Action.RELEASE_RESTORED, release.number) as edit:
        room_keys = {room.id: key for key, room in snapshots.rooms(term).items()}
        room_now = successors(keys.rooms, room_keys)
        edit.delete(Placement.objects.of(term.unit).filter(meeting__klass__term=term))
        moved_whole = _has_the_same_weeks(term, then.snapshot)
        rows = _rows(edit, term, then.snapshot)
        pairs = [(rows[klass.id], klass) for klass in then.problem.classes]
        classes.store(edit, term, [(row, _bare(k, rows, room_now)) for row, k in pairs])
        old, new = then.problem.term, snapshots.dates(term)
        shift = 0 if moved_whole else renumbering.shift(old, new)
        if old and new and shift:
            renumbering.keep_dates_of(edit, term, rows.values(), old, new)

        meetings = snapshots.snapshot(term).keys.meetings
        kept = [lesson for lesson in then.lessons if lesson.room in room_now]
        edit.save(
            Placement(
                meeting_id=meetings[rows[lesson.klass].code][lesson.meeting],
                room_id=room_keys[room_now[lesson.room]],
                pinned=then.meeting(lesson).pin is not None,
                overflow=lesson not in then.holders,
                turn=renumbering.turn_after(lesson.turn, shift),
            )
            for lesson in kept
        )
    return len(then.lessons) - len(kept)


def _has_the_same_weeks(term: Term, then: snapshots.Snapshot) -> bool:
    """Most dated meetings have the numbers that they had: a new first day took them along."""
    dated = Meeting.objects.of(term.unit).filter(klass__term=term, weeks__isnull=False)
    now = dict(dated.values_list("pk", "weeks"))
    same = [
        meeting.weeks == set(now[key] or ())
        for klass in then.problem.classes
        for key, meeting in zip(then.keys.meetings[klass.id], klass.meetings, strict=True)
        if meeting.weeks and key in now
    ]
    return 2 * sum(same) > len(same)


def _rows(edit: edits.Edit, term: Term, then: snapshots.Snapshot) -> dict[str, Class]:
    """Each class's row. What was deleted returns under its old key, which calendars know it by."""
    present = {row.code: row for row in term.classes.all()}
    name_now = successors(then.keys.classes, {code: row.pk for code, row in present.items()})
    rows = {name: present[code] for name, code in name_now.items()}
    # A class gets its old id back, unless another has that now.
    renamed = {name: row for name, row in rows.items() if name not in present}
    for name, row in renamed.items():
        row.code = name
    edit.save(renamed.values())

    revived = {
        name: Class(pk=key, term=term, code=name, students=0, lessons=0)
        for name, key in then.keys.classes.items()
        if name not in rows
    }
    if blocked := [row.code for row in present.values() if row.code in revived]:
        cause = _("Class “%(id)s” cannot come back, as another class has its id. Rename that one.")
        raise InputError("", cause % {"id": blocked[0]})
    edit.save(revived.values())
    rows |= revived

    stored = Meeting.objects.of(term.unit).filter(klass__term=term)
    meetings = set(stored.values_list("pk", flat=True))
    edit.save(
        Meeting.at(meeting, pk=key, klass=rows[klass.id], position=index)
        for klass in then.problem.classes
        for index, meeting in enumerate(klass.meetings)
        if (key := then.keys.meetings[klass.id][index]) not in meetings
    )
    return rows


def _bare(klass: plain.Class, rows: dict[str, Class], room_now: dict[str, str]) -> plain.Class:
    """The class off the grid, naming its rooms as they are called today."""

    def today(rooms: frozenset[str]) -> frozenset[str]:
        return frozenset(room_now[room] for room in rooms if room in room_now)

    return replace(
        klass,
        id=rows[klass.id].code,
        # Notes are the coordinators' own, and no part of the plan that is coming back.
        notes=rows[klass.id].notes or klass.notes,
        members=tuple(_bare(member, rows, room_now) for member in klass.members),
        meetings=tuple(
            replace(meeting, pin=None, was=None, was_turn=None) for meeting in klass.meetings
        ),
        rooms=None if klass.rooms is None else today(klass.rooms),
        preferred_rooms=today(klass.preferred_rooms),
    )

"""Looking for fixes to a term, in the worker."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

import solver
from solver.explain.changes import (
    AddRoom,
    Reopen,
    period_of,
    unused_name,
)
from solver.explain.editing import Change, RoomChange
from solver.explain.fixes import Findings, Fix, find_fixes, read_fix, write_fix
from solver.io.formats import Json
from solver.model.times import Taken
from timetabling.models import Role, Room, Run, Term
from timetabling.services.base.access import Access
from timetabling.services.jobs import runs
from timetabling.services.planning import solves
from timetabling.services.timetable import proofs, renaming, snapshots, timetables

KIND = "fixes"


def start(access: Access, term: Term, options: solves.Options) -> Run:
    chosen = {"objective": options.objective, "time_limit": options.time_limit}
    return solves.start_on_term(access, term, KIND, chosen)


def search(job: runs.Job) -> None:
    term, options = job.run.term, job.run.options
    problem = solver.read_instance(job.run.instance)
    ours = ours_to_make(term)
    renamed = renaming.since(job.run, renaming.of_term(term))

    def report(found: Findings) -> None:
        progress = {"done": found.tried, "total": found.ideas, "complete": found.complete}
        job.report(progress | {"value": found.value, "bound": found.bound}, partial(_write, found))

    report(
        find_fixes(
            problem,
            _proven_draft(job.run),
            objective=options["objective"],
            time_limit=options["time_limit"],
            new_room=unused_name(_("New lab"), (room.code for room in Room.objects.of(term.unit))),
            allowed=lambda change: ours(renamed.change(change)),
            on_progress=report,
            stop=job.stopped,
        )
    )


def _write(found: Findings) -> Json:
    return {"fixes": [write_fix(fix) for fix in found.fixes]}


def _proven_draft(run: Run) -> solver.Solution | None:
    """A draft that is known to be the best saves proving it again."""
    draft = timetables.draft(run.term)
    verdict = proofs.of_draft(run.term, draft)
    if verdict.bound is None or not verdict.optimal or not proofs.same_term(run, draft.snapshot):
        return None
    back = renaming.Renaming(draft.snapshot.keys, renaming.of_run(run))
    return solver.Solution(
        objective=verdict.objective,
        method="auto",
        placed=draft.placed,
        unplaced=draft.unplaced,
        conflicts=draft.conflicts,
        bound=verdict.bound,
        seconds=0,
        assignments=tuple(map(back.lesson, draft.assignments)),
        overflow=tuple(map(back.lesson, draft.overflow)),
    )


def ours_to_make(term: Term) -> Callable[[Change], bool]:
    """Nothing may alter a borrowed room, or lift the hours in which another unit has one."""
    own = set(Room.objects.of(term.unit).values_list("pk", flat=True))
    rooms = {room.id: room for key, room in snapshots.rooms(term).items() if key in own}

    def allowed(change: Change) -> bool:
        if not isinstance(change, RoomChange):
            return True
        if change.room not in rooms:
            return False
        taken = (period_of(c) for c in rooms[change.room].closed if isinstance(c, Taken))
        return not isinstance(change, Reopen) or change.period not in taken

    return allowed


def role_for(changes: Iterable[Change]) -> Role:
    alters_rooms = any(isinstance(change, RoomChange | AddRoom) for change in changes)
    return Role.ADMINISTRATOR if alters_rooms else Role.COORDINATOR


def of_run(run: Run, now: renaming.Ids | snapshots.Keys | None = None) -> list[Fix]:
    """Its fixes, under today's ids. Give those, for several runs, to save reading them again."""
    if not run.result:
        return []
    renamed = renaming.since(run, now or renaming.of_term(run.term))
    found = map(read_fix, run.result["fixes"])
    return [replace(fix, changes=tuple(map(renamed.change, fix.changes))) for fix in found]


def gain_text(objective: str, fix: Fix) -> str:
    if objective != "conflicts":
        exact = ngettext("%(gain)d more lesson", "%(gain)d more lessons", fix.gain)
    else:
        exact = ngettext("%(gain)d conflict fewer", "%(gain)d fewer conflicts", fix.gain)
    text = exact % {"gain": fix.gain}
    return text if fix.exact else _("at least %(gain)s") % {"gain": text}

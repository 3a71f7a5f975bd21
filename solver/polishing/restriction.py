"""A small region around the best timetable. It is a place to look, and proves nothing."""

from collections import defaultdict

from solver.kernels.board import MAIN, UNSERVED
from solver.polishing.region import Region
from solver.polishing.standing import Standing
from solver.state.demands import When


def around(standing: Standing, level: int) -> Region:
    """The lessons that clash stay, and so do the classes and cohorts that are in one room."""
    region = Region.of(standing.demands)
    _fix_clashes(standing, region)
    rooms = {candidate: room for candidate, room, _placed in standing.seatings}
    for earlier, aim in standing.aims.items():
        if earlier < level and earlier not in (MAIN, UNSERVED):
            aim.restrict(region, standing.best[earlier], rooms)
    return region


def _fix_clashes(standing: Standing, region: Region) -> None:
    """Nobody joins them, so the conflicts, the overflow and the unserved cannot grow."""
    crowded: dict[When, int] = defaultdict(int)
    fixed = []
    for part in standing.run.parts:
        timetable = part.best
        for candidate, room in timetable.overflow.items():
            crowded[candidate.when] |= 1 << room
            rivals = timetable.rivals(candidate, room)
            fixed += [(c, room, c in timetable.placed) for c in (candidate, *rivals)]
    taken: dict[When, int] = {}
    for candidate in region.placed:
        when = candidate.when
        if when not in taken:
            taken[when] = 0
            for other, rooms in crowded.items():
                taken[when] |= rooms if when.conflicts(other) else 0
        region.placed[candidate] &= ~taken[when]
        region.overflow[candidate] = 0
    region.fix(fixed)

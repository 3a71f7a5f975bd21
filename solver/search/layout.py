"""A problem's meetings, rooms and criteria as the arrays of a board."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate, chain, groupby, product

from solver.kernels import NONE, Ints, filled, ints, new_dice
from solver.kernels.board import (
    DAYS,
    FORTNIGHTLY,
    MAIN,
    MOVABLE,
    MOVED,
    OTHER,
    PRIORITY,
    TIERS,
    UNSERVED,
    Board,
)
from solver.model.criteria import (
    TABLED,
    BuildingChanges,
    CohortRooms,
    EmptySeats,
    ExtraRooms,
    OverCapacity,
    in_order,
)
from solver.model.problem import Class, Problem
from solver.search.fines import Fines
from solver.state.demands import Candidate, members
from solver.state.run import Run


def level_numbers(problem: Problem) -> dict[str, int]:
    """Each criterion's place in `Board.totals`."""
    names = [criterion.name for criterion in in_order(problem)]
    numbers = FORTNIGHTLY, MOVED, UNSERVED, PRIORITY, *range(MOVABLE, MOVABLE + len(names))
    return dict(zip(names, numbers, strict=False))


def partner_pairs(problem: Problem, candidates: Sequence[Candidate]) -> list[tuple[int, int]]:
    """The candidates, by number, between which a change of building counts."""
    if not BuildingChanges().applies(problem):
        return []
    ways = defaultdict(list)
    for number, candidate in enumerate(candidates):
        ways[candidate.sitting].append(number)
    return [
        (one, other)
        for first, second in problem.back_to_back
        for one, other in product(ways[first], ways[second])
        if candidates[one].when.weeks & candidates[other].when.weeks
    ]


def _partners(problem: Problem, candidates: Sequence[Candidate]) -> list[list[int]]:
    partners: list[list[int]] = [[] for _candidate in candidates]
    for first, second in partner_pairs(problem, candidates):
        partners[first].append(second)
        partners[second].append(first)
    return partners


def _cohorts(classes: Sequence[Class]) -> tuple[list[list[int]], list[list[int]]]:
    """Each meeting's cohorts, and each cohort's meetings."""
    meetings: dict[str, list[int]] = {}
    for meeting, klass in enumerate(classes):
        for name in dict.fromkeys(klass.cohorts):
            meetings.setdefault(name, []).append(meeting)
    cohorts: list[list[int]] = [[] for _klass in classes]
    for cohort, own in enumerate(meetings.values()):
        for meeting in own:
            cohorts[meeting].append(cohort)
    return cohorts, list(meetings.values())


def _starts(lists: Sequence[Sequence[int]]) -> Ints:
    return ints(accumulate(map(len, lists), initial=0))


def _rank(candidate: Candidate, room: int) -> int:
    return (candidate.rooms & (1 << room) - 1).bit_count()


def _spans(keys: Sequence[object]) -> tuple[Ints, Ints]:
    """For each item, where its run of equal keys begins and ends."""
    sizes = [len(list(run)) for _key, run in groupby(keys)]
    ends = [(end, size) for end, size in zip(accumulate(sizes), sizes, strict=True)]
    each = [pair for pair in ends for _item in range(pair[1])]
    return ints([end - size for end, size in each]), ints([end for end, _size in each])


def empty_board(run: Run, candidates: Sequence[Candidate], fines: Fines) -> Board:
    problem, rooms, count = run.problem, run.rooms, len(candidates)
    classes = [problem.class_by_id[c.demand.klass] for c in candidates]
    level = level_numbers(problem)
    tables = [criterion for criterion in TABLED if criterion.applies(problem)]
    room, clear, costs, spots_from = ints([]), ints([]), ints([]), ints([])
    lists: dict[object, int] = {}
    for candidate, klass in zip(candidates, classes, strict=True):
        meeting = klass.meetings[candidate.meeting]
        wants = [(criterion, criterion.wanted(problem, klass, meeting)) for criterion in tables]
        key = candidate.rooms, candidate.clear_rooms, *wants
        if key not in lists:
            lists[key] = len(room)
            numbers = list(members(candidate.rooms))
            room.extend(numbers)
            clear.extend([candidate.clear_rooms >> n & 1 for n in numbers])
            costs.extend([each.cost(wanted, rooms[n]) for n in numbers for each, wanted in wants])
        spots_from.append(lists[key])
    firsts = list(zip(candidates, spots_from, strict=True))
    demand_from, demand_to = _spans([c.demand for c in candidates])
    ways_from, ways_to = _spans([c.weekly for c in candidates])
    class_from, class_to = _spans([klass.id for klass in classes])
    levels = (MAIN, OTHER) if run.objective == "lessons" else (OTHER, MAIN)
    last_level = max(level.values())
    cohorts, cohort_members = _cohorts(classes)
    partners = _partners(problem, candidates)
    buildings = {"": NONE}
    totals = filled(last_level + 1)
    totals[MOVED] = sum(c.was is not None and not c.turn for c in candidates)
    totals[UNSERVED] = len({klass.id for klass in classes})
    totals[level[CohortRooms.name]] = -len(cohort_members)
    return Board(
        day=ints([c.when.day for c in candidates]),
        start=ints([c.when.start for c in candidates]),
        end=ints([c.when.end for c in candidates]),
        early_weeks=ints([c.when.early_weeks for c in candidates]),
        late_weeks=ints([c.when.late_weeks for c in candidates]),
        students=ints([klass.students for klass in classes]),
        priority=ints([klass.priority for klass in classes]),
        tier=ints([fines.number[c.demand] for c in candidates]),
        ways_from=ways_from,
        ways_to=ways_to,
        demand_from=demand_from,
        demand_to=demand_to,
        class_from=class_from,
        class_to=class_to,
        spots_from=spots_from,
        spots_to=ints([first + c.rooms.bit_count() for c, first in firsts]),
        home=ints([NONE if c.was is None else first + _rank(c, c.was) for c, first in firsts]),
        settled=ints([c.held or any(way.held for way in c.ways) for c in candidates]),
        held=ints([c.held for c in candidates]),
        cohorts_from=_starts(cohorts),
        cohorts=ints(chain.from_iterable(cohorts)),
        partners_from=_starts(partners),
        partners=ints(chain.from_iterable(partners)),
        members_from=_starts(cohort_members),
        members=ints(chain.from_iterable(cohort_members)),
        uses=filled(len(cohort_members) * len(rooms)),
        left_out=filled(len(fines.amounts)),
        allowed=ints(fines.allowed),
        fine=ints(fines.amounts),
        building=ints([buildings.setdefault(each.building, len(buildings)) for each in rooms]),
        room=room,
        seats=ints([rooms[number].capacity for number in room]),
        clear=clear,
        costs=costs,
        table_level=ints([level[criterion.name] for criterion in tables]),
        spot=filled(count, NONE),
        placed=filled(count),
        following=filled(count),
        column=filled(len(rooms) * DAYS, NONE),
        totals=totals,
        meetings=ints([count]),
        rooms=ints([len(rooms)]),
        tables=ints([len(tables)]),
        overflow_level=ints([levels[0]]),
        conflicts_level=ints([levels[1]]),
        tiers_level=ints([MAIN if run.objective == "lessons" else TIERS]),
        over_level=ints([level[OverCapacity.name]]),
        split_level=ints([level[ExtraRooms.name]]),
        changes_level=ints([level[BuildingChanges.name]]),
        cohorts_level=ints([level[CohortRooms.name]]),
        seats_level=ints([level[EmptySeats.name]]),
        last_level=ints([last_level]),
        enough=ints([NONE]),
        level=ints([MAIN]),
        dice=new_dice(run.seed),
        clock=filled(1),
        logged=filled(1),
        waiting=filled(1),
        before=filled(last_level + 1),
        # In one chain a meeting is ejected, put, and taken and put again as placed, at most.
        journal=filled(3 * 4 * count),
        queue=filled(3 * count),
        owed=filled(count),
        carried=filled(count),
        ease=filled(count),
        touched=filled(count),
        offenders=filled(count),
    )

"""The best choice of holders for lessons that stay where they are, as an integer program.

Chains only come near it. Settling it exactly leaves a second solve nothing to gain by taking
a room from its holder.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import compress

import highspy
import numpy as np

from solver.exact.cells import contended_cells, groups_of, week_splitter
from solver.model.tiers import tiers_of
from solver.runtime.jobs import Emit, run_job
from solver.state.demands import Candidate, Position
from solver.state.run import Run
from solver.state.timetable import Timetable


@dataclass(frozen=True)
class Contest:
    """The lessons that clash, by number. Each aim is a worth for every column, to be maximised.

    A column for each lesson, on each turn, says that it has its room. One more for each of
    `needy`, the lessons of a class that has no room otherwise, says that the class is served.
    """

    cliques: list[list[int]]
    needy: list[list[int]]
    aims: list[list[int]]
    holding: list[bool]

    def columns(self, holding: Sequence[bool]) -> list[bool]:
        return [*holding, *(any(holding[n] for n in lessons) for lessons in self.needy)]

    def worth(self, holding: Sequence[bool]) -> list[int]:
        columns = self.columns(holding)
        return [sum(w for w, on in zip(aim, columns, strict=True) if on) for aim in self.aims]


def stage(run: Run) -> None:
    positions = [at for part in run.parts for at in _open_to_question(part.best)]
    if not positions:
        return
    contest = _contest(run, positions)
    found = [contest.holding]
    size = sum(map(len, contest.cliques))
    run_job(partial(program, contest), size, run.budget, found.append)
    best = max(found, key=contest.worth)
    holds = {c.weekly: (c.weekly, False) for c, _room in positions}
    holds |= {c.weekly: (c, True) for c, _room in compress(positions, best)}
    for part in run.parts:
        if changed := _with_holders(part.best, holds):
            run.adopt(part, changed)
    run.report()


def _open_to_question(timetable: Timetable) -> list[Position]:
    """Every way to hold the lessons that would clash if weekly, unless a firm pin rules it out."""
    columns = defaultdict(list)
    for lesson, room in (timetable.overflow | timetable.placed).items():
        columns[room, lesson.when.day].append(lesson.weekly)
    return [
        (way, room)
        for (room, _day), column in columns.items()
        for lesson in column
        if any(other is not lesson and other.when.conflicts(lesson.when) for other in column)
        for way in lesson.ways or [lesson]
        if way.clear_rooms >> room & 1
    ]


def _contest(run: Run, positions: Sequence[Position]) -> Contest:
    placed = {candidate for part in run.parts for candidate in part.best.placed}
    lessons = [candidate for candidate, _room in positions]
    served = {candidate.demand.klass for candidate in placed.difference(lessons)}
    needy = defaultdict(list)
    for number, lesson in enumerate(lessons):
        if lesson.demand.klass not in served:
            needy[lesson.demand.klass].append(number)

    def by_lesson(worths: list[int]) -> list[int]:
        return worths + [0] * len(needy)

    count = by_lesson([1] * len(lessons))
    classes = [0] * len(lessons) + [1] * len(needy)
    priority = by_lesson([run.problem.class_by_id[c.demand.klass].priority for c in lessons])
    kept = by_lesson([int(candidate.held) for candidate in lessons])
    weekly = by_lesson([-(candidate.turn is not None) for candidate in lessons])
    tiers = tiers_of(run.problem)
    aims = [by_lesson([int(c.demand.tier == tier) for c in lessons]) for tier in tiers[:-1]]
    if run.objective == "lessons":
        aims += [count, weekly, classes, priority]
    else:
        aims += [classes, priority, count]
    by_meeting, _by_demand = groups_of(positions)
    ways = [numbers for numbers in by_meeting.values() if len(numbers) > 1]
    split = week_splitter(positions)
    cells = dict.fromkeys(map(tuple, contended_cells(positions).values()))
    return Contest(
        cliques=[clique for cell in cells for clique in split(cell)] + ways,
        needy=list(needy.values()),
        aims=[aim for aim in (*aims, kept) if any(aim)],
        holding=[lesson in placed for lesson in lessons],
    )


def program(contest: Contest, emit: Emit, cancelled: Callable[[], bool]) -> None:
    """One aim after another, each kept at its best from then on."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(cancelled()))
    holding = contest.holding
    columns = list(range(len(holding) + len(contest.needy)))
    highs.addBinaries(len(columns))
    for clique in contest.cliques:
        highs.addRow(0, 1, len(clique), clique, [1] * len(clique))
    for served, lessons in enumerate(contest.needy, len(holding)):
        factors = [-1.0] + [1.0] * len(lessons)
        highs.addRow(0, highspy.kHighsInf, len(factors), [served, *lessons], factors)
    for number, aim in enumerate(contest.aims):
        highs.changeColsCost(len(columns), columns, [-worth for worth in aim])
        highs.setSolution(len(columns), columns, np.array(contest.columns(holding), float))
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return
        holding = [value > 0.5 for value in highs.getSolution().col_value[: len(holding)]]
        emit(holding)
        reached = contest.worth(holding)[number]
        highs.addRow(reached - 0.5, highspy.kHighsInf, len(columns), columns, np.array(aim, float))


def _with_holders(
    timetable: Timetable, holds: dict[Candidate, tuple[Candidate, bool]]
) -> Timetable | None:
    """A copy with those meetings in that way, and placed or not; None if that changes nothing."""
    lessons = timetable.placed | timetable.overflow
    now = {c: (c, c in timetable.placed) for c in lessons if c.weekly in holds}
    flipped = [c for c, state in now.items() if holds[c.weekly] != state]
    if not flipped:
        return None
    timetable = timetable.copy()
    for candidate in flipped:
        timetable.take(candidate)
    for candidate in flipped:
        way, placed = holds[candidate.weekly]
        timetable.put(way, lessons[candidate], placed=placed)
    # A search that was cut short may have left a room idle.
    timetable.relabel(keep=set(timetable.placed))
    return timetable

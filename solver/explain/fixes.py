"""Ranked fixes, each with a gain that solving again has shown."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

from solver.explain.baseline import Judge, baseline
from solver.explain.changes import (
    KINDS,
    AddRoom,
    AddSeats,
    Allow,
    Move,
    read_change,
    write_change,
)
from solver.explain.editing import Change
from solver.explain.ideas import Idea, ideas
from solver.explain.other_times import distance
from solver.explain.reasoning import reasons
from solver.explain.splitting import SplitClass
from solver.explain.trials import Trial, Trials
from solver.i18n import gettext as _
from solver.io.formats import Json
from solver.model.problem import Problem
from solver.model.solution import Lesson, Solution
from solver.model.splits import WAYS
from solver.model.tiers import has_tiers
from solver.runtime.budget import Budget

TRIED_OF_A_KIND = 24
KEPT_OF_A_KIND = 8
# How many classes may move in the first trial of an idea, and in the second, which makes it exact.
NEARBY = 80
WHOLE = 600
BASELINE_SHARE = 0.6
IDEAS_SHARE = 0.5


@dataclass(frozen=True)
class Fix:
    """With `changes` made, the optimum is better by `gain`; by at least that, unless `exact`."""

    changes: tuple[Change, ...]
    gain: int
    exact: bool
    # The timetable that shows the gain. It is not written with the rest.
    proof: Sequence[Lesson] = field(default=(), repr=False, compare=False)

    @property
    def text(self) -> str:
        return " ".join(change.text for change in self.changes)


@dataclass(frozen=True)
class Findings:
    """Without any fix, `value` (lessons placed, or conflicts) is reached and `bound` proven."""

    fixes: tuple[Fix, ...]
    value: int
    bound: int
    tried: int
    ideas: int
    # False if time ran out, or a stop came, before every idea was drawn and tried.
    complete: bool


def find_fixes(
    problem: Problem,
    known: Solution | None = None,
    *,
    objective: str = "lessons",
    time_limit: float = 60.0,
    seed: int = 0,
    new_room: str | None = None,
    allowed: Callable[[Change], bool] = lambda change: True,
    on_progress: Callable[[Findings], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Findings:
    """A `known` solution for the objective saves solving the unchanged problem again."""
    budget, judge = Budget(time_limit, stop), Judge(objective, seed)
    known = known if known and known.objective == objective else None
    parts = baseline(problem, judge, known, budget.share(BASELINE_SHARE))
    trials = Trials(problem, judge, parts)
    placed = (lesson for part in parts for lesson in part.assignments)
    why = reasons(problem, placed, turns=objective == "turns")
    drawing = budget.share(IDEAS_SHARE)
    meant_for = ideas(why, new_room or _("New lab"), drawing)
    all_drawn = not drawing.spent()
    queue = _in_turns(idea for idea in meant_for if all(map(allowed, idea)))
    ceiling = sum(part.ceiling for part in parts)
    done: dict[Idea, Trial] = {}

    def findings() -> Findings:
        value, complete = abs(ceiling - trials.slack), all_drawn and len(done) == len(queue)
        return Findings(_ranked(done), value, abs(ceiling), len(done), len(queue), complete)

    def attempt(batch: list[Idea], most: int) -> None:
        for number, idea in enumerate(batch):
            if budget.spent():
                return
            # Most trials need a sliver of an even share, so a hard one may take several.
            share = budget.share(min(1.0, 4 / (len(batch) - number)))
            trial = trials.attempt(idea, meant_for[idea], most, share)
            if idea not in done or trial.gain >= done[idea].gain:
                done[idea] = trial
            if on_progress:
                on_progress(findings())

    attempt(queue, NEARBY)
    inexact = [fix.changes for fix in _ranked(done) if not fix.exact]
    if has_tiers(problem):
        # Only an exact trial may show a gain while an early tier is short.
        inexact += [idea for idea, trial in done.items() if not trial.gain and not trial.exact]
    attempt([idea for idea in inexact if NEARBY < done[idea].reach <= WHOLE], WHOLE)
    return findings()


def _in_turns(found: Iterable[Idea]) -> list[Idea]:
    """One of each kind in turn, so that every kind is tried even if time runs out."""
    by_kind = defaultdict(list)
    for idea in found:
        by_kind[idea[0].kind].append(idea)
    turns = zip_longest(*(of_kind[:TRIED_OF_A_KIND] for of_kind in by_kind.values()))
    return [idea for turn in turns for idea in turn if idea]


def _ranked(done: dict[Idea, Trial]) -> tuple[Fix, ...]:
    kept: list[Fix] = []
    kinds: Counter[str] = Counter()
    for idea in sorted(done, key=lambda idea: (-done[idea].gain, _trouble(idea))):
        gain, exact, lessons, _reach = done[idea]
        needless = any(_covers(idea, fix.changes) for fix in kept)
        if gain > 0 and not needless and kinds[idea[0].kind] < KEPT_OF_A_KIND:
            kinds[idea[0].kind] += 1
            kept.append(Fix(idea, gain, exact, lessons))
    return tuple(kept)


def _trouble(idea: Idea) -> tuple[int, int, int, int]:
    size = features = 0
    match idea[0]:
        case AddSeats(before=before, capacity=capacity):
            size = capacity - before
        case Move(period=period, to=to):
            size = distance(period, to)
        case SplitClass(by=by):
            size = WAYS.index(by)
        case AddRoom() as room:
            size, features = room.capacity, len(room.features)
    return len(idea), list(KINDS).index(idea[0].kind), size, features


def _covers(idea: Idea, other: Idea) -> bool:
    """Whether the idea asks for all that the other does, or for the same in another room."""
    match idea, other:
        case [AddSeats() as large], [AddSeats() as small]:
            return large.room == small.room and large.capacity >= small.capacity
        case [AddRoom() as big], [AddRoom() as modest]:
            return big.capacity >= modest.capacity and set(big.features) >= set(modest.features)
        case [Allow() as one], [Allow() as another]:
            return one.klass == another.klass
        case [SplitClass() as this], [SplitClass() as that]:
            return this.klass == that.klass
    return set(idea) >= set(other)


def write_fix(fix: Fix) -> Json:
    return {"gain": fix.gain, "exact": fix.exact, "changes": list(map(write_change, fix.changes))}


def read_fix(data: Json) -> Fix:
    return Fix(tuple(map(read_change, data["changes"])), data["gain"], data["exact"])

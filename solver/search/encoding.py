"""Demands as the relaxation's model, and timetables as a choice of options in it."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

from solver.heuristics.overflow import complete
from solver.kernels import NONE, Ints, filled, ints
from solver.kernels.relaxation import Blueprint, Model, Plan, build
from solver.native import Machine
from solver.search.moments import Stretch, stretches_of
from solver.state.demands import Demand, Position, When, candidates_of, members
from solver.state.timetable import Timetable

# The weight of the cell that keeps two lessons of a class from one meeting. Any is valid.
_APART = 16


class Encoding:
    def __init__(
        self, demands: Sequence[Demand], objective: str, *, charge_every_week: bool = False
    ) -> None:
        self._demands = demands
        self._may_stay_out = objective == "lessons"
        self._candidates = candidates_of(demands)
        self._usable = [c.clear_rooms if self._may_stay_out else c.rooms for c in self._candidates]
        anywhere = 0
        for usable in self._usable:
            anywhere |= usable
        self._rooms = list(members(anywhere))
        stretches = stretches_of((c.when for c in self._candidates), objective)
        if charge_every_week:
            stretches = [Stretch([m], each.weight) for each in stretches for m in each.moments]
        self._plan = self._plan_with([moment for each in stretches for moment in each.moments])
        self.repairable = all(len(each.moments) == 1 for each in stretches)
        self.model = _empty_model(self._plan, stretches, len(self._rooms))
        self.options = Machine(Blueprint(self._plan, self.model))(build)

    def _plan_with(self, moments: list[list[When]]) -> Plan:
        plan = Plan(*(ints([]) for _field in Plan._fields))
        plan.moment_count.append(len(moments))
        plan.meeting_count.append(len(self._candidates))
        plan.may_stay_out.append(self._may_stay_out)
        first = 0
        for demand in self._demands:
            starts = []
            for number, candidate in enumerate(demand.candidates, first):
                if not candidate.turn:
                    starts.append(number)
                plan.own_cell.append(starts[-1])
            last = first + len(demand.candidates)
            lessons = demand.lessons
            if len(starts) == lessons:
                plan.meetings_from.extend(starts)
                plan.meetings_to.extend([*starts[1:], last])
            else:
                plan.meetings_from.extend([first] * lessons)
                plan.meetings_to.extend([last] * lessons)
            plan.has_twins.extend([1 < lessons < len(starts)] * lessons)
            first = last

        during = defaultdict(list)
        for number, whens in enumerate(moments):
            for when in whens:
                during[when].append(number)
        local = {room: number for number, room in enumerate(self._rooms)}
        rooms = {
            bits: [local[room] for room in members(bits)] for bits in dict.fromkeys(self._usable)
        }
        _pool(rooms, self._usable, plan.rooms, plan.rooms_from, plan.rooms_to)
        whens = [c.when for c in self._candidates]
        _pool(during, whens, plan.moments, plan.moments_from, plan.moments_to)
        return plan

    def charging_for_moves(self, scale: int) -> Model:
        """The model with every cost `scale` times as high, and 1 for a room that was not had."""
        model = self.model
        local = {room: number for number, room in enumerate(self._rooms)}
        homes = [local.get(NONE if c.was is None else c.was) for c in self._candidates]
        options = zip(model.meeting, model.room, strict=True)
        cost = ints([scale if m == NONE else room != homes[m] for m, room in options])
        return model._replace(cost=cost, weight=ints([scale * w for w in model.weight]))

    def charging(self, leaving_out: Callable[[Demand], int], turn: int) -> Model:
        """The model with those costs for a lesson left out, and for one on a turn."""
        model = self.model
        costs = [turn if candidate.turn else 0 for candidate in self._candidates]
        cost = ints(map([*costs, 0].__getitem__, model.meeting))
        lessons = (demand for demand in self._demands for _lesson in range(demand.lessons))
        for demand, end in zip(lessons, model.options_from[1:], strict=True):
            cost[end - 1] = leaving_out(demand)
        dearest = max(map(leaving_out, self._demands))
        return model._replace(cost=cost, weight=ints([dearest * w for w in model.weight]))

    def choice(self, timetable: Timetable) -> Ints:
        """Each lesson's option."""
        plan = self._plan
        model = self.model
        held = timetable.placed if self._may_stay_out else timetable.placed | timetable.overflow
        chosen = ints([])
        unclaimed = 0
        for lesson, first in enumerate(plan.meetings_from):
            option = model.options_from[lesson]
            for meeting in range(first, plan.meetings_to[lesson]):
                room = held.get(self._candidates[meeting])
                usable = self._usable[meeting]
                if room is not None and meeting >= unclaimed:
                    option += (usable & (1 << room) - 1).bit_count()
                    unclaimed = meeting + 1
                    break
                option += usable.bit_count()
            chosen.append(option)
        return chosen

    def positions(self, choice: Ints) -> Iterator[Position]:
        """Where the choice puts lessons, with no meeting twice."""
        seen = set()
        for option in choice:
            meeting = self.model.meeting[option]
            if meeting != NONE and (cell := self._plan.own_cell[meeting]) not in seen:
                seen.add(cell)
                yield self._candidates[meeting], self._rooms[self.model.room[option]]

    def timetable(self, choice: Ints) -> Timetable:
        timetable = Timetable(self._demands)
        for position in self.positions(choice):
            timetable.add(*position)
        return complete(timetable)


def _pool(lists: dict, keys: Sequence[object], flat: Ints, starts: Ints, ends: Ints) -> None:
    """Store each list once, and for each key where its list lies."""
    first = {}
    for key, values in lists.items():
        first[key] = len(flat)
        flat.extend(values)
    starts.extend([first[key] for key in keys])
    ends.extend([first[key] + len(lists[key]) for key in keys])


def _empty_model(plan: Plan, stretches: list[Stretch], rooms: int) -> Model:
    meetings = plan.meeting_count[0]
    weights = [_APART] * meetings + [s.weight for s in stretches for _moment in s.moments] * rooms
    widths = [1] * meetings + [len(s.moments) for s in stretches for _moment in s.moments] * rooms
    lessons = len(plan.has_twins)
    options = lessons * plan.may_stay_out[0]
    entries = 0
    for first, last, twins in zip(
        plan.meetings_from, plan.meetings_to, plan.has_twins, strict=True
    ):
        for meeting in range(first, last):
            count = plan.rooms_to[meeting] - plan.rooms_from[meeting]
            options += count
            entries += count * (plan.moments_to[meeting] - plan.moments_from[meeting] + twins)
    return Model(
        lessons=ints([lessons]),
        cells=ints([len(weights)]),
        options_from=filled(lessons + 1),
        lesson=filled(options),
        meeting=filled(options),
        room=filled(options),
        cost=filled(options),
        loads_from=filled(options + 1),
        loads=filled(entries),
        weight=ints(weights),
        width=ints(widths),
        users_from=filled(len(weights) + 1),
        users=filled(entries),
    )

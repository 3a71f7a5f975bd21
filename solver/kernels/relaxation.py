"""The model that is relaxed: each lesson takes one option, and each option loads some cells.

A cell with load n costs its weight for each of the n(n - 1)/2 pairs in it. Where cells are the same
room and slots in different weeks they form a group, and only the fullest is charged. The cheapest
choice costs no more than the best timetable loses, so a bound on it is a bound on the timetable.
"""

from typing import NamedTuple

from solver.kernels import NONE, Ints


class Plan(NamedTuple):
    """What `build` reads. A list of lists is a flat array, and an array of where each begins."""

    # By lesson: its run of meetings; and 1 if they have to be kept from its twins.
    meetings_from: Ints
    meetings_to: Ints
    has_twins: Ints
    # By meeting. The ways of one that may take turns are meetings that share a cell.
    own_cell: Ints
    rooms_from: Ints
    rooms_to: Ints
    moments_from: Ints
    moments_to: Ints
    rooms: Ints
    moments: Ints
    # Single numbers. A room's moments are consecutive cells, after one cell for each meeting.
    moment_count: Ints
    meeting_count: Ints
    may_stay_out: Ints


class Model(NamedTuple):
    lessons: Ints
    cells: Ints
    options_from: Ints
    # By option. The one that leaves the lesson out has no meeting, and costs 1.
    lesson: Ints
    meeting: Ints
    room: Ints
    cost: Ints
    loads_from: Ints
    loads: Ints
    # By cell.
    weight: Ints
    width: Ints  # How many consecutive cells its group has.
    users_from: Ints  # The options that load it.
    users: Ints


class Blueprint(NamedTuple):
    plan: Plan
    model: Model


def _add_option(m: Model, option: int, lesson: int, meeting: int, room: int, end: int) -> int:
    m.lesson[option] = lesson
    m.meeting[option] = meeting
    m.room[option] = room
    m.cost[option] = 1 if meeting == NONE else 0
    m.loads_from[option + 1] = end
    return option + 1


def build(blueprint: Blueprint, _unused: int) -> int:
    p = blueprint.plan
    m = blueprint.model
    option = at = 0
    for lesson in range(m.lessons[0]):
        for meeting in range(p.meetings_from[lesson], p.meetings_to[lesson]):
            for spot in range(p.rooms_from[meeting], p.rooms_to[meeting]):
                first = p.meeting_count[0] + p.rooms[spot] * p.moment_count[0]
                for moment in range(p.moments_from[meeting], p.moments_to[meeting]):
                    m.loads[at] = first + p.moments[moment]
                    at += 1
                if p.has_twins[lesson]:
                    m.loads[at] = p.own_cell[meeting]
                    at += 1
                option = _add_option(m, option, lesson, meeting, p.rooms[spot], at)
        if p.may_stay_out[0]:
            option = _add_option(m, option, lesson, NONE, NONE, at)
        m.options_from[lesson + 1] = option

    for entry in range(at):
        m.users_from[m.loads[entry]] += 1
    for cell in range(m.cells[0]):
        m.users_from[cell + 1] += m.users_from[cell]
    for user in range(option):
        for entry in range(m.loads_from[user], m.loads_from[user + 1]):
            m.users_from[m.loads[entry]] -= 1
            m.users[m.users_from[m.loads[entry]]] = user
    return option

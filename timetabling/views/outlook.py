"""Which part of a timetable a page's address asks for, and the choices of other parts."""

from collections.abc import Mapping
from typing import Any

from solver.model.problem import Problem
from timetabling.notation.cells import alphabetical
from timetabling.services.timetable import double_bookings, heat_map, lookup
from timetabling.services.timetable.timetables import Timetable
from timetabling.views import labels, layout, overview

VIEWS = ("day", "room", "class", "teacher", "cohort", "demand")
# Nobody reads a longer list: the search finds the rest.
MOST_LISTED = 60
# People go through cohorts in order, and may not know how their names are written.
MOST_COHORTS_LISTED = 300
DOUBLE_BOOKINGS_TOLD = 5

Context = dict[str, Any]


def choose(timetable: Timetable, query: Mapping[str, Any]) -> Context:
    """A value that names nothing, as in a link to a class since deleted, gives the default."""
    problem = timetable.problem
    kept = timetable.snapshot.despite_moves
    people = kept(_people)
    view = query.get("view")
    if view not in VIEWS or (view in people and not people[view]):
        view = "day" if timetable.lessons else "demand"
    weeks = kept(_weeks_with_turns if timetable.takes_turns else heat_map.weeks)
    week = next((week for week in weeks if str(week) == query.get("week")), None)
    if "week" not in query and view in ("day", "room"):
        week = _usual_week(problem, weeks)

    context: Context = {"view": view, "week": week}
    context["has_teachers"] = bool(people["teacher"])
    context["has_cohorts"] = bool(people["cohort"])
    doubled = kept(double_bookings.by_teacher)
    context["doubled_teachers"] = sorted(doubled, key=alphabetical)
    context["weeks"] = _marked(timetable, weeks)
    # With no dates, and no weeks but those of turns, weeks 1 and 2 stand for all the others.
    context["weeks_are_turns"] = weeks == [1, 2] and not (problem.term or kept(heat_map.weeks))
    if view == "demand":
        return context | {"heat": heat_map.heat_map(problem, week)}
    if view == "day":
        return context | overview.choose(timetable, query, week)
    rooms = {label.room.id: label for label in labels.of_rooms(problem.rooms)}
    names = [*rooms] if view == "room" else people.get(view) or kept(_class_ids)
    subject = query["of"] if query.get("of") in names else names[0]
    if query.get("of", subject) != subject:
        context["unknown_subject"] = query["of"]
    if view == "room":
        grid = layout.lay_out(timetable, problem.days, [rooms[subject]], week)
    else:
        theirs = (k.id for k in problem.classes if subject in lookup.names_in(k, view))
        grid = layout.lay_out_classes(timetable, [subject] if view == "class" else theirs, week)
    marked = doubled if view == "teacher" else {}
    bookings = marked.get(subject, [])[:DOUBLE_BOOKINGS_TOLD]
    context["double_bookings"] = [double_bookings.tell(problem, each) for each in bookings]
    flagged = {x.room for x in overview.waiting(timetable, week)} if view == "room" else marked
    if view != "room" and len(names) > (MOST_COHORTS_LISTED if view == "cohort" else MOST_LISTED):
        names = sorted({subject, *marked}, key=alphabetical)
    if view == "class":
        context["subject_name"] = problem.class_by_id[subject].name
    options = [(x, str(rooms[x]) if view == "room" else x, x in flagged) for x in names]
    return context | {"grid": grid, "subject": subject, "subjects": options}


def _people(problem: Problem) -> dict[str, list[str]]:
    def names(kind: str) -> set[str]:
        return {name for klass in problem.classes for name in lookup.names_in(klass, kind)}

    return {kind: sorted(names(kind), key=alphabetical) for kind in ("teacher", "cohort")}


def _class_ids(problem: Problem) -> list[str]:
    return sorted(problem.class_by_id, key=alphabetical)


def _weeks_with_turns(problem: Problem) -> list[int]:
    return heat_map.weeks(problem, turns=True)


def _usual_week(problem: Problem, weeks: list[int]) -> int | None:
    """Where most meetings run in few weeks, all the weeks at once would be a heap."""
    if not weeks:
        return None
    patterns = [meeting.weeks for klass in problem.classes for meeting in klass.meetings]
    brief = [pattern for pattern in patterns if pattern and 3 * len(pattern) < len(weeks)]
    return min(map(min, brief)) if 2 * len(brief) > len(patterns) else None


def _marked(timetable: Timetable, weeks: list[int]) -> list[tuple[int, bool]]:
    """Each week, and whether it has a clash."""
    every = frozenset(weeks)
    clashing: set[int] = set()
    period_of = timetable.occupancy.period_of
    # Lessons of one room and time have the same rivals.
    one_of_each = {(x.room, period_of(x)): x for x in timetable.rivals} if weeks else {}
    for (_room, period), lesson in one_of_each.items():
        for rival in timetable.rivals[lesson]:
            clashing |= (period.weeks or every) & (period_of(rival).weeks or every)
    return [(week, week in clashing) for week in weeks]

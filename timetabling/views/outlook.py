"""Which part of a timetable a page's address asks for, and the choices of other parts."""

from collections.abc import Mapping
from typing import Any

from django.core.paginator import Paginator
from django.utils.html import format_html_join

from solver.model.problem import Problem
from solver.model.times import DAYS
from timetabling.notation.cells import alphabetical
from timetabling.services.timetable import double_bookings, heat_map, lookup
from timetabling.services.timetable.timetables import Timetable
from timetabling.views import layout

VIEWS = ("day", "room", "class", "teacher", "cohort", "demand")
ROOMS_IN_A_WEEK = 4
ROOMS_IN_A_DAY = 12
# Beyond this, Previous and Next give way to a list of the pages.
FEW_PAGES = 3
DOUBLE_BOOKINGS_TOLD = 5

Context = dict[str, Any]


def choose(timetable: Timetable, query: Mapping[str, Any]) -> Context:
    """A value that names nothing, as in a link to a class since deleted, gives the default."""
    problem = timetable.problem
    people = {kind: _names(problem, kind) for kind in ("teacher", "cohort")}
    view = query.get("view")
    if view not in VIEWS or (view in people and not people[view]):
        view = "day" if timetable.lessons else "demand"
    weeks = heat_map.weeks(problem)
    week = next((week for week in weeks if str(week) == query.get("week")), None)
    if "week" not in query and view in ("day", "room"):
        week = _usual_week(problem, weeks)

    context: Context = {"view": view, "week": week}
    context["has_teachers"] = bool(people["teacher"])
    context["has_cohorts"] = bool(people["cohort"])
    doubled = double_bookings.by_teacher(problem)
    context["doubled_teachers"] = sorted(doubled, key=alphabetical)
    context["weeks"] = _marked(timetable, weeks)
    if view == "demand":
        return context | {"heat": heat_map.heat_map(problem, week)}
    if view == "day":
        return context | _by_day(timetable, query, week)
    subjects = {"room": [*problem.room_by_id], "class": [*problem.class_by_id], **people}
    subject = query["of"] if query.get("of") in subjects[view] else subjects[view][0]
    if view == "room":
        grid = layout.lay_out(timetable, problem.days, [problem.room_by_id[subject]], week)
    else:
        theirs = (k.id for k in problem.classes if subject in lookup.names_in(k, view))
        grid = layout.lay_out_classes(timetable, [subject] if view == "class" else theirs, week)
    marked = doubled if view == "teacher" else {}
    bookings = marked.get(subject, [])[:DOUBLE_BOOKINGS_TOLD]
    context["double_bookings"] = [double_bookings.tell(problem, each) for each in bookings]
    # Not in the template, whose loops are too slow for a campus's classes.
    rows = (
        (name, " selected" * (name == subject), name + " ⚠" * (name in marked))
        for name in subjects[view]
    )
    options = format_html_join("", '<option value="{}"{}>{}</option>', rows)
    return context | {"grid": grid, "subjects": options}


def _names(problem: Problem, kind: str) -> list[str]:
    names = {name for klass in problem.classes for name in lookup.names_in(klass, kind)}
    return sorted(names, key=alphabetical)


def _by_day(timetable: Timetable, query: Mapping[str, Any], week: int | None) -> Context:
    problem = timetable.problem
    crowded = len(problem.rooms) > ROOMS_IN_A_WEEK and problem.days
    asked = query.get("day", DAYS[problem.days[0]] if crowded else "")
    day = next((day for day in problem.days if DAYS[day] == asked), None)
    rooms = Paginator(problem.rooms, ROOMS_IN_A_WEEK if day is None else ROOMS_IN_A_DAY)
    page = rooms.get_page(query.get("page"))
    spans = [f"{each[0].id} … {each[-1].id}" for each in rooms]
    return {
        "room_pages": spans if len(spans) > FEW_PAGES else [],
        "grid": layout.lay_out(timetable, problem.days if day is None else [day], list(page), week),
        "page": page,
        "day": day,
        "days": [(number, DAYS[number]) for number in problem.days],
    }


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
    for clash in timetable.clashes if weeks else ():
        first = timetable.meeting(clash.first).weeks or every
        second = timetable.meeting(clash.second).weeks or every
        clashing |= first & second
    return [(week, week in clashing) for week in weeks]

"""Checks reasons and fixes against the instance's JSON, with none of the solver's logic."""

import re
from collections import Counter
from copy import deepcopy
from itertools import combinations

from solver.explain.evidence import Bottleneck, Closed, Held, Unsuited, Vacant
from solver.io.periods import write_period
from tests.solver.oracle import Oracle, is_open, meet


class Rules(Oracle):
    """The oracle without its table of every pair of meetings, so that it takes real instances."""

    def __init__(self, data):
        self.data = data
        self.classes = {klass["id"]: klass for klass in data["classes"]}
        self.meetings = {
            (name, index): meeting
            for name, klass in self.classes.items()
            for index, meeting in enumerate(klass["meetings"])
        }
        self.rooms = {key: self._rooms_for(data, *key) for key in self.meetings}
        self.demand = {n: k.get("lessons", len(k["meetings"])) for n, k in self.classes.items()}
        self.pins = {(*key, m["pin"]) for key, m in self.meetings.items() if "pin" in m}
        self.firm = {pin for pin in self.pins if not self.rivals(pin, self.pins - {pin})}

    def rivals(self, lesson, others):
        own = self.meetings[lesson[:2]]
        return [o for o in others if o[2] == lesson[2] and meet(own, self.meetings[o[:2]])]

    def seats(self, room):
        return room["capacity"] * (100 + self.data.get("overfill_percent", 0)) // 100

    def suitable(self, name):
        klass = self.classes[name]
        return {
            room["id"]
            for room in self.data["rooms"]
            if klass["students"] <= self.seats(room)
            and set(klass.get("needs", [])) <= set(room.get("features", []))
            and room["id"] in klass.get("rooms", [room["id"]])
        }

    def clear(self, key):
        return {room for room in self.rooms[key] if not self.rivals((*key, room), self.firm)}

    def check_timetable(self, lessons):
        assert len({lesson[:2] for lesson in lessons}) == len(lessons)
        assert all(lesson[2] in self.rooms[lesson[:2]] for lesson in lessons)
        assert self.firm <= set(lessons)
        free = Counter(lesson[0] for lesson in set(lessons) | self.pins)
        assert all(count <= self.demand[name] for name, count in free.items())

    def clashing(self, lessons):
        return [lesson for n, lesson in enumerate(lessons) if self.rivals(lesson, lessons[:n])]


def check_reasons(data, lessons, reasons):
    rules, has = Rules(data), Counter(lesson[0] for lesson in lessons)
    lacks = {name: n - has[name] for name, n in rules.demand.items() if n > has[name]}
    assert [(reason.klass, reason.missing) for reason in reasons] == list(lacks.items())
    for reason in reasons:
        assert reason.evidence
        assert reason.text
        if not any(rules.rooms[key] for key in rules.meetings if key[0] == reason.klass):
            assert reason.kind == "no-room"
        if reason.kind == "no-room":
            assert all(isinstance(item, Unsuited | Closed) for item in reason.evidence)
        for item in reason.evidence:
            _CHECKS[type(item)](rules, lessons, reason.klass, item, reason.describe(item))


def _unsuited(rules, lessons, name, evidence, text):
    assert not rules.suitable(name)
    klass = rules.classes[name]
    if klass.get("rooms") == []:
        assert "list of allowed rooms is empty" in text
        return
    room = next(room for room in rules.data["rooms"] if room["id"] == evidence.nearest)
    small = f"takes {rules.seats(room)} students, and the class has {klass['students']}"
    assert (small in text) == (rules.seats(room) < klass["students"])
    assert ("lacks" in text) == bool(set(klass.get("needs", [])) - set(room.get("features", [])))
    assert room["id"] in text


def _closed(rules, lessons, name, evidence, text):
    assert set(evidence.rooms) == rules.suitable(name)
    assert not any(rules.rooms[name, index] for index in evidence.meetings)


def _vacant(rules, lessons, name, evidence, text):
    lesson = evidence.lesson
    assert lesson.klass == name
    assert lesson.room in rules.rooms[lesson[:2]]
    assert lesson[:2] not in {other[:2] for other in lessons}
    assert not rules.rivals(lesson, {*lessons, *rules.firm} - {lesson})
    assert f"{lesson.room} is free" in text


def _held(rules, lessons, name, evidence, text):
    assert [holder.room for holder in evidence.holders] == rules.rooms[name, evidence.meeting]
    for holder in evidence.holders:
        assert holder in rules.rivals(
            (name, evidence.meeting, holder.room), {*lessons, *rules.firm}
        )


def _bottleneck(rules, lessons, name, evidence, text):
    inside = [sitting for window in evidence.windows for sitting in window.sittings]
    names = {sitting[0] for sitting in inside}
    assert name in names
    assert len(set(inside)) == len(inside)
    places = 0
    for window in evidence.windows:
        period, meetings = write_period(window.period), [rules.meetings[s] for s in window.sittings]
        assert all(meet(a, b) for a, b in combinations([period, *meetings], 2))
        assert all(m["start"] <= period["start"] and period["end"] <= m["end"] for m in meetings)
        assert f"from {period['start']} to {period['end']}" in text
        rooms = set().union(*map(rules.clear, window.sittings))
        assert rooms == set(window.rooms)
        places += len(rooms)
    needed = 0
    for each in names:
        keys = [key for key in rules.meetings if key[0] == each]
        free = [key for key in keys if "pin" not in rules.meetings[key]]
        possible = [key for key in free if rules.clear(key)]
        wanted = min(rules.demand[each] - len(keys) + len(free), len(possible))
        needed += wanted - len(set(possible).difference(inside))
    assert needed > places
    assert (evidence.lessons, evidence.places) == (needed, places)
    _figures(rules, names, needed, places, text)
    for guest in evidence.guests:
        assert guest in lessons
        assert guest.klass not in names
        assert any(meet(rules.meetings[guest[:2]], write_period(time)) for time in evidence.times)
        others = [lesson for lesson in lessons if lesson != guest]
        for key in {key for key in rules.meetings if key[0] == guest.klass} - {
            o[:2] for o in others
        }:
            places = {(*key, room) for room in rules.clear(key)} - {guest}
            assert "pin" in rules.meetings[key] or all(rules.rivals(p, lessons) for p in places)


def _figures(rules, names, needed, places, text):
    """Every number in the sentences, counted again."""

    def said(pattern):
        return {int(number) for number in re.findall(pattern, text)}

    suitable = set().union(*map(rules.suitable, names))
    assert said(r"(\d+) class") == {len(names)}
    assert said(r"(\d+) lessons then") == ({needed} if needed != len(names) else set())
    assert said(r"only (\d+) lessons? fit") == {places} or "So only" not in text
    assert "So only" in text or places == len(suitable)
    assert said(r"There (?:is|are) only (\d+) room") <= {len(rules.data["rooms"])}
    assert said(r"(\d+) rooms (?:take|have|suit)") <= {len(suitable)}
    for size in said(r"(\d+) students or more"):
        assert size == min(rules.classes[name]["students"] for name in names)
        if "that many" in text:
            assert suitable == {r["id"] for r in rules.data["rooms"] if rules.seats(r) >= size}
    for room in rules.data["rooms"]:
        if f" {room['id']} is closed" in text:
            assert not all(is_open(room, m) for n in names for m in rules.classes[n]["meetings"])
        for klass in re.findall(rf"(\S+) is pinned to {room['id']} ", text):
            assert any(pin[::2] == (klass, room["id"]) for pin in rules.pins)


_CHECKS = {
    Unsuited: _unsuited,
    Closed: _closed,
    Vacant: _vacant,
    Held: _held,
    Bottleneck: _bottleneck,
}


def with_changes(data, changes):
    """The instance after a fix's `changes`, made as the manual describes them."""
    data = deepcopy(data)
    for change in changes:
        room = next((r for r in data["rooms"] if r["id"] == change.get("room")), None)
        klass = next((c for c in data["classes"] if c["id"] == change.get("class")), None)
        match change["kind"]:
            case "seats":
                assert room["capacity"] == change["before"] < change["capacity"]
                room["capacity"] = change["capacity"]
            case "feature":
                room["features"] = [*room.get("features", []), change["feature"]]
            case "closure":
                room["closed"] = [c for c in room["closed"] if _plain(c) != change["period"]]
            case "need":
                klass["needs"].remove(change["feature"])
            case "list":
                klass["rooms"].append(change["room"])
            case "pin":
                assert klass["meetings"][change["meeting"]].pop("pin") == change["room"]
            case "time":
                assert _plain(klass["meetings"][change["meeting"]]) == change["period"]
                klass["meetings"][change["meeting"]] = change["to"]
            case "split":
                _split(klass, change["by"], change["groups"], change["at"])
            case "room":
                new = {"capacity": change["capacity"], "features": change["features"]}
                data["rooms"].append({"id": change["name"], **new})
                for each in data["classes"]:
                    if change["like"] in each.get("rooms", []):
                        each["rooms"].append(change["name"])
    return data


def _split(klass, by, groups, at):
    klass["split"] = {"by": by, "groups": groups, "students": klass["students"]}
    klass["students"] = -(-klass["students"] // groups)
    klass["lessons"] = klass.get("lessons", len(klass["meetings"])) * (
        1 if by == "weeks" else groups
    )
    if by == "rooms":
        held = [m for m in klass["meetings"] if not at or _plain(m) in at]
        klass["split"]["other_meetings"] = [_plain(m) for m in klass["meetings"] if m not in held]
        klass["meetings"] = [each for m in held for each in (m, *[_plain(m)] * (groups - 1))]


def _plain(period):
    weeks = {"weeks": sorted(period["weeks"])} if "weeks" in period else {}
    return {name: period[name] for name in ("day", "start", "end")} | weeks

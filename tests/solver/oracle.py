"""The rules and the optimum by plain enumeration over the JSON, using nothing of the solver.

Times are zero-padded, so they compare as text.
"""

from itertools import combinations, pairwise, product


def meet(a, b):
    weeks = [set(period.get("weeks", range(200))) for period in (a, b)]
    at_once = max(a["start"], b["start"]) < min(a["end"], b["end"])
    return a["day"] == b["day"] and at_once and bool(weeks[0] & weeks[1])


def is_open(room, meeting):
    return all(not meet(closure, meeting) for closure in room.get("closed", []))


class Oracle:
    """A lesson is (class id, meeting index, room id)."""

    def __init__(self, data):
        self.classes = {klass["id"]: klass for klass in data["classes"]}
        self.meetings = {
            (name, index): meeting
            for name, klass in self.classes.items()
            for index, meeting in enumerate(klass["meetings"])
        }
        cuts = sorted({m[edge] for m in self.meetings.values() for edge in ("start", "end")})
        slots = [(s["start"], s["end"]) for s in data.get("slots", [])] or list(pairwise(cuts))
        covers = {
            key: {slot for slot in slots if m["start"] <= slot[0] and slot[1] <= m["end"]}
            for key, m in self.meetings.items()
        }
        self.shared = {
            (a, b): len(covers[a] & covers[b]) * meet(self.meetings[a], self.meetings[b])
            for a, b in product(self.meetings, repeat=2)
        }
        self.rooms = {key: self._rooms_for(data, *key) for key in self.meetings}
        self.pins = {(*key, m["pin"]) for key, m in self.meetings.items() if "pin" in m}
        self.firm = {pin for pin in self.pins if not self.against(pin, self.pins - {pin})}
        self.demand = {n: k.get("lessons", len(k["meetings"])) for n, k in self.classes.items()}

    def _rooms_for(self, data, name, index):
        klass, meeting = self.classes[name], self.meetings[name, index]
        if "pin" in meeting:
            return [meeting["pin"]]
        return [
            room["id"]
            for room in data["rooms"]
            if 100 * klass["students"] <= room["capacity"] * (100 + data.get("overfill_percent", 0))
            and all(need in room.get("features", []) for need in klass.get("needs", []))
            and room["id"] in klass.get("rooms", [room["id"]])
            and is_open(room, meeting)
        ]

    def against(self, lesson, others):
        return sum(self.shared[lesson[:2], other[:2]] for other in others if other[2] == lesson[2])

    def conflicts(self, lessons):
        return sum(self.against(a, [b]) for a, b in combinations(lessons, 2))

    def ways(self, name):
        """Every set of lessons that meets as much of the class's demand as rooms allow."""
        usable = [key for key in self.meetings if key[0] == name and self.rooms[key]]
        pins = {pin for pin in self.pins if pin[0] == name}
        every = (
            frozenset(lessons)
            for keys in combinations(usable, min(self.demand[name], len(usable)))
            for lessons in product(*([(*key, room) for room in self.rooms[key]] for key in keys))
        )
        return [way for way in every if pins <= way]

    def fewest_conflicts(self):
        best = float("inf")

        def extend(choices, lessons, cost):
            nonlocal best
            if cost < best and not choices:
                best = cost
            for way in choices[0] if cost < best else ():
                added = self.conflicts(way) + sum(self.against(new, lessons) for new in way)
                extend(choices[1:], lessons | way, cost + added)

        extend([self.ways(name) for name in self.classes], frozenset(), 0)
        return best

    def most_placed(self):
        timetables = [frozenset(self.firm)]
        for name in self.classes:
            parts = {
                frozenset(part)
                for way in self.ways(name)
                for size in range(len(way) + 1)
                for part in combinations(way - self.firm, size)
                if not self.conflicts(part)
            }
            timetables = [
                lessons | part
                for lessons, part in product(timetables, parts)
                if not any(self.against(new, lessons) for new in part)
            ]
        return max(map(len, timetables))

    def holdings(self, lessons):
        """Every choice of those that have their room."""
        disputed = [x for x in lessons - self.firm if self.against(x, lessons - {x})]
        for size in range(len(disputed) + 1):
            for overflow in combinations(disputed, size):
                if not self.conflicts(placed := lessons.difference(overflow)):
                    yield placed

    def optimum(self, objective):
        return self.most_placed() if objective == "lessons" else self.fewest_conflicts()

    def check(self, solution):
        listed = solution.assignments + solution.overflow
        assert len(set(listed)) == len(listed)
        for name in self.classes:
            assert {lesson for lesson in listed if lesson[0] == name} in self.ways(name)
        assert self.firm <= set(solution.assignments)
        assert self.conflicts(solution.assignments) == 0
        assert solution.placed == len(solution.assignments)
        assert solution.unplaced == sum(self.demand.values()) - solution.placed
        assert solution.conflicts == self.conflicts(listed)


def every_timetable(oracle):
    for choice in product(*map(oracle.ways, oracle.classes)):
        lessons = frozenset().union(*choice)
        for placed in oracle.holdings(lessons):
            yield placed, lessons - placed

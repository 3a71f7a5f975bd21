"""Tiers and turns by plain enumeration over the JSON. A lesson is (class, meeting, room, turn)."""

from itertools import combinations, product

from tests.solver.instances import at, instance, klass, room, with_wishes
from tests.solver.oracle import Oracle, meet


def with_tiers(data, random):
    for each in data["classes"]:
        if tier := random.choice([None, 1, 2, 7]):
            each["tier"] = tier
    return data


def with_exemptions(data, random):
    for each in data["classes"]:
        each["every_week"] = random.random() < 0.2
    return data


def crowded(random):
    """One or two rooms, and long lessons that overlap several short ones."""
    if random.random() < 0.5:
        return with_wishes(random)
    classes = []
    for number in range(random.randint(4, 6)):
        starts = random.sample(range(8, 12), random.choice([1, 1, 2, 3]))
        meetings = [at(start, start + random.randint(1, 3)) for start in starts]
        lessons = random.choice([1, 1, min(2, len(meetings))])
        students = random.choice([10, 30, 30])
        classes.append(klass(f"C{number}", *meetings, lessons=lessons, students=students))
    return instance(*classes, rooms=[room("R"), room("S", 10)][: random.randint(1, 2)])


def with_turn(lessons):
    return frozenset((*lesson, lesson.turn) for lesson in lessons)


class RankedOracle(Oracle):
    def __init__(self, data, *, turns):
        super().__init__(data)
        self.turns = turns
        self.tier = {name: each.get("tier", 99) for name, each in self.classes.items()}
        self.tiers = sorted({tier for name, tier in self.tier.items() if self.demand[name]})
        self.held = {
            (*key, turn): self._held(key, turn)
            for key in self.meetings
            for turn in self.turns_of(key)
        }
        self.meets = {
            (a, b) for a, b in product(self.held, repeat=2) if meet(self.held[a], self.held[b])
        }

    def turns_of(self, key):
        meeting = self.meetings[key]
        both = {week % 2 for week in meeting.get("weeks", [1, 2])} == {0, 1}
        may = self.turns and both and "pin" not in meeting
        return (
            [None, "odd", "even"] if may and not self.classes[key[0]].get("every_week") else [None]
        )

    def _held(self, key, turn):
        weeks = self.meetings[key].get("weeks", range(1, 5))
        kept = [week for week in weeks if turn is None or week % 2 == (turn == "odd")]
        return self.meetings[key] | {"weeks": kept}

    def clash(self, one, other):
        times = (*one[:2], one[3]), (*other[:2], other[3])
        return one[2] == other[2] and times in self.meets

    def is_clear(self, lessons):
        return not any(self.clash(*pair) for pair in combinations(lessons, 2))

    def shares(self, name):
        """Every set of assignments that the class can have, beside its firm pins."""
        parts = {
            part
            for way in self.ways(name)
            for size in range(len(way) + 1)
            for part in combinations(sorted(way - self.firm), size)
        }
        turned = (
            product(*([(*lesson, turn) for turn in self.turns_of(lesson[:2])] for lesson in part))
            for part in sorted(parts)
        )
        return [share for shares in turned for share in shares if self.is_clear(share)]

    def every_assignment(self):
        timetables = [tuple((*pin, None) for pin in self.firm)]
        for name in self.classes:
            timetables = [
                lessons + share
                for lessons, share in product(timetables, self.shares(name))
                if not any(self.clash(*pair) for pair in product(lessons, share))
            ]
        return timetables

    @property
    def placeable(self):
        return sum(len(self.ways(name)[0]) for name in self.classes)

    def overflows(self, assignments):
        """Every overflow that completes the assignments."""
        placed = {lesson[:3] for lesson in assignments}
        ways = (
            [way for way in self.ways(name) if way >= {x for x in placed if x[0] == name}]
            for name in self.classes
        )
        return [frozenset().union(*choice) - placed for choice in product(*ways)]

    def worth(self, lessons):
        """Higher is better: each tier but the last, all lessons, and the fortnightly ones."""
        tiers = [sum(self.tier[x[0]] == tier for x in lessons) for tier in self.tiers[:-1]]
        return *tiers, len(lessons), -sum(x[3] is not None for x in lessons)

    def check(self, solution):
        listed = solution.assignments + solution.overflow
        assert len({lesson[:2] for lesson in listed}) == len(listed)
        for name in self.classes:
            assert {lesson for lesson in listed if lesson[0] == name} in self.ways(name)
        assert self.firm <= set(solution.assignments)
        assert all(lesson.turn in self.turns_of(lesson[:2]) for lesson in solution.assignments)
        assert not any(lesson.turn for lesson in solution.overflow)
        assert self.is_clear(with_turn(solution.assignments))
        assert solution.conflicts == sum(
            self.shared[one[:2], other[:2]]
            for one, other in combinations(with_turn(listed), 2)
            if self.clash(one, other)
        )

"""Whatever people do to a term, in whatever order, the timetable keeps its word."""

import os
from contextlib import suppress
from itertools import combinations, count

from django.db import transaction
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    rule,
    run_state_machine_as_test,
)

import solver
from solver.model.holders import revised
from solver.model.solution import OBJECTIVES
from solver.model.times import Period
from tests.planning.hands import at, change_room, instance, monday, verdict
from tests.services.test_storing import change
from tests.solver.oracle import Oracle
from timetabling.models import User
from timetabling.services.catalog import classes, loans, rooms
from timetabling.services.history import edits
from timetabling.services.people import units
from timetabling.services.planning import moves, proposals, solves
from timetabling.services.publishing import releases, restore, standing
from timetabling.services.timetable import diff, holding, shown, timetables

EXAMPLES = int(os.environ.get("ENSALA_TEST_EXAMPLES", "4"))
CHOICE = st.integers(0, 59)
TIMES = st.sampled_from([at(8, 10), at(10, 12), at(8, 12), at(9, 11), at(8, 10, day=1)])


def pick(choice, options):
    options = list(options)
    return options[choice % len(options)]


class Work(RuleBasedStateMachine):
    """Computing plans with two labs of its own and one that Physics may lend it."""

    def __init__(self, access, make_term, finish):
        super().__init__()
        self.savepoint = transaction.savepoint()
        self.access = access
        self.finish = finish
        self.numbers = count()
        self.runs = []
        self.loan = None
        twice = monday("E", 8, 10) | {"lessons": 1}
        twice["meetings"].append(twice["meetings"][0] | {"day": "Tue"})
        wanted = (monday("A", 8, 12), monday("B", 8, 10), monday("C", 10, 12, 35))
        self.term = make_term(instance(*wanted, monday("D", 9, 11, 35), twice, Big=40, Small=20))
        self.physics = units.create(User.objects.create(username="bia", is_superuser=True), "Phys")
        self.theirs = make_term(instance(monday("P", 8, 9, was="Lent"), Lent=40), self.physics)

    def teardown(self):
        transaction.savepoint_rollback(self.savepoint)

    @property
    def draft(self):
        return timetables.draft(self.term)

    def run(self, **options):
        return self.finish(solves.start(self.access, self.term, solves.Options(**options)))

    def edit(self, name, **values):
        """An edit of one class takes no room from another, unless it brings a pin there."""
        before = self.draft
        with suppress(solver.InputError):
            change(self.access, self.term, name, **values)
        self.check_others_kept(before, name)

    def check_others_kept(self, before, name):
        after = self.draft
        keys = before.snapshot.keys.meetings[name]
        if not any(lesson.klass == name for lesson in before.snapshot.pins + after.snapshot.pins):
            assert holding.holdings(before).keys() - set(keys) <= holding.holdings(after).keys()

    @initialize(objective=st.sampled_from(OBJECTIVES))
    def begin(self, objective):
        self.run(objective=objective)

    @rule(which=CHOICE, times=st.lists(TIMES, min_size=1, max_size=2))
    def retime(self, which, times):
        self.edit(pick(which, self.draft.problem.classes).id, meetings=tuple(times), lessons=1)

    @rule(which=CHOICE, students=st.sampled_from([10, 35, 50]))
    def resize(self, which, students):
        self.edit(pick(which, self.draft.problem.classes).id, students=students)

    @rule(which=CHOICE)
    def delete_and_undo(self, which):
        before = self.draft
        classes.delete(self.access, self.term, pick(which, self.term.classes.all()))
        edits.undo(self.access, self.term.changes.first())
        assert self.draft.assignments == before.assignments

    @rule(which=CHOICE, of_room=st.booleans())
    def rename(self, which, of_room):
        before = self.draft
        said = verdict(self.term)
        name = f"N{next(self.numbers)}"
        if of_room:
            change_room(
                self.access, self.term, pick(which, self.access.unit.rooms.all()).code, id=name
            )
        else:
            change(self.access, self.term, pick(which, before.problem.classes).id, id=name)
        assert verdict(self.term) == said
        assert diff.between(before, self.draft) == []

    @rule(which=CHOICE, seats=st.sampled_from([20, 40]), closed=st.lists(TIMES, max_size=1))
    def alter_room(self, which, seats, closed):
        row = pick(which, self.access.unit.rooms.all())
        change_room(self.access, self.term, row.code, capacity=seats)
        with suppress(solver.InputError):
            rooms.close(
                self.access, self.term, row, [Period(p.day, p.start, p.end) for p in closed]
            )

    @rule(which=CHOICE, where=CHOICE, pin=st.booleans())
    def move(self, which, where, pin):
        draft = self.draft
        klass = pick(which, draft.problem.classes)
        before = next((x for x in draft.lessons if x.klass == klass.id), None)
        index = pick(where // 6, range(len(klass.meetings)))
        after = solver.Lesson(klass.id, index, pick(where, draft.problem.rooms).id)
        with suppress(solver.InputError):
            moves.apply(self.access, self.term, [moves.Step(klass.id, before, after, pin)])
        self.check_others_kept(draft, klass.id)

    @rule(which=CHOICE)
    def toggle_pin(self, which):
        draft = self.draft
        if draft.lessons:
            lesson = pick(which, draft.lessons)
            step = moves.Step(lesson.klass, lesson, lesson, lesson not in draft.snapshot.pins)
            with suppress(solver.InputError):
                moves.apply(self.access, self.term, [step])

    @rule(which=CHOICE, turn=st.sampled_from(["odd", "even", "weekly"]), share=st.booleans())
    def take_turns(self, which, turn, share):
        """Sharing finds a lesson its room, and neither it nor a turn alone takes anyone's."""
        before = self.draft
        if not before.lessons:
            return
        lesson = pick(which, before.lessons)
        step = moves.Step(lesson.klass, lesson, lesson, turn=turn, share=share)
        with suppress(solver.InputError):
            moves.apply(self.access, self.term, [step])
            assert not share or lesson in self.draft.holders or lesson in before.misfits
        assert before.holders - {lesson} <= self.draft.holders

    @rule(which=CHOICE, exempt=st.booleans(), tier=st.sampled_from([None, 1, 2]))
    def rank(self, which, exempt, tier):
        self.edit(pick(which, self.draft.problem.classes).id, every_week=exempt, tier=tier)

    @rule()
    def clear_overflow(self):
        moves.clear_overflow(self.access, self.term)

    @rule(objective=st.sampled_from(OBJECTIVES), seed=CHOICE, afresh=st.booleans())
    def solve(self, objective, seed, afresh):
        self.runs.append(self.run(objective=objective, seed=seed, afresh=afresh))

    @rule(which=CHOICE)
    def accept(self, which):
        if waiting := [run for run in self.runs if proposals.is_open(run)]:
            promised = proposals.accept(self.access, pick(which, waiting)).outcome()
            assert diff.between(promised, self.draft) == []

    @rule(objective=st.sampled_from(OBJECTIVES), seed=CHOICE)
    def solve_twice(self, objective, seed):
        if proposals.is_open(first := self.run(objective=objective, seed=seed)):
            assert proposals.accept(self.access, first).skipped == []
        assert self.draft.placed == first.progress["placed"]
        assert verdict(self.term).bound == first.progress["bound"]
        second = self.run(objective=objective, seed=seed + 1)
        assert diff.between(self.draft, proposals.of_run(second).outcome()) == []
        assert second.progress["unchanged"]

    @rule(back=st.integers(0, 2))
    def undo(self, back):
        # The first change is the import, without which nothing is left to work on.
        if done := list(self.term.changes.all())[:-1]:
            with suppress(solver.InputError):
                edits.undo(self.access, pick(back, done))

    @rule()
    def lend_or_withdraw(self):
        if self.loan:
            loans.withdraw(self.physics, self.loan)
            self.loan = None
        else:
            room = self.physics.unit.rooms.get()
            self.loan = loans.lend(self.physics, room, self.access.unit, [Period(0, 480, 720)])
            rooms.use(self.access, self.term, room)

    @rule(by_lender=st.booleans())
    def publish(self, by_lender):
        who = (self.physics, self.theirs) if by_lender else (self.access, self.term)
        with suppress(solver.InputError):
            releases.publish(*who, shown=None, acknowledged=True)

    @rule(which=CHOICE)
    def restore(self, which):
        if published := releases.of_term(self.term):
            restore.restore(self.access, self.term, pick(which, published))

    @invariant()
    def proofs_hold_and_a_second_solve_changes_nothing(self):
        draft = self.draft
        claimed = verdict(self.term)
        problem = revised(draft.problem, draft.assignments, draft.overflow)
        fresh = solver.solve(problem, objective=claimed.objective)
        if claimed.bound is not None and claimed.objective != "conflicts":
            assert max(fresh.placed, draft.placed) <= claimed.bound
            if claimed.fewest_turns and fresh.placed == draft.placed:
                assert fresh.criteria["fortnightly"] >= claimed.fortnightly
        elif claimed.bound is not None:
            assert min(fresh.conflicts, draft.conflicts) >= claimed.bound
        problem = revised(problem, fresh.assignments, fresh.overflow)
        again = solver.solve(problem, objective=claimed.objective, seed=1)
        assert revised(problem, again.assignments, again.overflow) == problem

    @invariant()
    def the_figures_are_the_evaluators(self):
        draft = self.draft
        data = solver.write_instance(draft.problem)
        # A room must be open in all of a meeting's weeks, whichever of them it is held in.
        usable_rooms = Oracle(data).rooms
        for klass in data["classes"]:
            for meeting in (each for each in klass["meetings"] if "was_turn" in each):
                assert "pin" not in meeting and not klass.get("every_week")
                meeting["weeks"] = range(1 if meeting["was_turn"] == "odd" else 2, 20, 2)
        rules = Oracle(data)
        assert rules.conflicts(draft.assignments) == 0
        assert rules.conflicts(draft.lessons) == draft.conflicts
        assert rules.firm <= set(draft.assignments)
        for lesson in draft.lessons:
            usable = lesson.room in usable_rooms[lesson.sitting]
            free = not rules.against(lesson, set(draft.assignments) - {lesson})
            assert (lesson in draft.assignments) == (usable and free)

    @invariant()
    def nothing_public_gives_a_room_to_two_lessons(self):
        lessons = []
        for term in (self.term, self.theirs):
            if latest := releases.of_term(term).first():
                lessons += shown.lessons(standing.edition(term, latest).timetable)
        for one, other in combinations((x for x in lessons if x.room), 2):
            assert one.room_key != other.room_key or not one.period.overlaps(other.period)


def test_a_timetable_keeps_its_word_through_random_work(access, make_term, finish):
    run_state_machine_as_test(
        lambda: Work(access, make_term, finish),
        settings=settings(max_examples=EXAMPLES, stateful_step_count=30),
    )

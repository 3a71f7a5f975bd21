"""The criteria of a draft and of a proposal: what is gained, and what may be called proven."""

from dataclasses import replace

import pytest
from django.urls import reverse
from django.utils.timezone import now

from solver import Lesson
from tests.api.conftest import Api
from tests.fixtures import stored
from tests.planning.hands import change_room
from tests.solver.instances import at, instance, klass, room
from timetabling.models import Worker
from timetabling.services.catalog import classes, rooms, terms
from timetabling.services.planning import moves, proposals, solves
from timetabling.services.timetable import scores, snapshots, timetables


def staffs_plan(**fields):
    """The cheap room is the larger, so cost and empty seats pull apart."""
    return instance(
        klass("A", at(was="Snug")),
        klass("B", at(day="Tue", was="Snug")),
        rooms=[room("Snug", 21, cost=5), room("Cheap", 30, cost=1, features=["Mac"])],
        **fields,
    )


class Desk:
    def __init__(self, access, term, client, finish):
        self.access, self.term, self.client, self.finish = access, term, client, finish

    def press(self, route, **data):
        return self.client.post(reverse(route, args=[self.term.pk]), data, follow=True)

    def run(self, route):
        self.press(route)
        self.term.refresh_from_db()
        return self.finish(self.term.runs.first())

    def accept(self, route):
        proposals.accept(self.access, run := self.run(route))
        return run

    def edit(self, code, **fields):
        row = self.term.classes.get(code=code)
        classes.save(self.access, self.term, replace(stored(self.term, row), **fields), row)

    def move(self, before, after, **more):
        moves.apply(self.access, self.term, [moves.Step(before.klass, before, after, **more)])

    @property
    def draft(self):
        self.term.refresh_from_db()
        return timetables.draft(self.term)

    @property
    def rooms(self):
        return [lesson.room for lesson in self.draft.assignments]

    @property
    def proven(self):
        """Of those above 0, which need a run."""
        return [s.name for s in scores.of(self.term, self.draft) if s.proven and s.value]


@pytest.fixture
def desk_of(access, make_term, signed_in, finish):
    return lambda data: Desk(access, make_term(data), signed_in, finish)


@pytest.fixture
def desk(desk_of):
    return desk_of(staffs_plan())


@pytest.fixture
def improved(desk):
    desk.accept("improve")
    assert (desk.rooms, desk.proven) == (["Cheap", "Cheap"], ["room_cost", "empty_seats"])
    return desk


def test_an_imported_timetable_leads_to_what_is_gained(desk):
    assert (
        reverse("improve", args=[desk.term.pk]) in desk.client.get(f"/terms/{desk.term.pk}/").text
    )
    run = desk.run("improve")
    page = desk.client.get(reverse("run", args=[desk.term.pk, run.pk]))
    gains = {score.name: (before, score.value) for before, score in page.context["gains"]}
    assert gains == {"extra_rooms": (0, 0), "room_cost": (10, 2), "empty_seats": (2, 20)}
    assert not page.context["no_gain"]
    assert (desk.rooms, desk.proven) == (["Snug", "Snug"], [])


@pytest.mark.parametrize(
    ("status", "told"),
    [("done", "found nothing better"), ("stopped", "was stopped before it found anything better")],
)
def test_a_proposal_that_is_worse_than_the_draft_is_not_recommended(desk, status, told):
    run = desk.run("improve")
    pages = reverse("timetable", args=[desk.term.pk]), reverse("run", args=[desk.term.pk, run.pk])
    assert "A new timetable is ready." in desk.client.get(pages[0]).text
    desk.term.runs.update(status=status)
    change_room(desk.access, desk.term, "Cheap", cost=9)
    discard = reverse("discard-run", args=[desk.term.pk, run.pk])
    for text in (desk.client.get(page).text for page in pages):
        assert f"This run {told} than the draft." in text
        assert f'<button class="primary" formaction="{discard}"' in text
        assert "A new timetable is ready." not in text


def test_a_run_says_what_is_left_to_do_once_its_main_figure_is_proven(desk):
    run = desk.run("improve")
    url = reverse("run-progress", args=[desk.term.pk, run.pk])
    for placed in (1, 2):
        progress = run.progress | {"placed": placed, "unplaced": 2 - placed}
        desk.term.runs.update(status="running", progress=progress)
        Worker.objects.get_or_create(name="here", processes=1, defaults={"heartbeat": now()})
        assert ("Now choosing better rooms." in desk.client.get(url).text) == (placed == 2)


def test_a_solve_that_keeps_lessons_in_place_proves_nothing_of_them(desk):
    assert desk.accept("solve").progress["unchanged"]
    assert (desk.rooms, desk.proven) == (["Snug", "Snug"], [])


def test_a_proof_lapses_with_a_move_and_returns_with_the_lesson(improved):
    cheap, snug = Lesson("A", 0, "Cheap"), Lesson("A", 0, "Snug")
    improved.move(cheap, snug)
    assert improved.proven == []
    improved.move(snug, cheap)
    improved.edit("A", id="Renamed", name="Logic")
    assert improved.proven == ["room_cost", "empty_seats"]
    url = reverse("api:criteria", args=[improved.term.unit_id, improved.term.pk])
    answer = Api(improved.access.user)("GET", url)
    assert {"name": "room_cost", "value": 2, "proven": True} in answer["criteria"]


def test_a_proof_lapses_from_the_first_criterion_that_an_edit_touches(improved):
    terms.change_options(improved.access, improved.term, spare_percent=10)
    assert improved.proven == ["room_cost"]
    terms.change_options(improved.access, improved.term, spare_percent=0)
    # It is met, so no figure changes; but the run did not weigh it.
    improved.edit("A", wishes=frozenset({"Mac"}))
    assert improved.proven == []


def test_a_proof_lapses_when_an_unused_room_gets_cheaper(improved):
    row = improved.access.unit.rooms.get(code="Snug")
    free = replace(snapshots.rooms(improved.term)[row.pk], cost=0)
    rooms.save(improved.access, free, row)
    assert improved.proven == []


def test_a_lesson_off_the_grid_proves_nothing(improved):
    improved.move(Lesson("A", 0, "Cheap"), None)
    assert improved.proven == []


def test_a_new_order_lapses_the_proof_and_the_next_solve_follows_it(improved):
    page = improved.client.get(reverse("criteria", args=[improved.term.pk]))
    last = page.context["rows"][-1]
    assert (last.score.name, last.down) == ("empty_seats", "")
    page = improved.press("order-criteria", order=last.up)
    names = [row.score.name for row in page.context["rows"]]
    assert (names, improved.proven) == (["extra_rooms", "empty_seats", "room_cost"], [])
    improved.accept("solve")
    assert (improved.rooms, improved.proven) == (["Snug", "Snug"], ["empty_seats", "room_cost"])
    assert "is not one of" in improved.press("order-criteria", order="fun").text


def test_a_change_of_mind_before_any_proposal_is_decided_is_heeded(desk):
    assert desk.run("solve").progress["unchanged"]
    desk.edit("A", wishes=frozenset({"Mac"}))
    desk.run("solve")
    desk.accept("solve")
    assert desk.rooms == ["Cheap", "Snug"]


def test_turns_are_not_suggested_for_an_imported_timetable_that_was_never_solved(desk_of):
    desk = desk_of(instance(klass("A", at(was="R")), klass("B", at(day="Tue"))))
    page = desk.client.get(reverse("timetable", args=[desk.term.pk])).text
    assert "These are your current rooms" in page and "take turns" not in page


def test_a_new_wish_moves_only_its_class_and_only_until_it_is_turned_down(desk):
    desk.accept("solve")
    desk.edit("A", wishes=frozenset({"Mac"}))
    run = desk.run("solve")
    assert [x.room for x in proposals.of_run(run).outcome().lessons] == ["Cheap", "Snug"]
    proposals.discard(desk.access, run)
    assert desk.run("solve").progress["unchanged"]


def test_a_program_that_solves_still_gets_the_fewest_moves(desk, finish):
    desk.accept("solve")
    desk.edit("A", wishes=frozenset({"Mac"}))
    assert finish(solves.start(desk.access, desk.term, solves.Options())).progress["unchanged"]


def test_a_new_wish_does_not_cost_a_class_its_room(desk_of):
    desk = desk_of(instance(klass("B"), klass("A", at(was="R"))))
    desk.accept("solve")
    desk.edit("A", wishes=frozenset({"Mac"}))
    desk.accept("solve")
    assert desk.draft.assignments == [Lesson("A", 0, "R")]


def too_small(**fields):
    classes = klass("A", at(was="Tiny")), klass("B", at(was="R"))
    return instance(*classes, rooms=[room("Tiny", 5), room("R")], **fields)


def test_a_trusted_room_outlasts_moves_and_solves(desk_of):
    desk = desk_of(too_small(trust_was=True))
    tiny, other = Lesson("A", 0, "Tiny"), Lesson("A", 0, "R")
    desk.move(tiny, other)
    desk.edit("A", name="Logic")
    desk.move(other, tiny)
    assert desk.rooms == ["Tiny", "R"]
    desk.move(tiny, None)
    desk.accept("improve")
    assert desk.rooms == ["Tiny", "R"]


def test_a_room_that_was_not_imported_is_not_trusted(desk_of):
    desk = desk_of(staffs_plan(trust_was=True))
    desk.accept("improve")
    desk.edit("A", students=50)
    assert list(desk.draft.misfits) == [Lesson("A", 0, "Cheap")]


def test_trust_can_be_given_after_a_solve_has_taken_the_room(desk_of):
    desk = desk_of(too_small())
    desk.accept("solve")
    assert desk.rooms == ["R"]
    terms.change_options(desk.access, desk.term, trust_was=True)
    desk.accept("solve")
    assert desk.rooms == ["Tiny", "R"]


def test_with_no_import_the_rooms_on_the_grid_are_the_ones_trusted(desk_of):
    desk = desk_of(instance(klass("A")))
    desk.run("solve")
    desk.edit("A", students=50)
    assert desk.rooms == []
    terms.change_options(desk.access, desk.term, trust_was=True)
    assert desk.rooms == ["R"]


@pytest.mark.parametrize("timetable", [True, False])
def test_trust_goes_to_a_copy_only_with_the_timetable(desk_of, timetable):
    desk = desk_of(too_small(trust_was=True))
    copy = terms.copy(desk.access, desk.term, terms.settings_of(desk.term), timetable=timetable)
    (meeting,) = snapshots.snapshot(copy).problem.class_by_id["A"].meetings
    assert meeting.trusted == ("Tiny" if timetable else "")

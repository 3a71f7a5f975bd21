"""Moves, pins, undo and suggestions, through the API that the grid itself posts to."""

import pytest

from tests.api.conftest import Api
from tests.grid.conftest import Draft, move
from timetabling.models import Meeting, User
from timetabling.services.people import units


def test_whoever_arrives_in_a_taken_room_is_the_overflow(draft):
    text = draft.move("A", (1, "Big"), (0, "Big"))
    assert text == (
        "A is now in Big, Monday 08:00 to 10:00. "
        "A is waiting for a room on Monday 08:00 to 10:00: Big is held by B."
    )
    assert (draft.now.overflow, draft.now.conflicts) == ([("A", 0, "Big")], 2)
    draft.move("A", (0, "Big"), (0, "Hall"))
    assert (draft.now.overflow, draft.now.rivals) == ([], {})


def test_a_lesson_that_outlasted_its_clash_holds_the_room(draft):
    draft.move("D", None, (0, "Big"))
    draft.move("C", (0, "Big"), (0, "Hall"))
    draft.move("C", (0, "Hall"), (0, "Big"))
    assert draft.now.overflow == [("C", 0, "Big")]
    draft.post("undo")
    draft.post("undo")
    assert draft.now.overflow == [("D", 0, "Big")]


def test_two_lessons_swap_in_one_change(draft):
    draft.move("E", (0, "Small"), (0, "Hall"))
    swap = [move("C", (0, "Big"), (0, "Hall")), move("E", (0, "Hall"), (0, "Big"))]
    draft.post("moves", {"moves": swap, "allow_clashes": False})
    assert draft.of("C") + draft.of("E") == [(0, "Hall"), (0, "Big")]
    draft.post("undo")
    assert draft.of("C") + draft.of("E") == [(0, "Big"), (0, "Hall")]


def test_a_pin_opens_an_unsuitable_room_and_travels_with_its_lesson(draft):
    draft.move("A", (1, "Big"), (0, "Small"), pin=True)
    assert (draft.now.snapshot.pins, draft.now.overflow) == ([("A", 0, "Small")], [])
    assert draft.move("A", (0, "Small"), (0, "Small"), pin=False) == (
        "A is no longer pinned. A is waiting for a room on Monday 08:00 to 10:00: "
        "Small takes 20 students, and the class has 30."
    )
    assert draft.now.overflow == [("A", 0, "Small")]
    draft.post("undo")
    draft.move("A", (0, "Small"), (0, "Hall"))
    assert draft.now.snapshot.pins == [("A", 0, "Hall")]
    draft.move("A", (0, "Hall"), None)
    assert (draft.of("A"), draft.now.snapshot.pins) == ([], [])


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (
            move("A", (1, "Big"), (1, "Small")),
            "takes 20 students, and the class has 30. Only a pin",
        ),
        (move("A", (1, "Big"), (1, "Hall"), pin=True), "Hall is closed on Wednesday"),
        (move("A", (0, "Big"), (0, "Hall")), "no longer there"),
        (move("A", (7, "Big"), None), "no longer there"),
        (move("A", None, (0, "Hall")), "already on the grid"),
        (move("A", (1, "Big"), (2, "Big")), "no meeting number 2"),
        (move("A", (1, "Big"), (0, "Attic")), "no room “Attic”"),
        (move("A", (1, "Big"), None, stamp="old"), "just moved or edited A"),
        (move("Z", None, (0, "Big")), "no class “Z”"),
        (move("A", None, None), "a place to leave"),
        (move("E", (0, "Small"), None), "no longer there"),
        (move("A", (1, "Big"), (-1, "Big")), "greater than or equal to 0"),
        ({"class": "A", "to": None}, "required"),
    ],
)
def test_one_bad_move_is_named_and_none_is_made(draft, bad, cause):
    assert cause in draft.refusal("moves", {"moves": [move("E", (0, "Small"), (0, "Hall")), bad]})


def test_two_lessons_of_a_class_cannot_take_one_meeting(draft):
    draft.term.classes.filter(code="A").update(lessons=2)
    body = {"moves": [move("A", None, (1, "Small"), pin=True)]}
    assert "already has a lesson on Wednesday" in draft.refusal("moves", body)


def test_undo_and_redo_walk_the_persons_own_changes(draft, member):
    other = Draft(member("coordinator"), draft.term)
    assert "nothing to undo" in draft.refusal("undo"), "the import is not the grid's to undo"
    draft.move("A", (1, "Big"), (0, "Hall"))
    draft.move("A", (0, "Hall"), None)
    other.move("E", (0, "Small"), (0, "Hall"))
    seen = []
    for route in ("undo", "undo", "redo", "redo", "undo"):
        text = draft.post(route)
        seen.append(draft.of("A"))
    assert seen == [[(0, "Hall")], [(1, "Big")], [(0, "Hall")], [], [(0, "Hall")]]
    assert text == "Undone: Took A off the grid."
    assert draft.of("E") == [(0, "Hall")]
    assert "nothing to redo" in other.refusal("redo")

    draft.move("C", (0, "Big"), None)
    assert "nothing to redo" in draft.refusal("redo")
    other.move("C", None, (0, "Hall"))
    assert draft.refusal("undo"), "it would overwrite the other person's move"


def test_clearing_takes_off_the_overflow_but_no_pin(draft):
    draft.move("D", None, (0, "Big"))
    draft.move("B", (0, "Big"), (0, "Big"), pin=True)
    draft.move("A", (1, "Big"), (0, "Big"), pin=True)
    placed = draft.now.placed
    assert draft.post("clear-overflow") == "1 lesson was taken off the grid."
    assert (draft.of("D"), draft.of("A"), draft.now.placed) == ([], [(0, "Big")], placed)
    draft.post("undo")
    assert ("D", 0, "Big") in draft.now.overflow


def test_a_suggestion_changes_nothing_until_accepted_and_is_checked_then(draft):
    (found,) = draft.api("GET", draft.url + "suggestions/?class=D")
    assert (found["lost"], draft.of("D")) == (0, [])
    draft.move("E", (0, "Small"), (0, "Hall"))
    assert draft.refusal("moves", found["body"]) == "C would now clash with E in Hall."
    draft.post("undo")
    meetings = Meeting.unscoped.filter(klass__code="C")
    meetings.update(day=0)
    assert "just moved or edited C" in draft.refusal("moves", found["body"])
    meetings.update(day=1)
    draft.post("moves", found["body"])
    assert (draft.of("D") + draft.of("C"), draft.now.unplaced) == ([(0, "Big"), (0, "Hall")], 0)


@pytest.mark.parametrize(
    "query", ["", "class=Z", "class=A", "class=A&meeting=0", "class=A&meeting=x", "class=%00"]
)
def test_suggestions_for_no_lesson_are_refused(draft, query):
    assert draft.api.refused("GET", f"{draft.url}suggestions/?{query}")


def test_only_the_units_coordinators_change_its_draft(draft, member):
    outsider = units.create(User.objects.create(username="bia", is_superuser=True), "Physics")
    viewer = member("viewer")
    for user, status in ((None, 403), (viewer.user, 403), (outsider.user, 404)):
        for route in ("moves", "undo", "redo", "clear-overflow"):
            Api(user).refused("POST", f"{draft.url}{route}/", {}, status)
    Api(outsider.user).refused("GET", draft.url + "suggestions/?class=D", status=404)
    assert Api(viewer.user)("GET", draft.url + "suggestions/?class=D")

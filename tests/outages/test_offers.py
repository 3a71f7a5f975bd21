"""The dates that are offered to a lesson whose room another has every week."""

import pytest

from tests.agenda.conftest import change, march, two_labs
from tests.fixtures import meeting
from timetabling.services.dates import offers


@pytest.mark.parametrize(
    ("leaving", "days"),
    [("never", []), ("cancelled", [8]), ("part day", [15]), ("some weeks", [22, 29])],
)
def test_a_room_is_offered_whenever_its_lesson_is_not_there(make_term, publish, leaving, days):
    data = two_labs()
    weeks = {"weeks": [1, 2, 3, 6, 7, 8, 9]} if leaving == "some weeks" else {}
    data["rooms"] = data["rooms"][:1]
    data["classes"] = [
        {"id": "A", "students": 9, "meetings": [meeting("Mon", was="Lab 1", **weeks)]},
        {"id": "B", "students": 9, "meetings": [meeting("Mon", "09:00", "11:00")]},
    ]
    term = make_term(data)
    publish(term)
    if leaving == "cancelled":
        change(term, "A", march(8), cancelled=True)
    if leaving == "part day":
        term.special_days.create(first=march(15), last=march(15), start=420, end=540)
    unplaced = offers.Unplaced(term)
    [offer] = unplaced.offers(list(unplaced.classes))
    assert (offer.wanted, [place.when.date for place in offer.places]) == (9, [*map(march, days)])


def test_the_page_lists_classes_in_natural_order(make_term, publish, signed_in):
    data = two_labs()
    data["classes"] = [
        {"id": "A", "students": 9, "meetings": [meeting("Mon", was="Lab 1")]},
        *(
            {"id": name, "students": 99, "meetings": [meeting("Mon")]}
            for name in ("T10", "Z", "T2")
        ),
    ]
    term = make_term(data)
    publish(term)
    page = signed_in.get(f"/terms/{term.pk}/dates/free/")
    assert [offer.klass.id for offer in page.context["offers"]] == ["T2", "T10", "Z"]

import pytest

from tests.fixtures import meeting, small_instance
from tests.publishing.terms import klass
from tests.publishing.test_pdf import pages
from timetabling.exporters import export
from timetabling.services.publishing import editions
from timetabling.services.timetable import room_use, timetables


@pytest.fixture
def term(make_term):
    """Two days of four hours, for four weeks."""
    closed = [meeting("Tue", "07:00", "09:00"), meeting("Tue", "08:30", "10:00", weeks=[1, 2])]
    return make_term(
        {
            "format": 1,
            "days": ["Mon", "Tue"],
            "term": {"start": "2027-03-01", "end": "2027-03-26"},
            "rooms": [
                {"id": "Big", "capacity": 40},
                {"id": "Small", "capacity": 20, "closed": closed},
            ],
            "classes": [
                klass("A", meeting("Mon", "08:00", "09:30", pin="Big"), students=30),
                klass("B", meeting("Tue", "10:00", "12:00", was="Big", weeks=[4]), students=10),
                klass("Clash", meeting("Mon", "08:00", "09:00", was="Big"), students=25),
                klass("Off", meeting("Mon"), meeting("Tue"), lessons=1, students=50),
            ],
        }
    )


def test_the_figures_are_those_worked_out_by_hand(term):
    use = room_use.measure(timetables.draft(term))
    big, small = use.by_room["Big"], use.by_room["Small"]
    assert (big.open, big.used, big.filled) == (8, 1.5 + 2 / 4, (1.5 * 30 + 0.5 * 10) / (2 * 40))
    assert (small.open, small.used, small.filled) == (8 - 1 - 1 / 2, 0, None)
    assert [use.by_room_and_hour["Big", hour].used for hour in range(8, 12)] == [1, 0.5, 0.25, 0.25]
    assert use.by_day_and_hour[0, 8].busy == 0.5
    unmet = {when: cell.unmet for when, cell in use.by_day_and_hour.items() if cell.unmet}
    assert unmet == {(0, 8): 1.5, (0, 9): 0.5, (1, 8): 0.5, (1, 9): 0.5}
    assert (use.by_students[25].unmet, use.by_students[50].unmet, use.total.unmet) == (1, 2, 3)


def test_the_page_and_the_file_show_them(term, signed_in):
    (printed,) = pages(export(editions.draft(term), "room-use").content)
    shown = signed_in.get(f"/terms/{term.pk}/room-use/").text
    for figure in ("2 / 8 h", "0 / 6.5 h", "62%", "14%", "41 to 50 students"):
        assert figure in printed
        assert figure in shown


def test_a_break_inside_a_lesson_is_not_counted_as_use(make_term):
    slots = [{"start": "08:00", "end": "08:45"}, {"start": "09:00", "end": "09:45"}]
    classes = [klass("A", meeting("Mon", "08:00", "09:45", was="Big"))]
    term = make_term(small_instance() | {"days": ["Mon"], "slots": slots, "classes": classes})
    use = room_use.measure(timetables.draft(term)).by_room["Big"]
    assert (use.used, use.busy) == (1.5, 1)

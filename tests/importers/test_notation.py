from datetime import date

import pytest
from django.utils import translation

from solver import InputError
from solver.model.problem import Slot, Term
from solver.model.times import Period
from tests.importers.helpers import UFBA, said
from timetabling.notation.cells import read_count, read_date, read_list, read_weeks
from timetabling.notation.presets import PRESETS, grid
from timetabling.notation.schedule import read_schedule, write_schedule

TERM = Term(start=date(2027, 3, 3), end=date(2027, 7, 3))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", ""),
        ("24M12", "Mon 07:00-08:50; Wed 07:00-08:50"),
        ("2M12 2T34", "Mon 07:00-08:50; Mon 14:50-16:40"),
        ("2m12/3v1", "Mon 07:00-08:50; Tue 13:00-13:55"),
        ("2M13", "Mon 07:00-07:55; Mon 08:50-09:45"),
        ("2T6 2N1", "Mon 17:35-19:25"),
        ("1N4 e 7M1", "Sat 07:00-07:55; Sun 21:15-22:10"),
        ("3T12 Terça-feira 13:00 às 14:50", "Tue 13:00-14:50"),
        ("3T12 (Lab 3)", "Tue 13:00-14:50"),
        ("2M1 (01/03/2027 - 22/03/2027)", "Mon 07:00-07:55 w2-4"),
        (
            "4M1 (03/03/2027 - 10/03/2027), 4M1 (24/03/2027 - 24/03/2027)",
            "Wed 07:00-07:55 w1-2, 4",
        ),
        ("25M1 (03/03/2027 - 06/03/2027)", "Thu 07:00-07:55 w1"),
        ("Mon/Wed 08:50-10:40", "Mon 08:50-10:40; Wed 08:50-10:40"),
        ("2ª feira das 8h30 às 10h", "Mon 08:30-10:00"),
        ("2ª e 4ª 8h-10h", "Mon 08:00-10:00; Wed 08:00-10:00"),
        ("Miércoles de 8 a 10", "Wed 08:00-10:00"),
        ("seg a qua 0800–0950", "Mon 08:00-09:50; Tue 08:00-09:50; Wed 08:00-09:50"),
        ("TTH 1:00-2:30PM", "Tue 13:00-14:30; Thu 13:00-14:30"),
        ("W 07:00-09:00PM", "Wed 19:00-21:00"),
        ("TR 11-1 p.m.", "Tue 11:00-13:00; Thu 11:00-13:00"),
        ("F 11:30AM-12:20PM", "Fri 11:30-12:20"),
        ("Sa 12:00PM-1:00", "Sat 12:00-13:00"),
        ("22:00-24:00 Sun", "Sun 22:00-24:00"),
        ("Mon 8-10\nMon 10-12", "Mon 08:00-12:00"),
        ("Mon, Tue 8-10, 14-16", "Mon 08:00-10:00; Tue 14:00-16:00"),
        ("Mon 8-10; Tue 9-11 (weeks 2-3)", "Mon 08:00-10:00; Tue 09:00-11:00 w2-3"),
    ],
)
def test_schedules(text, expected):
    assert "; ".join(said(read_schedule(text, UFBA, TERM))) == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("8M12", "from 1 (Sunday) to 7"),
        ("2N5", "slot N5"),
        ("24M12 4X34", "follows the code"),
        ("24M12 4T", "follows the code"),
        ("2M12; Fri 8-10", "follows the code"),
        ("2M12 lab 4T34", "expected days and times"),
        ("2M1 (31/02/2027 - 01/04/2027)", "not a date"),
        ("2M1 (01/04/2027 - 01/03/2027)", "before the first"),
        ("2M1 (01/04/2027 -", "expected days and times"),
        ("2M1 (02/04/2027 - 02/04/2027)", "none of its dates"),
        ("2M1 (01/04/2026 - 01/05/2026)", "outside the term"),
        ("Mon 10:00-08:00", "must end after it starts"),
        ("Mon 08:00-25:00", "not a time"),
        ("Mon 08:00:30-10:00", "not a time"),
        ("Mon-Wed 8-10", "a dash could mean"),
        ("Mon, Tue, Wed 8-10, 10-12", "differ"),
        ("Moon 8-10", "not a day"),
        ("Mon 8-10 Tue", "expected days and times"),
    ],
)
def test_bad_schedules_name_the_cause(text, cause):
    with pytest.raises(InputError) as error:
        read_schedule(text, UFBA, TERM)
    assert cause in error.value.cause


def test_consecutive_slots_are_one_meeting_across_a_break():
    assert said(read_schedule("7T2  7T3", PRESETS["ufrn"])) == ["Sat 13:50-15:45"]


def test_codes_need_slots_and_dates_need_a_term():
    with pytest.raises(InputError, match="slot table"):
        read_schedule("2M1", ())
    with pytest.raises(InputError, match="term's start"):
        read_schedule("2M1 (01/03/2027 - 22/03/2027)", UFBA)


def test_a_code_is_written_only_where_it_is_exact():
    assert write_schedule([Period(0, 420, 530), Period(2, 420, 530)], UFBA) == "24M12"
    off_grid = [Period(0, 420, 540, frozenset({1, 2, 3, 5}))]
    assert write_schedule(off_grid, UFBA) == "Mon 07:00-09:00 (weeks 1-3, 5)"
    with translation.override("pt-br"):
        assert write_schedule(off_grid, UFBA) == "Seg 07:00-09:00 (semanas 1-3, 5)"


def test_overlapping_slots_are_cut_apart():
    assert {Slot(1135, 1140), Slot(1140, 1190)} <= set(grid(PRESETS["unb"]))
    assert len(grid(UFBA)) == 16


def test_a_time_off_the_grid_splits_a_slot_or_enters_a_break():
    slots = grid(UFBA, [Period(0, 720, 760)])
    assert [s for s in slots if 695 <= s.start < 780] == [(695, 720), (720, 750), (750, 760)]


def test_cells():
    assert read_list(" a, b ;c|a\nd ") == ("a", "b", "c", "d")
    assert read_weeks("1-3, 10 e 12 a 13") == {1, 2, 3, 10, 12, 13}
    assert read_weeks(" ") is None
    assert [read_count(text) for text in ("25", "25,0", "25.00", "25 alunos")] == [25] * 4
    assert [read_count(text) for text in ("1.200", "1 200", "1.2E+03")] == [1200] * 3
    for text in ("31/03/2027", "2027-03-31 00:00:00", "31-mar-27", "31 de março de 2027"):
        assert read_date(text) == date(2027, 3, 31)


@pytest.mark.parametrize(
    ("reader", "text"),
    [(read_count, text) for text in ("25,5", "-1", "25.500", "1,000", "1.55e1", "20+5", "9" * 5000)]
    + [(read_weeks, text) for text in ("0", "8-1", "1-999", "1.3", "2027-08-01", ",")],
)
def test_doubtful_cells_are_refused(reader, text):
    with pytest.raises(InputError):
        reader(text)

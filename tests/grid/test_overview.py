"""A faculty's day: its rooms' names, filters, pages and marks, the search, and catching up."""

import re
from html import unescape

import pytest

from solver.model.problem import Room
from tests.fixtures import meeting
from tests.grid.test_views import cards
from timetabling.notation.telling import pieces
from timetabling.views import labels


def campus(rooms):
    """Even rooms are in the West, with sinks. B waits for the last room on Tuesday."""
    last = f"R{rooms}"
    return {
        "format": 1,
        "days": ["Mon", "Tue"],
        "rooms": [
            {"id": f"R{n}", "capacity": n, "building": "East"}
            if n % 2
            else {"id": f"R{n}", "capacity": n, "building": "West", "features": ["sink"]}
            for n in range(rooms, 0, -1)
        ],
        "classes": [
            {"id": name, "students": 1, "meetings": [meeting(day, was=last)], **more}
            for name, day, more in (
                ("A", "Tue", {"name": "Álgebra <b>", "teachers": ["Zé Alves"]}),
                ("B", "Tue", {}),
                ("ALG", "Mon", {}),
            )
        ],
    }


def look(client, term, query):
    html = client.get(f"/terms/{term.pk}/?{query}").text
    rooms = re.findall(r'class="column[^>]* data-room="(\w+)"', html)
    return rooms, " ".join(re.sub(r"<[^>]*>", " ", html).split())


@pytest.mark.parametrize(
    ("names", "telling"),
    [
        (["Lab de Informática 1", "Lab de Informática 12"], [" 1", " 12"]),
        (["Lab Física 1", "Lab Física 2", "Lab Química 1"], [" Física 1", " Física 2", " Química"]),
        (["GCH290", "GCH290 (2)", "<&>"], ["GCH290", "GCH290 (2", "<&>"]),
    ],
)
def test_the_words_that_tell_names_apart(names, telling):
    found = pieces(names)
    assert ["".join(x.text for x in found[name]) for name in names] == names
    assert ["".join(x.text for x in found[name] if x.telling) for name in names] == telling


def test_a_room_drops_its_building_from_its_name_unless_that_makes_twins():
    names = ["Chapin 10", "9", "Chapin 7", "7", "Chapinha"]
    found = labels.of_rooms([Room(id=name, capacity=1, building="Chapin") for name in names])
    assert [label.name for label in found] == ["7", "9", "10", "Chapin 7", "Chapinha"]


def test_filters_narrow_the_rooms_and_say_what_they_hide(signed_in, make_term):
    term = make_term(campus(20))
    rooms, text = look(signed_in, term, "")
    assert rooms == [f"R{n}" for n in (*range(1, 20, 2), *range(2, 21, 2))]
    assert "Mon Tue , lessons without a room: 1" in text
    rooms, text = look(signed_in, term, "day=Tue&building=East&seats=16")
    assert rooms == ["R17", "R19"]
    assert "2 of 20 rooms" in text and "1 without a room, hidden by the filter" in text
    rooms, text = look(signed_in, term, "day=Tue&feature=sink&seats=18")
    assert rooms == ["R18", "R20"] and "hidden by the filter" not in text
    assert "No room passes" in look(signed_in, term, "building=East&feature=sink")[1]
    assert len(look(signed_in, term, "building=x&feature=x&seats=x&room=x")[0]) == 20
    assert "R20" in look(signed_in, term, "building=East&room=R20")[0]


def test_a_campus_has_pages_that_say_where_the_clashes_are(signed_in, make_term):
    term = make_term(campus(120))
    rooms, text = look(signed_in, term, "day=Tue")
    assert len(rooms) == 48
    assert "East R1 … R95 East R97 … West R72 West R74 … R120 ⚠ 1" in text
    assert "1 without a room, on another page" in text
    rooms, text = look(signed_in, term, "day=Tue&room=R120")
    assert rooms[-1] == "R120" and "on another page" not in text


def test_the_search_finds_rooms_teachers_and_classes(signed_in, make_term):
    term = make_term(campus(20))

    def found(words):
        html = signed_in.get(f"/terms/{term.pk}/", {"find": words}).text
        assert "<b></span>" not in html
        return list(map(unescape, re.findall(r'href="\?(.*?)"', html)))

    assert found("alg") == ["view=class&of=ALG", "view=class&of=A"]
    assert found("ZE") == ["view=teacher&of=Z%C3%A9+Alves", "view=class&of=A"]
    assert found("r2 west") == ["view=room&of=R2", "view=room&of=R20"]
    assert found("nothing") == found(" ") == []
    assert cards(signed_in, term, found("ze")[0]) == ["A!"]


def test_a_heap_of_lessons_makes_a_page_that_grows_in_step(signed_in, make_term):
    def size(count):
        instance = campus(1)
        instance["classes"] = [
            {"id": f"H{n:03}", "students": 1, "meetings": [meeting("Mon", was="R1")]}
            for n in range(count)
        ]
        html = signed_in.get(f"/terms/{make_term(instance).pk}/").text
        grid = html[html.index('class="grid') : html.index('id="below"')]
        assert len(set(re.findall(r'data-class="(\d+)"', grid))) == count
        return len(grid)

    assert size(200) < 2.1 * size(100)


def test_a_grid_that_is_up_to_date_is_told_so_and_one_behind_gets_the_news(signed_in, draft):
    url = f"/terms/{draft.term.pk}/"
    seen = {"Ensala-Seen": re.search(r'data-stamp="(.*?)"', signed_in.get(url).text)[1]}
    assert signed_in.get(url, headers=seen).status_code == 204
    draft.move("A", (1, "Big"), (0, "Big"))
    assert re.search(r'data-news=".*: Moved A → Big\."', signed_in.get(url, headers=seen).text)


def test_a_lab_keeps_its_number_though_no_other_name_is_like_it():
    marked = labels.told_apart(["LAB 1", "Computing laboratory 2"])["Computing laboratory 2"]
    assert marked == "<span>Computing</span><i> laboratory</i><b> 2</b>"
    marked = labels.told_apart(["LAB 1", "Laboratório Turing"])["Laboratório Turing"]
    assert marked.endswith("<b> Turing</b>")


def test_rows_span_their_own_day_and_mark_a_turn(signed_in, make_term):
    instance = campus(20)
    instance["classes"][2]["meetings"] = [meeting("Mon", "19:00", "22:00", was="R1")]
    for klass, turn in zip(instance["classes"], ("odd", "even"), strict=False):
        klass["meetings"][0]["was_turn"] = turn
    html = signed_in.get(f"/terms/{make_term(instance).pk}/?day=Tue").text
    assert re.search(r'class="grid rows[^>]*data-start="08:00" data-end="10:00"', html)
    assert sorted(re.findall(r'<span class="turn">(\w)<', html)) == ["E", "O"]


def test_a_week_of_six_days_has_three_rooms_to_a_page(signed_in, make_term):
    term = make_term(campus(20) | {"days": ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat"]})
    assert set(look(signed_in, term, "view=day&day=")[0]) == {"R1", "R3", "R5"}

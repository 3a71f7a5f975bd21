"""One invented week, drawn in every way that staff draw it."""

import pytest

from tests.importers.drawing import book, drawn, plan
from tests.importers.helpers import read

WEEK = {
    "Redes": ["Mon 08:00-10:00 Sala 1", "Tue 09:00-10:00 Sala 2"],
    "Física": ["Mon 10:00-11:00 Sala 2"],
}
LAYOUTS = {
    "a tab for each room": {
        "Sala 1": "Horário|Seg|Ter\n8:00-9:00|Redes\n9:00-10:00|Redes\n10:00-11:00",
        "Sala 2": "Horário|Seg|Ter\n8:00-9:00\n9:00-10:00||Redes\n10:00-11:00|Física",
    },
    "a tab for each room, days down": {
        "Sala 1": "|8h|9h|10h\nSegunda|Redes|Redes\nTerça",
        "Sala 2": "|8h|9h|10h\nSegunda|||Física\nTerça||Redes",
    },
    "a tab for each day, rooms across": {
        "2ª feira": "|Sala 1|Sala 2\n08:00|Redes\n09:00|Redes\n10:00||Física",
        "3ª feira": "|Sala 1|Sala 2\n08:00\n09:00||Redes\n10:00",
    },
    "a tab for each day, rooms down": {
        "Lunes": "Aula|8-9|9-10|10-11\nSala 1|Redes|Redes|libre\nSala 2|-|-|Física",
        "Martes": "Aula|8-9|9-10|10-11\nSala 1\nSala 2||Redes",
    },
    "blocks under titles": {
        "Plan1": """
            Universidade do Vale
            Ocupação - Sala 1
            Início|Fim|Segunda-feira|Terça-feira
            08:00|09:00|Redes
            09:00|10:00|Redes

            Ocupação - Sala 2
            Início|Fim|Segunda-feira|Terça-feira
            09:00|10:00||Redes
            10:00|11:00|Física"""
    },
    "blocks side by side": {
        "Plan1": """
            |Sala 1||||Sala 2
            Hora|Seg|Ter||Hora|Seg|Ter
            8h às 9h|Redes|||9h às 10h||Redes
            9h às 10h|Redes|||10h às 11h|Física"""
    },
    "a block for each day, rooms across": {
        "Plan1": """
            SEGUNDA-FEIRA
            Horário|Sala 1|Sala 2
            08:00-10:00|Redes
            10:00-11:00||Física
            TERÇA-FEIRA
            Horário|Sala 1|Sala 2
            08:00-09:00
            09:00-10:00||Redes"""
    },
    "a block for each day, rooms down": {
        "Plan1": """
            Segunda|08:00-09:00|09:00-10:00|10:00-11:00
            Sala 1|Redes|Redes
            Sala 2|||Física
            Terça|08:00-09:00|09:00-10:00|10:00-11:00
            Sala 1
            Sala 2||Redes"""
    },
    "days and times down, rooms across": {
        "Plan1": """
            Dia|Horário|Sala 1|Sala 2
            Seg|08:00-09:00|Redes
            |09:00-10:00|"
            |10:00-11:00||Física
            Ter|08:00-09:00
            |09:00-10:00||Redes"""
    },
    "days as lines among the times": {
        "Plan1": """
            Horário|Sala 1|Sala 2
            Segunda
            08:00-10:00|Redes
            10:00-11:00||Física
            Terça
            08:00-09:00
            09:00-10:00||Redes"""
    },
    "rooms and times down, days across": {
        "Plan1": drawn(
            """
            Sala|Horário|L|M|X|J|V
            Sala 1|08:00-09:00|Redes
            |09:00-10:00
            Sala 2|09:00-10:00||Redes
            |10:00-11:00|Física""",
            *("A2:A3", "A4:A5", "C2:C3"),
        )
    },
    "days over rooms": {
        "Plan1": drawn(
            """
            Hora|Lunes||Martes
            |Sala 1|Sala 2|Sala 1|Sala 2
            08:00-09:00|Redes
            09:00-10:00|Redes|||Redes
            10:00-11:00||Física""",
            *("B1:C1", "D1:E1", "A1:A2"),
        )
    },
    "rooms over days": {
        "Plan1": """
            |Sala 1||Sala 2
            |Seg|Ter|Seg|Ter
            08:00-09:00|Redes
            09:00-10:00|Redes|||Redes
            10:00-11:00|||Física"""
    },
    "days over times": {
        "Plan1": drawn(
            """
            |Monday|||Tuesday
            Room|8 AM|9 AM|10 AM|8 AM|9 AM|10 AM
            Sala 1|Redes
            Sala 2|||Física||Redes""",
            "B3:C3",
        )
    },
    "rooms in the cells": {
        "Plan1": """
            |Seg 01/03|Ter 02/03
            1º - 08:00 - 09:00|Redes (Sala 1)
            2º - 09:00 - 10:00|Redes¶Sala 1|Redes - Sala 2
            3º - 10:00 - 11:00|Física¶Sala 2"""
    },
    "a column for each field": {
        "Plan1": """
            Horário|Segunda||Terça
            |Disciplina|Sala|Disciplina|Sala
            08:00-09:00|Redes|Sala 1
            09:00-10:00|Redes|Sala 1|Redes|Sala 2
            10:00-11:00|Física|Sala 2"""
    },
    "times in the cells": {
        "Plan1": """
            Sala|Segunda|Terça
            Sala 1|Redes 8h às 10h
            Sala 2|10:00-11:00 Física|09:00–10:00¶Redes"""
    },
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_however_the_week_is_drawn_it_reads_the_same(layout):
    reading = read(book(LAYOUTS[layout]))
    assert plan(reading) == WEEK
    assert sorted(reading.problem.room_by_id) == ["Sala 1", "Sala 2"]
    assert any("drawn grid" in warning for warning in reading.warnings)


def test_a_page_with_a_table_under_each_heading():
    table = "<h2>{}</h2><table><tr><th>Hora<th>Seg<th>Ter{}</table>"
    first = "<tr><td>08:00<td rowspan=2>Redes<td><tr><td>09:00<td>"
    second = "<tr><td>09:00<td><td>Redes<tr><td>10:00<td>Física<td>"
    page = "<html>" + table.format("Sala 1", first) + table.format("Sala 2", second)
    assert plan(read(page)) == WEEK

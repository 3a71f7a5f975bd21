"""Names come in one order wherever they are shown, and no two rooms read alike by accident."""

import io
import re
from itertools import pairwise

import openpyxl
import pypdfium2
import pytest
from django.urls import reverse

from tests.api.conftest import Api
from tests.fixtures import meeting, small_instance
from timetabling import exporters
from timetabling.notation.cells import alphabetical
from timetabling.notation.presets import PRESETS
from timetabling.services.catalog import terms
from timetabling.services.people import units
from timetabling.services.publishing import editions, releases

STORED = ["LAB 3", "LAB 10", "lab 2", "LAB 1"]
ROOMS = ["LAB 1", "lab 2", "LAB 3", "LAB 10"]
CLASSES = ["Tur1", "Tur2", "Tur10", "Tur11"]
TEACHERS = ["Álvaro", "ana", "Øyvind", "Zeca"]


def order_in(text, names):
    found = re.findall(rf"\b({'|'.join(names)})\b", text)
    return list(dict.fromkeys(found))


@pytest.fixture
def jumbled(make_term):
    classes = [
        {"id": name, "students": 5, "teachers": [teacher], "meetings": [meeting("Mon", was=room)]}
        for name, teacher, room in zip(CLASSES[::-1], TEACHERS[::-1], STORED, strict=True)
    ]
    dates = {"start": "2027-03-01", "end": "2027-07-03", "timezone": "America/Bahia"}
    rooms = [{"id": name, "capacity": 9} for name in STORED]
    return make_term(small_instance() | {"rooms": rooms, "classes": classes, "term": dates})


def test_the_order():
    names = [
        "007",
        "8",
        "9" * 13,
        "1" + "0" * 13,
        *TEACHERS[:2],
        "LAB1",
        "Lab 2",
        "LAB-10",
        "Łukasz",
    ]
    assert all(alphabetical(a)[0] < alphabetical(b)[0] for a, b in pairwise(names))


def test_every_page_has_it(jumbled, access, signed_in):
    releases.publish(access, jumbled, shown=None, acknowledged=True)
    releases.create_link(access, jumbled)
    public = reverse("public", args=[releases.token_of(jumbled)])
    pages = {f"{public}?by=room": ROOMS, f"{public}?by=class": CLASSES}
    pages[reverse("lend", args=[access.unit.pk])] = ROOMS
    for route in ("rooms", "timetable", "new-class", "exports", "room-use", "new-outage"):
        pages[reverse(route, args=[jumbled.pk])] = ROOMS
    pages[reverse("classes", args=[jumbled.pk])] = CLASSES
    pages[f"{public}?by=teacher"] = TEACHERS
    found = {url: order_in(signed_in.get(url).text, names) for url, names in pages.items()}
    assert found == pages


def test_units_have_it(access, signed_in):
    for name in TEACHERS[::-1]:
        units.create(access.user, f"{name} Hall")
    names = [f"{name} Hall" for name in TEACHERS]
    for route in ("home", "account"):
        assert order_in(signed_in.get(reverse(route)).text, names) == names


def test_every_document_has_it(jumbled):
    edition = editions.draft(jumbled)
    book = openpyxl.load_workbook(io.BytesIO(exporters.export(edition, "xlsx").content))
    assert book.sheetnames[-4:] == ROOMS
    for cell in book["Rooms"]["A"][1:]:
        assert cell.hyperlink.location == f"'{cell.value}'!A1"
    for sheet, names in (("Rooms", ROOMS), ("Classes", CLASSES), ("Lessons", CLASSES)):
        assert [cell.value for cell in book[sheet]["A"][1:]] == names
    assert order_in(exporters.export(edition, "csv").content.decode(), CLASSES) == CLASSES
    for format in ("week", "doors"):
        document = pypdfium2.PdfDocument(exporters.export(edition, format).content)
        text = " ".join(page.get_textpage().get_text_range() for page in document)
        assert order_in(text, ROOMS) == ROOMS


def test_the_api_keeps_the_stored_order(jumbled, access):
    rooms = Api(access.user)("GET", reverse("api:rooms", args=[access.unit.pk]))["results"]
    assert [room["id"] for room in rooms] == STORED


@pytest.mark.parametrize("name", ["Lab 1", "LÁB 1", "LAB1", "LAB 01", "LAB-1"])
def test_the_room_form_asks_before_it_makes_a_twin(jumbled, signed_in, name):
    url, fields = reverse("new-room", args=[jumbled.pk]), {"id": name, "capacity": 5}
    asked = signed_in.post(url, fields)
    assert "already has a room “LAB 1”" in asked.text
    assert jumbled.unit.rooms.count() == 4
    signed_in.post(url, fields | {"apart_from": asked.context["twin"].pk})
    assert jumbled.unit.rooms.filter(code=name).exists()


def test_a_room_is_no_twin_of_itself(jumbled, signed_in):
    room = jumbled.unit.rooms.get(code="lab 2")
    signed_in.post(reverse("room", args=[jumbled.pk, room.pk]), {"id": "LAB 2", "capacity": 9})
    room.refresh_from_db()
    assert room.code == "LAB 2"


def test_the_settings_name_the_slot_table_in_use(access, signed_in):
    for slots, label in ((PRESETS["ufba"], "UFBA (in use)"), (PRESETS["ufba"][1:], "My own slots")):
        term = terms.create(access, terms.Settings(name="2027.1", slots=slots))
        page = signed_in.get(reverse("term-settings", args=[term.pk]))
        assert f'<option value="" selected>{label}' in page.text

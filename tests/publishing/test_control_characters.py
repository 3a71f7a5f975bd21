import io
import zipfile
from xml.etree import ElementTree

import openpyxl
import pytest
from openpyxl.utils.escape import unescape

from tests.fixtures import meeting, small_instance
from timetabling.exporters import export
from timetabling.models import Class, Room, Term
from timetabling.services.publishing import editions


@pytest.mark.parametrize("odd", ["\x01", "\x0b", "\x1f", "\ufffe", "\uffff"])
def test_a_workbook_is_well_formed_whatever_its_names_hold(access, make_term, odd):
    klass = {"id": "A", "students": 1, "meetings": [meeting("Mon", was="Big")]}
    term = make_term(small_instance() | {"classes": [klass]})
    # Past the forms, as what an earlier release stored.
    text = f"a{odd}b"
    Room.objects.of(access.unit).filter(code="Big").update(code=text, building=text)
    Class.objects.of(access.unit).update(code=text, name=text, teachers=[text])
    Term.objects.of(access.unit).update(name=text)
    term.refresh_from_db()
    file = io.BytesIO(export(editions.draft(term), "xlsx").content)
    with zipfile.ZipFile(file) as parts:
        for name in parts.namelist():
            ElementTree.fromstring(parts.read(name))
    book = openpyxl.load_workbook(file)
    links = {unescape(row[0].value): row[0].hyperlink for row in book["Rooms"].iter_rows(min_row=2)}
    assert unescape(book[links[text].location[1:-4]]["A1"].value) == text

"""Each limit is the same by every way in, refuses before the work, and spares what is stored."""

import json
import re
from contextlib import contextmanager
from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from solver import InputError
from tests.api.conftest import Api
from tests.editing.conftest import OpenForm
from tests.fixtures import meeting, small_instance
from tests.importers.test_storing import HEAD, Importer
from tests.stack import ROOT
from timetabling.api import instances
from timetabling.models import Class, Closure, Term
from timetabling.services.base import quotas, sizes
from timetabling.services.catalog import terms
from timetabling.services.people import invitations, members
from timetabling.services.publishing import releases

LONG = "n" * (sizes.TEXT.most + 1)
CROWD = [f"T{number}" for number in range(sizes.LIST.most + 1)]
LAST_YEAR = {"start": "9999-11-01", "end": "9999-12-31"}


@contextmanager
def nothing_written():
    """Not even rows that are then rolled back."""
    with CaptureQueriesContext(connection) as queries:
        yield
    planned = r'(INSERT INTO|UPDATE|DELETE FROM) "timetabling_(class|meeting|room|closure|slot)"'
    assert not [query["sql"][:80] for query in queries if re.match(planned, query["sql"])]


@pytest.fixture
def api(access):
    return Api(access.user)


@pytest.fixture
def url(term):
    return f"/api/v1/units/{term.unit_id}/terms/{term.pk}/"


@pytest.fixture
def lower(monkeypatch):
    def change(name, most):
        monkeypatch.setattr(sizes, name, getattr(sizes, name)._replace(most=most))

    return change


def klass(name, /, **fields):
    return {"id": name, "students": 1, "meetings": [meeting("Mon")], **fields}


def room(name, **fields):
    return {"id": name, "capacity": 1, **fields}


def instance(**fields):
    return small_instance() | {"rooms": [], "classes": []} | fields


TOO_MUCH = {
    "name": ({"classes": [klass("F", name=LONG)]}, "“F”, Name: A text may have up to 2000"),
    "teachers": ({"classes": [klass("F", teachers=CROWD)]}, "200 entries, and this has 201"),
    "a teacher": ({"classes": [klass("F", teachers=[LONG])]}, "Teachers: A text may"),
    "features": ({"rooms": [room("R", features=CROWD)]}, "“R”, Features: A list"),
    "rooms": ({"rooms": [room(f"R{n}") for n in range(5)]}, "6 rooms, and this makes 7"),
    "classes": ({"classes": [klass(x, meetings=[]) for x in "FGH"]}, "7 classes, and this makes 8"),
    "meetings": ({"classes": [klass("F", meetings=[meeting("Mon")] * 4)]}, "up to 3 meetings"),
    "closures": ({"rooms": [room("R", closed=[meeting("Mon")] * 4)]}, "3 closures in a term"),
    "all closures": (
        {"rooms": [room(x, closed=[meeting("Mon")] * 3) for x in "RS"]},
        "5 closures, and this makes 6",
    ),
    "slots": (
        {"slots": [{"start": f"{h}:00", "end": f"{h + 1}:00"} for h in range(8, 14)]},
        "5 slots, and this makes 6",
    ),
    "holidays": (
        {
            "term": {
                "start": "2027-03-01",
                "end": "2027-04-01",
                "holidays": ["2027-03-02", "2027-03-04"],
            }
        },
        "1 holidays, and this makes 2",
    ),
    "year": ({"term": LAST_YEAR}, "years 1901 to 2199, and this is in 9999"),
}


def test_an_instance_and_its_import_are_refused_alike_before_any_writing(
    access, term, api, url, finish, lower
):
    limits = {"ROOMS": 6, "CLASSES": 7, "MEETINGS": 3, "ROOM_CLOSURES": 3, "CLOSURES": 5}
    for name, most in (limits | {"SLOTS": 5, "HOLIDAYS": 1}).items():
        lower(name, most)
    for name, (fields, cause) in TOO_MUCH.items():
        with nothing_written():
            assert cause in " ".join(
                api.refused("POST", url + "instance/", instance(**fields)).values()
            )
            preview = Importer(access, term, finish).look(json.dumps(instance(**fields))).preview
        # Deleting the classes that the file lacks would make room for three more.
        said = preview["changes"]["over_limit"] if preview["digest"] else str(preview["errors"])
        assert cause in said, name
        assert bool(preview["digest"]) == (name == "classes"), name


def test_an_instance_that_is_too_long_is_not_even_read(term, api, url, lower, monkeypatch):
    monkeypatch.setattr("timetabling.notation.instances.read_instance", None)
    term.unit.limits = {"meetings": 7}
    term.unit.save()
    lower("ROOMS", 2)
    body = instance(classes=[klass(str(n)) for n in range(8)])
    assert "up to 7 meetings" in api.refused("POST", url + "instance/", body)[None]
    assert "up to 2 rooms" in api.refused("POST", url + "instance/", {"rooms": [0] * 3})["rooms"]
    monkeypatch.setattr(instances, "read_term", None)
    for route in ("instance/", "classes/"):
        tiny = b"[" + b"0," * sizes.JSON_VALUES.most
        assert "1000000 values" in api.refused("POST", url + route, tiny)[None]


@pytest.mark.parametrize(
    ("field", "value", "typed", "cause"),
    [
        ("name", LONG, LONG, "up to 2000 characters"),
        ("teachers", CROWD, "; ".join(CROWD), "up to 200 entries"),
    ],
    ids=["text", "list"],
)
def test_a_field_has_one_limit_by_every_way_in(
    access,
    term,
    api,
    url,
    signed_in,
    send,
    finish,
    field,
    value,
    typed,
    cause,
):
    key, other = term.classes.values_list("pk", flat=True)[:2]
    form = OpenForm(signed_in, f"/terms/{term.pk}/classes/{key}/")
    sheet = f'{HEAD.strip()},{field}\nA,30,1,Mon 8-10,"{typed}"'
    with nothing_written():
        said = [
            form.save(**{field: typed})[field],
            api.refused("PATCH", f"{url}classes/{key}/", {field: value})[field],
            *send(term, [{"key": k, "typed": {field: typed}} for k in (key, other)])["faults"],
            *send(term, [{"key": key, "typed": {}}], column=field, text=typed)["faults"],
            Importer(access, term, finish).look(sheet).preview["errors"]["items"][0]["cause"],
        ]
    assert [cause in each for each in said] == [True] * 5, said
    assert form.values[field] == [typed]


def test_rows_are_counted_however_they_are_added(access, term, api, url, send, lower):
    for name, most in {"CLASSES": 5, "ROOMS": 2, "TERMS": 1, "ROOM_CLOSURES": 1}.items():
        lower(name, most)
    unit = f"/api/v1/units/{term.unit_id}/"
    assert "up to 5 classes" in api.refused("POST", url + "classes/", klass("F"))[None]
    assert "up to 2 rooms" in api.refused("POST", unit + "rooms/", room("R"))[None]
    assert "up to 1 terms" in api.refused("POST", unit + "terms/", {"name": "More"})[None]
    with nothing_written():
        rows = [
            {"key": None, "typed": {"id": x, "students": "1", "meetings": "Mon 8-10"}} for x in "FG"
        ]
        assert "up to 5 classes, and this makes 7" in send(term, rows)["faults"][0]
        closing = f"{url}rooms/{term.unit.rooms.first().pk}/"
        assert "up to 1 closures" in api.refused("PUT", closing, {"closed": [0, 0]})["closed"]
        long = klass("F", teachers=[0] * (sizes.SENT_LIST.most + 1))
        assert "20000 entries" in api.refused("POST", url + "classes/", long)["teachers"]
    assert (term.classes.count(), term.unit.rooms.count(), term.unit.terms.count()) == (5, 2, 1)


def test_a_sheet_that_is_too_long_is_not_even_compared(
    access, term, finish, signed_in, lower, monkeypatch
):
    monkeypatch.setattr("timetabling.importers.storing.background.Changes", None)
    lower("CLASSES", 5)
    batch = Importer(access, term, finish).look(
        HEAD + "".join(f"{x},1,1,Mon 8-10\n" for x in "FGHIJK")
    )
    page = signed_in.get(f"/terms/{term.pk}/import/{batch.pk}/").text
    assert "up to 5 classes, and this makes 6" in page


def _reading(access, term, finish, monkeypatch, text):
    """The import's errors, and the number of rows that it read. It looks up at every tenth."""
    monkeypatch.setattr("timetabling.importers.job._PROGRESS_STEP", 10)
    term.unit.limits = {"meetings": 25}
    term.unit.save()
    preview = Importer(access, term, finish).look(text).preview
    return [each["cause"] for each in preview["errors"]["items"]], preview["sheets"][0]["read"]


@pytest.mark.parametrize(
    ("head", "row", "cause", "read"),
    [
        (HEAD, "N{n},1,1,Mon/Wed 8-10\n", "up to 25 meetings, and this makes 40", 20),
        (HEAD, "N{n},1,1,Mon 8-10\n", "up to 22 classes, and this makes 30", 30),
        ("room,capacity\n", "R{n},9\n", "up to 15 rooms, and this makes 20", 20),
        # One code, so the rows must be gathered before they can be counted.
        ("course,students,schedule\n", "N,{n},Mon/Wed 8-10\n", "and this makes 40", 100),
    ],
)
def test_reading_stops_once_a_sheet_has_passed_a_limit(
    access, term, finish, lower, monkeypatch, head, row, cause, read
):
    lower("CLASSES", 22)
    lower("ROOMS", 15)
    text = head + "".join(row.format(n=n) for n in range(1, 101))
    (error,), rows = _reading(access, term, finish, monkeypatch, text)
    assert (cause in error, "The rest was not read" in error, rows) == (True, True, read), error


def test_rows_that_make_one_meeting_do_not_stop_the_reading(access, term, finish, monkeypatch):
    rows = (f"N{n},1,Mon,{hour}:00,{hour + 1}:00\n" for n in range(10) for hour in range(8, 14))
    text = "class,students,day,start,end\n" + "".join(rows)
    assert _reading(access, term, finish, monkeypatch, text) == ([], 60)


def test_what_is_stored_opens_and_can_be_edited_down(term, api, url, signed_in, lower):
    lower("CLASSES", 3)
    lower("ROOM_CLOSURES", 1)
    row, lab = term.classes.first(), term.unit.rooms.first()
    Class.unscoped.filter(pk=row.pk).update(name=LONG * 2, teachers=CROWD * 2)
    Closure.unscoped.bulk_create(
        Closure(term=term, room=lab, day=4, start=n, end=n + 1) for n in range(3)
    )
    for page in ("", "classes/", f"classes/{row.pk}/", "rooms/"):
        assert signed_in.get(f"/terms/{term.pk}/{page}").status_code == 200
    api("POST", url + "instance/", api("GET", url + "instance/"))
    route = f"{url}classes/{row.pk}/"
    api("PATCH", route, {"students": 3})
    api("PATCH", route, {"name": LONG, "teachers": CROWD})
    assert "name" in api.refused("PATCH", route, {"name": LONG + "n"})
    api("PUT", f"{url}rooms/{lab.pk}/", {"closed": [meeting("Fri")] * 2})
    api("DELETE", route, status=204)
    api("POST", f"{url}changes/{term.changes.first().pk}/undo/")
    assert term.classes.get(pk=row.pk).name == LONG


@pytest.mark.parametrize(
    ("start", "end"), [(date(9999, 11, 1), date.max), (date.min, date(1, 3, 1))]
)
def test_a_term_stored_at_the_end_of_time_opens(access, solved, signed_in, api, url, start, end):
    Term.unscoped.filter(pk=solved.pk).update(start=start, end=end, timezone="America/Bahia")
    solved.refresh_from_db()
    releases.publish(access, solved, shown=None, acknowledged=True)
    releases.create_link(access, solved)
    public = f"/public/{releases.token_of(solved)}/"
    subject = f"{public}room/{solved.unit.rooms.first().pk}/"
    pages = ("", "settings/", "dates/", "dates/calendar/", "releases/", "timetable.ics")
    paths = [f"/terms/{solved.pk}/{page}" for page in pages]
    paths += [public, public + "week/", subject, subject + "calendar.ics"]
    signed_in.raise_request_exception = False
    answers = {path: signed_in.get(path, follow=True).status_code for path in paths}
    assert answers == dict.fromkeys(paths, 200)
    api("PATCH", url, {"name": "Renamed"})
    with pytest.raises(InputError, match="years 1901 to 2199"):
        terms.copy(access, solved, terms.settings_of(solved))


def test_one_address_is_invited_only_so_often(access, monkeypatch):
    for _ in range(invitations.MOST_TO_ONE):
        members.uninvite(access, members.invite(access, "Bia@example.org", "viewer").invitation.pk)
    with pytest.raises(InputError, match="invited 5 times"):
        members.invite(access, "bia@example.org", "coordinator")
    monkeypatch.setattr(invitations, "MOST", 6)
    members.invite(access, "caio@example.org", "viewer")
    with pytest.raises(InputError, match="6 invitations"):
        members.invite(access, "davi@example.org", "viewer")


def test_the_table_of_limits_has_the_numbers_of_the_code():
    rows = re.findall(r"^\| (.+?) \| ([\d,]+)", (ROOT / "docs/limits.md").read_text(), re.MULTILINE)
    told = {what: int(number.replace(",", "")) for what, number in rows}
    expected = {
        "Terms in a unit": sizes.TERMS,
        "Rooms in a unit": sizes.ROOMS,
        "Classes in a term": sizes.CLASSES,
        "Meetings of a class": sizes.MEETINGS,
        "Closures in a term": sizes.CLOSURES,
        "Closures of one room in a term": sizes.ROOM_CLOSURES,
        "Slots in a term": sizes.SLOTS,
        "Holidays in a term": sizes.HOLIDAYS,
        "Periods of a loan": sizes.LOAN_HOURS,
        "Entries in a list": sizes.LIST,
        "Characters in a text": sizes.TEXT,
        "Entries in any list of an API request": sizes.SENT_LIST,
        "Values in an API request": sizes.JSON_VALUES,
    }
    assert {what: told.get(what) for what in expected} == {k: v.most for k, v in expected.items()}
    assert set(expected.values()) == {x for x in vars(sizes).values() if isinstance(x, sizes.Limit)}
    assert told["Invitations to one address"] == invitations.MOST_TO_ONE
    assert told["Invitations from a unit"] == invitations.MOST
    assert {f"`{name}`" for name in quotas.Limits._fields} <= {what.split(":")[0] for what in told}

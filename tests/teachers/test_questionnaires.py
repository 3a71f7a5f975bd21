"""The page behind a teacher's link."""

from datetime import UTC, date, datetime

import pytest

from tests.teachers.conftest import DEADLINE, taught
from timetabling.models import Message
from timetabling.services.availability import term_calendar
from timetabling.services.base import rates
from timetabling.services.catalog import classes, joining, teacher_edits, terms
from timetabling.services.planning.demands import rounds
from timetabling.services.timetable import snapshots
from timetabling.views import questionnaires

pytestmark = pytest.mark.usefixtures("opened")


def test_it_has_the_teachers_own_classes_and_changes_nothing(term, form_of, asked):
    before, page = snapshots.snapshot(term).problem, form_of("João")
    assert list(page.forms) == ["A", "B"]
    other = term.classes.get(code="E").pk
    assert page.client.post(f"{page.url}{other}/", {"class": other}).status_code == 404
    page.answer(A={"students": 12, "software": "R, r, Octave", "remark": "Early"})
    assert snapshots.snapshot(term).problem == before
    again = form_of("João").forms["A"]
    assert [again[name].value() for name in ("students", "software", "remark")] == [
        *(12, "Octave, R", "Early")
    ]
    form_of("João").answer()
    assert asked("João").row.revision == 1


def test_it_is_filled_in_from_last_term_where_this_one_says_nothing(
    access, term, edit, make_term, form_of
):
    edit("A", needs=frozenset(["linux"]), software=frozenset(["R"]), preferred_days=frozenset([2]))
    edit("B", name="Optics", needs=frozenset(["linux"]))
    instance = taught() | {"term": {"start": "2099-08-03", "end": "2099-08-28"}}
    instance["classes"][0] |= {"lessons": 2, "students": 18, "software": ["Julia"]}
    instance["classes"][1] |= {"id": "B2", "name": "OPTICS"}
    later = make_term(instance, name="Next")
    rounds.save(access, later, DEADLINE)
    page = form_of("João", term=later)
    assert page.forms["A"].values == {
        **{"lessons": 1, "students": 18, "needs": ["linux"]},
        **{"software": ["Julia"], "preferred_days": [2]},
    }
    assert page.forms["B2"].values["needs"] == ["linux"]
    assert "Filled in from 2027.1" in page.response.text


@pytest.mark.parametrize(
    ("teacher", "code", "values", "tone", "text"),
    [
        ("João", "A", {}, "success", "it fits on Wednesday."),
        ("João", "A", {"students": 10}, "success", "it fits on Monday and Wednesday."),
        ("João", "A", {"students": 50}, "error", "No lab has 50 seats."),
        ("João", "A", {"lessons": 2}, "warning", "only 1 of the 2 fits, on Wednesday."),
        ("João", "A", {"preferred_days": [0]}, "warning", "On Monday, every lab that suits it is"),
        ("João", "A", {"lessons": 0, "students": 50}, "", "No lab is asked for."),
        ("João", "A", {"students": "many"}, "error", "Students: Enter a whole number."),
        ("B. Reis", "D", {}, "warning", "every lab that suits it is taken."),
    ],
)
def test_it_says_how_an_answer_would_fare(form_of, teacher, code, values, tone, text):
    found = form_of(teacher).check(code, **values)
    assert found.tone == tone and text in found.text


def test_a_member_is_weighed_with_its_fellows(access, term, edit, form_of):
    keys = term.classes.filter(code__in="CE").values_list("pk", flat=True)
    joining.join(access, term, list(keys))
    assert "No lab has 45 seats" in form_of("Rui").check("E", students=20).text


def test_it_reveals_no_other_answer_and_no_address(edit, form_of):
    edit("E", teachers=("Rui", "Bia Reis"))
    form_of("Rui").answer(E={"software": "Secretware", "remark": "In confidence"})
    page = form_of("Bia Reis")
    assert list(page.forms) == ["C", "E"]
    assert not any(word in page.response.text for word in ("Secretware", "confidence", "@example"))


def test_a_fault_keeps_what_was_typed(access, term, form_of, asked):
    page = form_of("João")
    response = page.send(A={"remark": "Keep me"}, B={"lessons": 2})
    assert "Keep me" in response.text and "Correct what is marked" in response.text
    classes.delete(access, term, term.classes.get(code="B"))
    response = page.send(A={"remark": "Keep me"})
    assert "Keep me" in response.text and "have just changed" in response.text
    assert asked("João").state == "waiting"


def test_the_deadline_ends_with_its_day_and_a_latecomer_is_let_in(
    access, term, form_of, asked, monkeypatch
):
    def at(hour):
        moment = datetime(2099, 2, 2, hour, 30, tzinfo=UTC)
        monkeypatch.setattr(term_calendar.timezone, "now", lambda: moment)

    at(2)
    form_of("Bia Reis").answer()
    at(3)
    response = form_of("Rui").send(E={"remark": "Keep me"})
    assert "deadline has passed" in response.text and "Keep me" in response.text
    [told] = rounds.let_in(access, term, asked("Rui").pk, date(2099, 2, 5))
    assert "Feb. 5, 2099" in told.body
    form_of("Rui").answer()
    assert form_of("João").send().status_code == 200
    assert [asked(name).state for name in ("Rui", "João")] == ["answered", "waiting"]


def test_a_link_ends_when_it_is_revoked_or_renewed_or_its_term_is_deleted(
    access, term, who, form_of, asked
):
    pages = {name: form_of(name) for name in ("Rui", "João", "Bia Reis", "B. Reis")}

    def working():
        return [name for name, x in pages.items() if x.client.get(x.url).status_code == 200]

    teacher_edits.merge(access, who("B. Reis"), who("Bia Reis"))
    assert len(working()) == 4
    rounds.revoke_link(access, term, asked("Bia Reis").pk)
    rounds.renew_link(access, term, asked("Rui").pk)
    assert working() == ["João"]
    assert pages["Rui"].send().status_code == 404
    form_of("Rui").answer()
    terms.delete(access, term)
    assert working() == []


def test_answers_are_limited_and_send_no_mail(access, form_of, monkeypatch):
    monkeypatch.setattr(rates, "MINUTE", 10**9)
    monkeypatch.setattr(questionnaires, "MOST_ANSWERS", 3)
    page, before = form_of("Rui"), Message.objects.of(access.unit).count()
    assert "at most 500" in page.send(E={"remark": "x" * 501}).text
    assert page.send(E={"remark": "x" * 70_000}).status_code == 413
    assert [page.send(E={"students": n}).status_code for n in (1, 2, 3)] == [302, 302, 429]
    assert form_of("João").send().status_code == 302
    assert Message.objects.of(access.unit).count() == before

"""The coordinator's side of a round."""

import re
from dataclasses import asdict, replace
from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from solver import InputError
from solver.model import splits
from tests.fixtures import meeting, small_instance, stored
from tests.teachers.conftest import DEADLINE
from timetabling.models import Message, Role
from timetabling.services.catalog import classes, joining, teacher_contacts, teacher_edits
from timetabling.services.history import edits
from timetabling.services.planning.demands import accepting, rounds
from timetabling.services.planning.demands.answers import Answer, Staffing
from timetabling.services.publishing import software
from timetabling.services.timetable import snapshots

HEAD = "class,teacher,students,lessons,needs,day,start,end\n"


def klass(term, code):
    return stored(term, term.classes.get(code=code))


def test_each_teacher_gets_one_message_with_a_link_of_their_own(access, opened, asked):
    sent = {each.name: each for each in Message.objects.of(access.unit)}
    assert {name: each.to for name, each in sent.items()} == {
        **{"JOAO": "joao@example.org", "Bia Reis": "bia@example.org"},
        **{"B. Reis": "b@example.org", "Rui": ""},
    }
    assert len({each.link for each in sent.values()}) == 4
    assert asked("JOAO").link in sent["JOAO"].body and "- A\n- B\n" in sent["JOAO"].body


def test_a_round_needs_a_teacher_and_a_date_to_come(access, term, make_term):
    with pytest.raises(InputError, match="has passed"):
        rounds.save(access, term, date(2001, 1, 1))
    nameless = make_term(small_instance())
    with pytest.raises(InputError, match="nobody to ask"):
        rounds.save(access, nameless, DEADLINE)
    assert rounds.of_term(term) is rounds.of_term(nameless) is None


def test_only_those_who_have_not_answered_are_reminded(access, term, opened, who, asked, form_of):
    form_of("B. Reis").answer()
    teacher_edits.merge(access, who("B. Reis"), who("Bia Reis"))
    rounds.revoke_link(access, term, asked("Rui").pk)
    [reminder] = rounds.remind(access, term)
    assert (reminder.name, reminder.link) == ("JOAO", asked("JOAO").link)
    assert rounds.remind(access, term) == []
    opened.questionnaires.update(reminded=timezone.now() - rounds.BETWEEN_REMINDERS)
    assert len(rounds.remind(access, term)) == 1


def test_a_reminder_replaces_what_never_went_out(access, term, opened, form_of):
    every = Message.objects.of(access.unit)
    every.filter(name="JOAO").update(state="sent")
    every.filter(name="B. Reis").update(state="failed")
    form_of("Bia Reis").answer()
    rounds.remind(access, term)
    assert sorted((each.name, each.subject.startswith("Reminder")) for each in every) == [
        *[("B. Reis", True), ("Bia Reis", False)],
        *[("JOAO", False), ("JOAO", True), ("Rui", True)],
    ]


def test_no_new_link_is_sent_with_a_deadline_that_has_passed(access, term, opened, asked):
    rounds.save(access, term, date(2001, 1, 1))
    before = asked("Rui")
    with pytest.raises(InputError, match="deadline has passed"):
        rounds.renew_link(access, term, before.pk)
    assert asked("Rui").link == before.link
    rounds.let_in(access, term, before.pk, DEADLINE)
    assert rounds.renew_link(access, term, before.pk)[0].link == asked("Rui").link != before.link


def test_a_merge_keeps_the_answers_of_both(access, term, opened, who, asked, form_of, accept):
    form_of("Bia Reis").answer(C={"students": 7, "remark": "Near the lift"})
    form_of("B. Reis").answer(D={"students": 3})
    merge = teacher_edits.merge(access, who("B. Reis"), who("Bia Reis"))
    assert form_of("Bia Reis").forms["C"]["remark"].value() == "Near the lift"
    accept("Bia Reis")
    assert [klass(term, code).students for code in "CD"] == [7, 3]
    assert asked("Bia Reis").state == "accepted"
    edits.undo(access, merge)
    assert [asked(name).state for name in ("Bia Reis", "B. Reis")] == ["accepted"] * 2


@pytest.mark.parametrize("accepted", ["C", "D"])
def test_a_merge_leaves_to_accept_only_what_was_not_accepted(
    access, term, opened, who, asked, form_of, accept, edit, accepted
):
    names = {"C": "Bia Reis", "D": "B. Reis"}
    for code, name in names.items():
        form_of(name).answer(**{code: {"students": 7}})
    accept(names[accepted])
    edit(accepted, students=9)
    teacher_edits.merge(access, who("B. Reis"), who("Bia Reis"))
    assert asked("Bia Reis").state == "answered"
    accept("Bia Reis")
    assert {code: klass(term, code).students for code in names} == {"C": 7, "D": 7, accepted: 9}


def test_a_teacher_who_comes_later_is_asked_alone(access, term, opened, edit):
    edit("E", teachers=("Rui", "Eva"))
    assert [each.name for each in rounds.invite_newcomers(access, term)] == ["Eva"]


def test_answers_are_accepted_as_one_change_and_undone(
    access, term, opened, form_of, accept, asked
):
    before = snapshots.snapshot(term).problem
    form_of("João").answer(A={"students": 12, "preferred_days": [0]}, B={"lessons": 0})
    form_of("Rui").answer(E={"software": "R"})
    change = accept("João", "Rui")
    assert edits.describe(change) == "Accepted the answers of 2 teachers"
    a, b, e = (klass(term, code) for code in "ABE")
    assert (a.students, a.preferred_days, b.lessons, e.software) == (12, {0}, 0, {"R"})
    assert [k.meetings[-1].was for k in (a, b, e)] == ["Big", None, "Small"]
    assert asked("Rui").state == "accepted" and accept("Rui") is None
    edits.undo(access, change)
    assert snapshots.snapshot(term).problem == before
    assert asked("Rui").state == "answered"


def test_planning_goes_on_meanwhile(access, term, opened, edit, form_of, accept, asked):
    form_of("Rui").answer(E={"software": "R"})
    read = {asked("Rui").pk: asked("Rui").row.revision}
    edit("E", id="E2", students=19)
    form_of("Rui").answer(E2={"software": "Julia"})
    with pytest.raises(InputError, match="has just answered again"):
        accepting.accept(access, term, read)
    edit("E2", students=17)
    accept("Rui")
    assert (klass(term, "E2").students, klass(term, "E2").software) == (17, {"Julia"})


def test_two_teachers_who_disagree_are_accepted_in_turn(term, opened, edit, form_of, accept):
    edit("E", teachers=("Rui", "Bia Reis"))
    form_of("Rui").answer(E={"students": 5, "software": "R"})
    form_of("Bia Reis").answer(E={"students": 6})
    with pytest.raises(InputError, match="disagree about E"):
        accept("Rui", "Bia Reis")
    accept("Rui")
    accept("Bia Reis")
    assert (klass(term, "E").students, klass(term, "E").software) == (6, {"R"})


def test_an_answer_never_drops_a_pin(term, opened, edit, form_of, accept, asked):
    edit("E", meetings=(replace(klass(term, "E").meetings[0], pin="Small"),))
    form_of("João").answer(A={"students": 1})
    form_of("Rui").answer(E={"lessons": 0})
    with pytest.raises(InputError, match="E has more pinned lessons"):
        accept("João", "Rui")
    assert (klass(term, "A").students, asked("João").state) == (30, "answered")


def test_joint_and_split_classes_take_answers(access, term, opened, form_of, accept):
    keys = list(term.classes.filter(code__in="DE").values_list("pk", flat=True))
    joint, _change = joining.join(access, term, keys)
    halves = splits.divided(klass(term, "A"), splits.Division(splits.WEEKS, 2))
    classes.save(access, term, halves, term.classes.get(code="A"))
    form_of("Rui").answer(E={"students": 4, "software": "R"})
    form_of("B. Reis").answer(D={"students": 3})
    form_of("João").answer(A={"students": 36})
    accept("Rui", "B. Reis", "João")
    joined = stored(term, joint)
    assert (joined.students, [x.software for x in joined.members]) == (7, [set(), {"R"}])
    assert (klass(term, "A").students, klass(term, "A").split.students) == (18, 36)


def test_accepted_answers_survive_an_import(
    access, term, opened, edit, form_of, accept, import_sheet
):
    def told():
        return [(k.students, k.lessons, k.needs) for k in (klass(term, code) for code in "CE")]

    sheet = HEAD + "C,Bia Reis,28,1,,Tue,08:00,10:00\nE,Rui,19,1,gpu,Tue,08:00,10:00\n"
    form_of("Rui").answer(E={"students": 9, "lessons": 0, "needs": ["linux"]})
    accept("Rui")
    rounds.delete(access, term)
    batch = import_sheet(sheet)
    assert told() == [(28, 1, set()), (9, 0, {"linux"})]
    assert batch.preview["changes"]["kept"]["count"] == 1
    classes.delete(access, term, term.classes.get(code="E"))
    import_sheet(sheet)
    import_sheet(sheet)
    assert told()[1] == (9, 0, {"linux"})
    edit("E", students=11)
    import_sheet(sheet)
    assert told()[1] == (19, 0, {"linux"})
    import_sheet(sheet, file_wins=True)
    assert told()[1] == (19, 1, {"gpu"})


def test_the_page_of_one_who_has_not_answered_names_their_classes(signed_in, term, opened, asked):
    page = signed_in.get(f"/terms/{term.pk}/teachers/round/{asked('João').row.pk}/").text
    assert "<strong>A</strong>" in page and "<strong>B</strong>" in page


def test_technicians_get_what_was_published(signed_in, term, edit, publish):
    assert software.of_term(term) is None
    edit("A", software=frozenset(["R", "=cmd()"]), needs=frozenset(["linux"]))
    edit("C", software=frozenset(["r"]))
    edit("D", software=frozenset(["Unplaced"]))
    publish()
    edit("E", software=frozenset(["Unpublished"]))
    lines = signed_in.get(f"/terms/{term.pk}/teachers/software.csv").text.splitlines()
    assert lines[1:] == ["Big,'=cmd(),no,A", "Big,R,no,A; C", "Big,linux,yes,A"]
    edit("A", software=frozenset())
    edit("C", software=frozenset())
    publish()
    page = signed_in.get(f"/terms/{term.pk}/teachers/software/").text
    before, folded = page.split("Labs with nothing to install (1)")
    assert "Unpublished" in before and "linux" in folded and "linux" not in before


def test_what_teachers_type_stays_text(signed_in, term, opened, form_of, accept, publish):
    form_of("Rui").answer(E={"software": "<b>R</b>", "remark": "<script>x</script>"})
    pages = [form_of("Rui").response, signed_in.get(f"/terms/{term.pk}/teachers/round/")]
    accept("Rui")
    publish()
    pages.append(signed_in.get(f"/terms/{term.pk}/teachers/software/"))
    for page in pages:
        assert "&lt;b&gt;R" in page.text and "<b>R" not in page.text
        assert "<script>x" not in page.text


def test_a_viewer_sees_no_address_and_erasing_one_takes_its_messages(
    access, client, member, term, opened, who
):
    client.force_login(member(Role.VIEWER).user)
    for url in (f"/terms/{term.pk}/teachers/", f"/api/v1/units/{access.unit.pk}/teachers/"):
        assert "Bia Reis" in client.get(url).text and "@example" not in client.get(url).text
    teacher_contacts.set_email(access, who("Bia Reis"), "")
    kept = Message.objects.of(access.unit).values_list("to", flat=True)
    assert sorted(kept) == ["", "b@example.org", "joao@example.org"]


def test_pasted_lines_that_name_nobody_come_back(signed_in, term, who):
    lines = 'joão\tj@example.org\n"Rui" <rui@example.org>\nZé, ze@example.org\nBia Reis, bia@'
    page = signed_in.post(f"/terms/{term.pk}/teachers/addresses/", {"lines": lines})
    assert page.context["form"].data["lines"] == "Zé, ze@example.org\nBia Reis, bia@"
    assert (who("JOAO").email, who("Rui").email) == ("j@example.org", "rui@example.org")


def test_the_api_runs_a_round(signed_in, access, term, who, form_of):
    unit = f"/api/v1/units/{access.unit.pk}/"
    root = f"{unit}terms/{term.pk}/round/"

    def send(method, url, body=None):
        response = getattr(signed_in, method)(url, body, content_type="application/json")
        assert response.status_code == 200, response.text
        return response.json()

    rui = send("patch", f"{unit}teachers/{who('Rui').pk}/", {"email": "rui@example.org"})
    assert (rui["email"], rui["spellings"]) == ("rui@example.org", ["Rui"])
    send("put", root, {"deadline": str(DEADLINE)})
    form_of("Rui").answer(E={"preferred_days": [1]})
    assert send("post", root + "remind/") == {"messages": 3}
    last = send("get", root + "questionnaires/")["results"][-1]
    [answer] = last["classes"]
    assert (answer["preferred_days"], answer["changes"]) == (["Tue"], ["preferred_days"])
    assert send("post", root + "accept/", {"answers": [{"key": last["key"], "revision": 1}]})
    assert send("get", f"{root}questionnaires/{last['key']}/")["progress"] == "accepted"
    assert klass(term, "E").preferred_days == {1}


def test_the_navigation_has_one_entry_for_all_of_it(signed_in, access, term):
    pages = (signed_in.get(url).text for url in (f"/terms/{term.pk}/", f"/units/{access.unit.pk}/"))
    links = [link for page in pages for link in re.findall(r'<a [^>]*href="(/[^"?#]*)', page)]
    ours = [link for link in links if re.search("teachers|messages|requests|notices", link)]
    assert ours == [f"/terms/{term.pk}/teachers/"]


def test_queries_do_not_grow_with_the_teachers(signed_in, access, make_term):
    def queries(count):
        listed = [
            {"id": f"K{n}", "students": 5, "teachers": [f"T{n}"], "meetings": [meeting("Mon")]}
            for n in range(count)
        ]
        term = make_term(small_instance() | {"classes": listed})
        teacher_contacts.paste(access, "\n".join(f"T{n} t{n}@example.org" for n in range(count)))
        url, counts = f"/terms/{term.pk}/teachers/round/", []

        def counted(send, *request):
            with CaptureQueriesContext(connection) as seen:
                response = send(*request)
            counts.append(sum("timetabling_cache" not in each["sql"] for each in seen))
            return response

        signed_in.get(url)
        counted(signed_in.get, url)
        counted(signed_in.post, url, {"deadline": DEADLINE})
        rows = list(rounds.of_term(term).questionnaires.all())
        assert len(rows) == count
        staffing = Staffing(term)
        for row in rows[::2]:
            [own] = staffing.of(row.teacher_id)
            values = own.values | {"students": 6}
            answer = Answer(key=own.key, code=own.klass.id, values=values, asked=["students"])
            row.answered, row.revision, row.answers = timezone.now(), 1, [asdict(answer)]
            row.save()
        assert f"Answers: {count // 2} of {count}" in counted(signed_in.get, url).text
        counted(signed_in.post, url + "remind/")
        counted(signed_in.get, f"/terms/{term.pk}/teachers/")
        return counts

    assert queries(4) == queries(500)

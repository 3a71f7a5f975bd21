"""A teacher's reply goes to the coordinator who wrote. A stranger learns nobody's address."""

import pytest

from tests.agenda.conftest import lab, march
from tests.notices.conftest import WHO
from timetabling.models import Action, Outage, Teacher
from timetabling.services.history import edits
from timetabling.services.notices import sending
from timetabling.services.people import delivery
from timetabling.services.planning.demands import rounds
from timetabling.services.publishing import releases


@pytest.mark.parametrize(
    ("own", "expected"),
    [("ana@example.org", "ana@example.org"), ("", None), ("ana\r\nBcc: x@example.org", None)],
)
def test_replies_of_teachers_alone_reach_the_sender(
    mail_server, ask, approve, term, access, own, expected
):
    approve(ask(), lab(term, 3))
    access.user.email = own
    row = term.classes.first()
    row.teachers = ["Lia"]
    with edits.edit(access, term, Action.CLASS_CHANGED) as edit:
        edit.save([row])
    Teacher.objects.of(access.unit).filter(name="Lia").update(email="lia@example.org")
    releases.publish(access, term, shown=None, acknowledged=True)
    Outage.unscoped.create(room=lab(term, 3), first=march(8), last=march(8))
    sending.send(access, term, sending.preview(term).digest)
    rounds.save(access, term, march(20))
    delivery.deliver()
    assert [each["Reply-To"] for each in mail_server.to("lia@example.org")] == [expected] * 2
    assert [each["Reply-To"] for each in mail_server.to(WHO["email"])] == [None] * 3

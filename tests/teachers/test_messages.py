"""What becomes of a teacher's messages when the address changes."""

import pytest

from tests.teachers.conftest import DEADLINE
from timetabling.models import Message
from timetabling.services.catalog import teacher_contacts, teacher_edits
from timetabling.services.notices import sending
from timetabling.services.planning.demands import rounds


@pytest.fixture
def every(settings, access, term, publish):
    """An invitation and a notice for each teacher. Two share an address, and Rui has none."""
    settings.SENDS_MAIL = True
    lines = "joao, typo@example.org\nBia Reis, office@example.org\nB. Reis, office@example.org"
    teacher_contacts.paste(access, lines)
    rounds.save(access, term, DEADLINE)
    publish()
    sending.send(access, term, sending.preview(term).digest)
    return Message.objects.of(access.unit)


def states(every, name):
    return list(every.filter(name=name).values_list("to", "state", "error"))


def test_what_failed_goes_to_the_corrected_address(access, every, who):
    every.filter(name="JOAO").update(state="failed", error="550 typo@example.org is unknown")
    teacher_contacts.set_email(access, who("JOAO"), "joao@example.org")
    assert states(every, "JOAO") == [("joao@example.org", "waiting", "")] * 2


def test_what_was_sent_to_the_earlier_address_is_deleted(access, every, who):
    every.filter(name="JOAO", topic__startswith="round").update(state="sent")
    teacher_contacts.set_email(access, who("JOAO"), "joao@example.org")
    assert states(every, "JOAO") == [("joao@example.org", "waiting", "")]


def test_what_was_there_to_copy_can_be_mailed_once_there_is_an_address(access, every, signed_in):
    url = f"/units/{access.unit.pk}/messages/"
    assert "have an address" not in signed_in.get(url).text
    teacher_contacts.paste(access, "Rui rui@example.org")
    assert states(every, "Rui") == [("rui@example.org", "by_hand", "")] * 2
    assert "Mail the 2 messages that have an address" in signed_in.get(url).text
    signed_in.post(url + "again/", {"by_hand": ""})
    assert states(every, "Rui") == [("rui@example.org", "waiting", "")] * 2


def test_erasing_a_shared_address_leaves_the_other_teachers_messages(access, every, who):
    teacher_contacts.set_email(access, who("B. Reis"), "")
    assert states(every, "B. Reis") == []
    assert states(every, "Bia Reis") == [("office@example.org", "waiting", "")] * 2


def test_a_merged_teachers_messages_follow_too(access, every, who):
    teacher_edits.merge(access, who("JOAO"), who("Rui"))
    teacher_contacts.set_email(access, who("Rui"), "rui@example.org")
    assert states(every, "JOAO") == [("rui@example.org", "waiting", "")] * 2

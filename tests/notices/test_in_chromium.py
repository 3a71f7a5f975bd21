"""A request from a phone, approved and later displaced, with a real worker and mail server."""

import re
import signal
from datetime import date, timedelta

import pytest
from playwright.sync_api import expect

from tests.accessibility import assert_accessible
from tests.agenda.conftest import two_labs
from tests.mail_server import MailServer
from tests.servers import wait_for

MONDAY = date.today() + timedelta(21 - date.today().weekday())
DATES = {"start": str(MONDAY - timedelta(7)), "end": str(MONDAY + timedelta(30))}
RUI, ANA = "rui@example.org", "ana@example.org"
PHONE = {"viewport": {"width": 360, "height": 740}, "is_mobile": True, "has_touch": True}

SET_UP = """
import solver
from timetabling.services.catalog import terms
from timetabling.services.notices import sending
from timetabling.services.people import accounts, units
from timetabling.services.publishing import releases
access = units.create(accounts.owner(), "Computação")
term = terms.create(access, terms.Settings(name="2027.1"))
terms.load(access, term, solver.read_instance({instance!r}), "a test")
releases.publish(access, term, shown=None, acknowledged=True)
Teacher.unscoped.filter(name="Ana").update(email={ana!r})
sending.send(access, term, sending.preview(term).digest, quietly=True)
third = access.unit.rooms.get(code="Lab 3")
Placement.unscoped.filter(meeting__klass__code="A").update(room=third)
print(term.pk)
"""


@pytest.fixture
def mail():
    with MailServer() as server:
        yield server


@pytest.fixture
def stack(new_stack, mail):
    often = {"ENSALA_SILENCE_SECONDS": "10", "ENSALA_LOG_LEVEL": "DEBUG"}
    return new_stack(**mail.environment, **often).start()


def fits(phone):
    assert phone.evaluate("document.documentElement.scrollWidth") <= PHONE["viewport"]["width"]
    assert_accessible(phone)


def test_a_request_is_made_approved_displaced_and_told(stack, mail, new_page):
    instance = two_labs(DATES)
    instance["classes"][0]["teachers"] = ["Ana"]
    term = stack.shell(SET_UP.format(instance=instance, ana=ANA))
    page = new_page()
    page.goto(stack.link)
    page.goto(f"/terms/{term}/teachers/requests/")
    page.get_by_role("link", name="Open the request page").click()
    page.get_by_role("button", name="Save").click()
    address = page.get_by_label("The request page's address").input_value()

    phone, referrers = new_page(locale="pt-BR", **PHONE), set()
    phone.on("request", lambda request: referrers.add(request.headers.get("referer", "")))
    phone.goto(address)
    phone.get_by_label("Data", exact=True).fill(str(MONDAY))
    phone.get_by_label("Início").fill("08:00")
    phone.get_by_label("Fim").fill("10:00")
    phone.get_by_label("Quantas pessoas?").fill("12")
    phone.get_by_role("button", name="Mostrar salas livres").tap()
    phone.get_by_role("radio", name="Lab 3").check()
    phone.get_by_label("Para quê?").fill("Defesa <b>de TCC</b>")
    phone.get_by_label("Seu nome").fill("Rui Lima")
    phone.get_by_label("E-mail").fill(RUI)
    fits(phone)
    phone.get_by_role("button", name="Enviar o pedido").tap()
    expect(phone.get_by_role("heading", name="Defesa <b>de TCC</b>")).to_be_visible()
    expect(phone.get_by_text("Aguardando resposta")).to_be_visible()
    link = re.search(r"http://\S+", mail.wait(RUI).get_content())[0]
    assert phone.url.startswith(link)

    page.reload()
    page.get_by_role("link", name="Defesa <b>de TCC</b>").click()
    page.get_by_label("What is it for?").fill("Defesa")
    assert_accessible(page)
    page.get_by_role("button", name="Approve in Lab 3").click()
    approval = mail.wait(RUI, 2)
    assert approval["Subject"] == "Computação aprovou o seu pedido de sala"
    assert "Lab 3: " in approval.get_content()

    page.goto(f"/terms/{term}/releases/")
    page.locator("[name=acknowledged]").check()
    page.get_by_role("button", name="Publish release 2").click()
    page.get_by_role("link", name="Preview the notices").click()
    previewed = [box.input_value() for box in page.get_by_label("The message").all()]
    assert_accessible(page)
    mail.unknown.add(RUI)
    page.get_by_role("button", name="Send 2 notices").click()
    taught = mail.wait(ANA).get_content()
    assert re.search(r"Was: Lab 1, Monday.*\s+Now: Lab 3, Monday", taught)

    def failure_is_shown():
        page.reload()
        return page.get_by_text("No such mailbox").is_visible()

    wait_for(failure_is_shown, "the failure")
    assert_accessible(page)
    mail.unknown.clear()
    page.get_by_role("button", name="Send again").click()
    displaced = mail.wait(RUI, 3).get_content()
    assert "Lab 3 não está mais disponível" in displaced
    assert [text.split() for text in (taught, displaced)] == [text.split() for text in previewed]
    phone.goto(link)
    expect(phone.get_by_text("Perdeu a sala", exact=True)).to_be_visible()
    fits(phone)
    assert referrers == {"", f"{stack.url}/"}

    # A message that is stored while Ensala is down, and one that a worker died with.
    stack.stop(signal.SIGTERM)
    stack.shell("""
from datetime import timedelta
from django.utils import timezone
then = timezone.now() - timedelta(minutes=1)
for state in ("waiting", "sending"):
    Unit.objects.get().outbox.create(to="late@example.org", body=".", state=state, touched=then)""")
    stack.start()
    mail.wait("late@example.org", 2)
    assert len(mail.received) == 6
    assert "/private/<slug:token>/request/" in stack.log
    assert not [url for url in (address, link) if url.split("/")[-3] in stack.log]

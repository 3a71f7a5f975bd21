"""A whole round in Chromium, with a real worker and a real mail server."""

import json
import re

import pytest
from playwright.sync_api import expect

from tests.accessibility import assert_accessible
from tests.browser import open_tab
from tests.mail_server import MailServer
from tests.teachers.conftest import taught

JOAO, BIA, RUI = "joao@example.org", "bia@example.org", "rui@example.org"
LOAD = """
import json, solver
from timetabling.services.catalog import terms
from timetabling.services.people import accounts, units
access = units.create(accounts.owner(), "Computação")
term = terms.create(access, terms.Settings(name="2099.1"))
terms.load(access, term, solver.read_instance(json.loads({!r})), "a test")
print(term.pk)"""


@pytest.fixture
def mail():
    with MailServer() as server:
        yield server


def link_in(message):
    return re.search(r"http://\S+/private/\S+", message.get_content())[0]


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def test_from_asking_to_the_notices(new_page, new_stack, mail):
    stack = new_stack(**mail.environment).start()
    instance = taught()
    instance["classes"][0]["name"] = "Algoritmos e Estruturas de Dados"
    term = stack.shell(LOAD.format(json.dumps(instance)))
    page = new_page(base_url=stack.url, locale="pt-BR")
    page.goto(stack.link)
    page.goto(f"/terms/{term}/")

    open_tab(page, "Docentes")
    page.get_by_role("link", name="Bia Reis").click()
    page.get_by_label("Que outro nome").select_option(label="B. Reis")
    assert_accessible(page)
    press(page, "Unificar")
    page.get_by_role("link", name="Colar e-mails").click()
    page.get_by_label("Um nome e um e-mail").fill(f"João\t{JOAO}\nB. Reis\t{BIA}\nRui\t{RUI}")
    press(page, "Salvar")
    page.get_by_role("link", name="Coletar demandas").click()
    page.get_by_label("Último dia").fill("2099-02-01")
    page.get_by_label("Um recado").fill("O LAB 2 estará em obras em março.")
    press(page, "Consultar 3 docentes")
    links = {address: link_in(mail.wait(address)) for address in (JOAO, BIA, RUI)}

    small = {"viewport": {"width": 360, "height": 740}, "is_mobile": True, "has_touch": True}
    phone = new_page(locale="pt-BR", **small)
    phone.goto(links[JOAO])
    klass = phone.get_by_role("group", name="A Algoritmos")
    fares = klass.locator(".prospect")
    expect(fares).to_have_text("No rascunho atual, há sala: quarta-feira.")
    klass.get_by_label("Alunos").fill("50")
    expect(fares).to_contain_text("Nenhum laboratório tem 50 lugares.")
    expect(fares).to_be_in_viewport()
    klass.get_by_label("Alunos").fill("18")
    klass.get_by_label("2", exact=True).tap()
    klass.get_by_label("Software a instalar").fill("Octave, R")
    klass.get_by_label("Observação").fill("De preferência no térreo.")
    expect(fares).to_have_text("No rascunho atual, há sala: segunda-feira e quarta-feira.")
    assert phone.evaluate("document.documentElement.scrollWidth") <= 360
    assert_accessible(phone)
    press(phone, "Enviar minha resposta")
    expect(phone.get_by_text("Recebemos sua resposta.")).to_be_visible()

    page.reload()
    expect(page.get_by_role("heading", level=1)).to_have_text("Respostas: 1 de 3")
    press(page, "Lembrar 2 docentes")
    assert [link_in(mail.wait(address, 2)) for address in (BIA, RUI)] == [links[BIA], links[RUI]]
    phone.goto(links[BIA])
    phone.get_by_role("group", name="D", exact=True).get_by_label("Nenhum").tap()
    press(phone, "Enviar minha resposta")
    expect(phone.get_by_text("Recebemos sua resposta.")).to_be_visible()

    page.reload()
    expect(page.get_by_text("De preferência no térreo.")).to_be_visible()
    assert_accessible(page)
    press(page, "Aceitar as respostas marcadas")
    expect(page.get_by_text("Aceitou as respostas de 2 docentes")).to_be_visible()
    page.goto(f"/terms/{term}/")
    page.get_by_role("button", name="Resolver").first.click()
    page.get_by_role("button", name="Aceitar").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("5 de 5")
    open_tab(page, "Publicar")
    page.get_by_role("button", name="Publicar a versão 1").click()

    open_tab(page, "Docentes")
    page.get_by_role("link", name="Software por laboratório").click()
    small_lab = page.locator(".lab", has_text="Small")
    expect(small_lab.get_by_role("row", name="Octave A instalar A")).to_be_visible()

    page.get_by_role("link", name="Avisos", exact=True).click()
    expect(page.locator(".letter")).to_have_count(3)
    assert len(mail.to(JOAO)) == 1
    press(page, "Enviar 3 avisos")
    joao, rui = mail.wait(JOAO, 2).get_content(), mail.wait(RUI, 3).get_content()
    assert re.findall(r"^- (\w+)", joao, re.MULTILINE) == ["A", "A", "B"]
    assert "Small, segunda-feira" in joao
    assert re.findall(r"^- (\w+)", rui, re.MULTILINE) == ["E"]
    assert not any(link.split("/")[-3] in stack.log for link in links.values())

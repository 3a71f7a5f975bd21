import http.client
import json
import re
from contextlib import closing

import pytest
from playwright.sync_api import expect

from tests.accessibility import assert_accessible
from tests.people.conftest import PASSWORD
from tests.people.hosted import hosted


@pytest.fixture
def site(tmp_path, postgresql, redis):
    with hosted(tmp_path, postgresql.new_database(), redis.url) as site:
        yield site


@pytest.fixture
def visit(browser, site):
    """visit(url) is a new person's page. Anything that the policy blocks fails the test."""
    faults = []

    def visit(url):
        context = browser.new_context(base_url=site.url, ignore_https_errors=True, locale="en-US")
        # The provider's own page asks a CDN for its style.
        context.route(re.compile(r"^https://cdn\."), lambda route: route.abort())
        context.on("console", lambda m: "Content Security" in m.text and faults.append(m.text))
        context.on("weberror", lambda error: faults.append(error.error))
        page = context.new_page()
        page.goto(url)
        return page

    yield visit
    assert not faults
    assert "Internal Server Error" not in site.log.read_text()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).first.click()


def sees(page, text):
    expect(page.locator("main")).to_contain_text(text)


def inspect(page, text):
    sees(page, text)
    assert_accessible(page)


def set_password(page, button):
    page.get_by_label("New password").fill(PASSWORD)
    page.get_by_label("The same password again").fill(PASSWORD)
    press(page, button)


def through_provider(page, subject):
    press(page, "Sign in with Campus ID")
    press(page, subject)
    return page


def sign_in(page, email, password):
    page.get_by_label("E-mail").fill(email)
    page.get_by_label("Password").fill(password)
    with page.expect_navigation():
        press(page, "Sign in")


def direct(site, path, **headers):
    """A request from inside the container, which passes no proxy."""
    with closing(http.client.HTTPConnection("127.0.0.1", site.web_port)) as connection:
        connection.request("GET", path, headers=headers)
        response = connection.getresponse()
        response.body = response.read()
        return response


def test_a_university_from_its_first_command_to_its_people(site, visit):
    assert site.commands.manage("link", check=False).returncode == 2
    link = site.commands.manage("link", "it@example.org", "--site-administrator").stdout.strip()
    it = visit(link)
    inspect(it, "You will sign in with it@example.org")
    set_password(it, "Save the password")
    it.get_by_role("link", name="Create the first unit").click()
    it.get_by_label("Name of the unit").fill("Physics")
    it.get_by_label("first administrator").fill("bia@example.org")
    press(it, "Create the unit")
    inspect(it, "was mailed to bia@example.org")
    it.goto("/")
    inspect(it, "Waiting for its first administrator")

    # An invitation survives a change of mind at the provider, and then a first sign-in there.
    invitation = site.mail.link_for("bia@example.org")
    bia = visit(invitation)
    inspect(bia, "Join Physics")
    inspect(through_provider(bia, "Deny"), "was not completed")
    press(through_provider(bia, "owner"), "Join as Bia Souza")
    sees(bia, "Welcome to Physics")
    unit = bia.url
    assert it.goto(unit).status == bia.request.get("/accounts/signup/").status == 404
    assert bia.request.get("/units/new/").status == 403

    bia.get_by_role("link", name="People").click()
    bia.get_by_label("E-mail").fill("caio@example.org")
    press(bia, "Invite")
    inspect(bia, "was mailed to caio@example.org")
    caio = visit(bia.get_by_label("The invitation's link").input_value())
    caio.get_by_label("Your name").fill("Caio")
    set_password(caio, "Create the account and join")
    sees(caio, "Welcome to Physics")
    bia.get_by_role("link", name="Audit log").click()
    inspect(bia, "Joined with the invitation of caio@example.org")

    caio.goto("/account/tokens/")
    caio.get_by_label("What the token is for").fill("Portal")
    press(caio, "Create a token")
    inspect(caio, "shown only once")
    token = caio.get_by_label("The new token").input_value()
    answer = it.request.get("/api/v1/units/", headers={"Authorization": f"Bearer {token}"})
    assert [(u["name"], u["role"]) for u in answer.json()["results"]] == [
        ("Physics", "coordinator")
    ]
    assert "max-age" in answer.headers["strict-transport-security"]
    assert all(cookie["secure"] for cookie in caio.context.cookies())

    # Neither an unverified nor a verified address opens the account that has it.
    eva = through_provider(visit("/account/"), "unverified")
    expect(eva.get_by_label("Your name")).to_have_value("Eva")
    expect(eva.get_by_label("E-mail")).to_have_value("")
    ivo = through_provider(visit("/"), "it")
    sees(ivo, "already has an account")
    it.goto("/account/")
    for subject, outcome in (("owner", "opens another account"), ("it", "Connected:")):
        press(it, "Connect")
        press(it, subject)
        inspect(it, outcome)
    sees(through_provider(ivo, "it"), "Other units of this site")

    # Two web processes count together, in Redis.
    press(caio, "Sign out")
    for _ in range(5):
        sign_in(caio, "caio@example.org", "wrong")
        sees(caio, "is wrong")
    sign_in(caio, "caio@example.org", PASSWORD)
    sees(caio, "Too many failed attempts")
    caio.get_by_role("link", name="I forgot my password").click()
    caio.get_by_label("E-mail").fill("caio@example.org")
    press(caio, "Send me a link")
    inspect(caio, "on its way")
    reset = site.mail.link_for("caio@example.org")
    caio.goto(reset)
    inspect(caio, "New password")
    set_password(caio, "Save the password")
    sees(caio, "Physics")

    site.provider.terminate()
    site.provider.wait()
    late = visit("/")
    press(late, "Sign in with Campus ID")
    sees(late, "does not answer")

    assert json.loads(direct(site, "/healthz").body) == {
        "database": "ok",
        "broker": "ok",
        "worker": "down",
    }
    assert direct(site, "/", Host="localhost").getheader("Location") == f"{site.url}/"
    spent = [late.goto(url) for url in (link, invitation)]
    assert [response.status for response in spent] == [403, 404]
    assert direct(site, "/", Host="elsewhere.example.org").status == 400

    log = site.log.read_text()
    assert f"request={spent[1].headers['x-request-id']}: Not Found: /invitations/[hidden]" in log
    for secret in (link, invitation, reset, token, PASSWORD):
        assert secret.rstrip("/")[-16:] not in log

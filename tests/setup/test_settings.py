import logging
import sqlite3
import stat
from contextlib import closing

import pytest

from tests.stack import Stack
from timetabling import environment, logs

HOSTED = {
    "ENSALA_HOSTED": "1",
    "ENSALA_URL": "https://Ensala.example.org:443/",
    "SECRET_KEY": "0123456789" * 5,
    "DATABASE_URL": "postgres://ensala@127.0.0.1:1/ensala",
    "REDIS_URL": "redis://127.0.0.1:1/0",
    "ENSALA_MAIL_URL": "smtp+tls://it%40example.org:a%2Fb@127.0.0.1",
    "ENSALA_MAIL_FROM": "Ensala <ensala@example.org>",
    "ENSALA_OIDC_ISSUER": "https://127.0.0.1/realm/",
    "ENSALA_OIDC_CLIENT_ID": "ensala",
    "ENSALA_OIDC_CLIENT_SECRET": "hunter2",
}


@pytest.mark.parametrize(
    ("name", "value", "read"),
    [
        ("DATABASE_URL", "hunter2", environment.postgresql),
        ("DATABASE_URL", "mysql://u:hunter2@127.0.0.1/db", environment.postgresql),
        ("DATABASE_URL", "postgres://u:hunter2@127.0.0.1:port/db", environment.postgresql),
        ("DATABASE_URL", "postgres://u:hunter2@127.0.0.1", environment.postgresql),
        ("REDIS_URL", "127.0.0.1:6379", environment.redis_url),
        ("REDIS_URL", "redis://:hunter2@127.0.0.1:port", environment.redis_url),
        ("REDIS_URL", "redis://:hunter2@127.0.0.1/first", environment.redis_url),
        ("REDIS_URL", "redis://[", environment.redis_url),
        ("SECRET_KEY", "hunter2", environment.secret_key),
        ("ENSALA_LOG_LEVEL", "loud", environment.log_level),
    ],
)
def test_a_bad_value_is_named_and_a_secret_is_not_quoted(monkeypatch, name, value, read):
    monkeypatch.setenv(name, value)
    with pytest.raises(environment.SettingError, match=name) as refusal:
        read()
    assert "hunter2" not in str(refusal.value)


@pytest.mark.parametrize(
    ("name", "value"),
    [("ENSALA_CONCURRENT_RUNS", "0"), ("DATABASE_URL", "x"), ("ENSALA_DATA", "/dev/null/data")],
)
def test_a_bad_value_stops_the_start_in_one_line(tmp_path, name, value):
    done = Stack(tmp_path, **{name: value}).manage("serve", "--port", "0", check=False)
    assert (done.returncode, done.stdout) == (2, "")
    [line] = done.stderr.splitlines()
    assert line.startswith(name)


def test_a_refusal_speaks_the_language_of_the_terminal(tmp_path):
    done = Stack(tmp_path, LANGUAGE="pt_BR", SECRET_KEY="x").manage("check", check=False)
    assert done.stderr == "SECRET_KEY precisa ter pelo menos 32 caracteres.\n"


def test_data_goes_to_the_home_folder_unless_told_otherwise(monkeypatch, tmp_path):
    monkeypatch.delenv("ENSALA_DATA")
    monkeypatch.delenv("XDG_DATA_HOME", raising=False)
    monkeypatch.setenv("HOME", str(tmp_path))
    assert environment.data_folder() == tmp_path / ".local/share/ensala"
    monkeypatch.setenv("ENSALA_DATA", "~/terms")
    assert environment.data_folder() == tmp_path / "terms"


def test_each_installation_keeps_a_private_key_of_its_own(tmp_path):
    def key(stack):
        return stack.shell("from django.conf import settings; print(settings.SECRET_KEY)")

    one, other = Stack(tmp_path), Stack(tmp_path, ENSALA_DATA=str(tmp_path / "other"))
    first = key(one)
    assert len(first) >= 50
    assert key(one) == first != key(other)
    for path in (one.data, *one.data.iterdir()):
        assert not path.stat().st_mode & (stat.S_IRWXG | stat.S_IRWXO), path


def test_sqlite_lets_readers_in_and_makes_writers_take_turns(tmp_path):
    stack = Stack(tmp_path)
    refusal = stack.shell(
        "import sqlite3\n"
        "from django.db import connection, transaction\n"
        "with transaction.atomic():\n"
        "    other = sqlite3.connect(connection.settings_dict['NAME'], timeout=0)\n"
        "    try: other.execute('BEGIN IMMEDIATE')\n"
        "    except sqlite3.OperationalError as error: print(error)"
    )
    assert refusal == "database is locked"
    with closing(sqlite3.connect(stack.data / "ensala.sqlite3")) as database:
        assert database.execute("PRAGMA journal_mode").fetchone() == ("wal",)


@pytest.mark.parametrize(
    "text",
    [
        "/sign-in/{}",
        "/invitations/{}",
        "/sign-in/?next=%2Finvitations%2F{}",
        "/reset/1a-{}/",
        "/public/{}/rooms/1/calendar.ics",
        "/oidc/university/callback/?code={0}&state={0}",
        "Authorization: Bearer {}",
        "ensala_{}",
        "postgres://ensala:p@{}@db:5432/ensala",
        "redis://:{}@redis/0",
    ],
)
def test_the_log_hides_secrets_in_messages_and_tracebacks(text):
    text = text.format("s3cret-_".ljust(37, "X") + "s3cret")
    failure = (ValueError, ValueError(f"at '{text}'"), None)
    record = logging.makeLogRecord({"msg": "Failed: %s", "args": (text,), "exc_info": failure})
    line = logs.Formatter().format(record)
    assert line.count("[hidden]") >= 2
    assert "s3cret" not in line


def test_the_log_names_the_run_and_keeps_what_is_no_secret():
    record = logging.makeLogRecord({"msg": "http://127.0.0.1:80/terms/1/ for a@b.org", "name": "x"})
    with logs.about(run=7):
        assert logs.Formatter().format(record).endswith(f"x run=7: {record.msg}")
    assert "run=" not in logs.Formatter().format(record)


@pytest.mark.parametrize("path", ["/sign-in/", "/nowhere/", "/api/v1/units/", "/static/logo.svg"])
def test_every_response_has_the_policy_and_an_id_of_its_own(client, db, path):
    first, second = (client.get(path, headers={"X-Request-ID": "not an id"}) for _ in range(2))
    assert "default-src 'self'" in first["Content-Security-Policy"]
    assert "unsafe" not in first["Content-Security-Policy"]
    assert first["X-Request-ID"] != second["X-Request-ID"]
    assert client.get(path, headers={"X-Request-ID": "proxy-123"})["X-Request-ID"] == "proxy-123"


@pytest.fixture
def hosted(monkeypatch):
    for name, value in HOSTED.items():
        monkeypatch.setenv(name, value)


def read_hosted():
    return environment.hosted_url(), environment.mail(), environment.provider()


@pytest.mark.parametrize(
    "name", sorted(set(HOSTED) - {"ENSALA_HOSTED", "ENSALA_MAIL_URL"}), ids=str
)
def test_a_missing_hosted_setting_is_named(hosted, monkeypatch, name):
    monkeypatch.delenv(name)
    with pytest.raises(environment.SettingError, match=f"^{name} must be set"):
        read_hosted()


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("ENSALA_HOSTED", "yes"),
        ("ENSALA_URL", "ensala.example.org"),
        ("ENSALA_URL", "http://ensala.example.org"),
        ("ENSALA_URL", "https://example.org/ensala"),
        ("ENSALA_URL", "https://u:hunter2@example.org"),
        ("ENSALA_URL", "https://*"),
        ("ENSALA_MAIL_URL", "imap://u:hunter2@example.org"),
        ("ENSALA_MAIL_FROM", "Ensala"),
        ("ENSALA_OIDC_ISSUER", "http://id.example.org"),
    ],
)
def test_a_bad_hosted_setting_is_named(hosted, monkeypatch, name, value):
    monkeypatch.setenv(name, value)
    with pytest.raises(environment.SettingError, match=f"^{name}") as refusal:
        read_hosted()
    assert "hunter2" not in str(refusal.value)


def test_hosted_settings_are_read_as_people_write_them(hosted):
    url, mail, provider = read_hosted()
    assert url.geturl() == "https://ensala.example.org"
    assert (mail["EMAIL_PORT"], mail["EMAIL_USE_TLS"]) == (587, True)
    assert (mail["EMAIL_HOST_USER"], mail["EMAIL_HOST_PASSWORD"]) == ("it@example.org", "a/b")
    assert provider["settings"]["server_url"] == "https://127.0.0.1/realm"


def test_hosted_passes_the_deployment_check_and_never_makes_up_a_key(tmp_path):
    done = Stack(tmp_path, **HOSTED).manage("check", "--deploy")
    assert "no issues (0 silenced)" in done.stdout, done.stderr
    done = Stack(tmp_path, **HOSTED | {"SECRET_KEY": ""}).manage("migrate", check=False)
    assert (done.returncode, done.stderr) == (2, "SECRET_KEY must be set when ENSALA_HOSTED is.\n")


@pytest.mark.parametrize(("megabytes", "status"), [(19, 302), (21, 400)])
def test_a_form_may_hold_twenty_megabytes(client, db, megabytes, status):
    response = client.post("/language/", {"language": "en", "padding": "x" * (megabytes << 20)})
    assert response.status_code == status

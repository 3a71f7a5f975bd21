import logging
import sqlite3
import stat
from contextlib import closing

import pytest

from tests.stack import Stack
from timetabling import environment, logs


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


def test_the_log_hides_sign_in_tokens():
    error = ValueError("at '/sign-in/s3cret-token/'")
    record = logging.makeLogRecord(
        {
            "msg": "Failed: %s",
            "args": ("/sign-in/s3cret-token/",),
            "exc_info": (ValueError, error, None),
        }
    )
    text = logs.Formatter().format(record)
    assert text.count("/sign-in/[hidden]") == 2
    assert "s3cret" not in text


@pytest.mark.parametrize(("megabytes", "status"), [(19, 302), (21, 400)])
def test_a_form_may_hold_twenty_megabytes(client, db, megabytes, status):
    response = client.post("/language/", {"language": "en", "padding": "x" * (megabytes << 20)})
    assert response.status_code == status

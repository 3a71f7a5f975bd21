"""What is read for one answer is of one instant, whatever others commit meanwhile."""

import json

from tests.fixtures import small_instance

# After the meetings are read, another connection renames the classes and ends a run.
READ_WHILE_OTHERS_WRITE = """
import json, threading
import solver
from django.db import connection
from django.test import Client
from timetabling.services.catalog import terms
from timetabling.services.people import accounts, units

access = units.create(accounts.owner(), "Instant")
term = terms.create(access, terms.Settings(name="T"))
terms.load(access, term, solver.read_instance(%r), "a test")
client = Client(SERVER_NAME="localhost")
client.force_login(access.user)

def write(mark):
    term.classes.update(name=mark)
    Run.unscoped.create(term=term, kind="solve", options={}, status="failed", error=mark)
    connection.close()

def seen(path, mark):
    writer = threading.Thread(target=write, args=[mark])
    def interrupt(execute, sql, *rest):
        result = execute(sql, *rest)
        if "timetabling_meeting" in sql and '."weeks"' in sql and writer.ident is None:
            writer.start()
            writer.join()
        return result
    with connection.execute_wrapper(interrupt):
        return [client.get(path).text.count(mark) > 0 for _ in range(2)]

page, api = f"/terms/{term.pk}/", f"/api/v1/units/{access.unit.pk}/terms/{term.pk}/"
paths = [page, page + "classes/", page + "timetable.csv", api + "instance/"]
print(json.dumps([seen(path, f"LATE{number}") for number, path in enumerate(paths)]))
"""


def test_a_commit_in_mid_request_shows_only_in_the_next(stack):
    seen = json.loads(stack.shell(READ_WHILE_OTHERS_WRITE % small_instance()))
    assert seen == [[False, True]] * 4

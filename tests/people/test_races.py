"""What only a real database with several connections can show."""

from tests.stack import migrated

RACE = """
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier
from django.db import connection
from solver import InputError
from timetabling.services.history import audit
from timetabling.services.people import accounts, invitations, members, units
from timetabling.services.base.access import to_unit

def race(*acts):
    start = Barrier(len(acts))
    def attempt(act):
        connection.ensure_connection()
        start.wait()
        try:
            act()
        except InputError:
            pass
        finally:
            connection.close()
    with ThreadPoolExecutor(len(acts)) as pool:
        list(pool.map(attempt, acts))

bia, caio = accounts.create("Bia", ""), accounts.create("Caio", "")
for _ in range(10):
    first = units.create(accounts.owner(), "Physics")
    invitation = members.invite(first, "x@example.org", Role.ADMINISTRATOR).invitation
    race(lambda: invitations.accept(invitation, bia), lambda: invitations.accept(invitation, caio))
    one, other = (to_unit(member.user, first.unit.pk) for member in members.of(first))
    race(lambda: members.leave(one), lambda: members.leave(other))
    print(len(members.of(first)), len(audit.entries(audit.rows(first))))
"""


def test_one_link_admits_one_and_of_two_leaving_administrators_one_stays(copy_of):
    stack = copy_of(migrated, "postgresql")
    assert stack.shell(RACE).splitlines() == ["1 4"] * 10

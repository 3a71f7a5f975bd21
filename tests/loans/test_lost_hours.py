"""What the public is told of an hour that a unit has lost since it published."""

from django.urls import reverse

from tests.fixtures import meeting
from tests.planning.hands import move
from timetabling.services.catalog import loans
from timetabling.services.publishing import releases


def test_a_withdrawn_loan_sends_nobody_to_the_room(access, physics, loan, borrow, client):
    term = borrow(meeting("Tue"))
    move(physics, term, "OPTICS", "Lab (Computing)")
    releases.publish(physics, term, shown=None, acknowledged=False)
    releases.create_link(physics, term)

    def found():
        url = reverse("public", args=[releases.token_of(term)])
        return client.get(url, {"q": "OPTICS"}).content.decode()

    assert "Lab (Computing)" in found()
    loans.withdraw(access, loan)
    assert "Lab (Computing)" not in found()
    assert "No room yet" in found()

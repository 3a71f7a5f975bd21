import pytest

from tests.api.conftest import Api
from tests.fixtures import meeting, small_instance
from timetabling.services.timetable import timetables


def drafted():
    """The small instance with a draft in which D has no room, and a hall closed on Wednesday."""
    instance = small_instance()
    instance["rooms"].append({"id": "Hall", "capacity": 30, "closed": [meeting("Wed")]})
    a, b, c, _d, e = instance["classes"]
    for held in (a["meetings"][1], b["meetings"][0], c["meetings"][0]):
        held["was"] = "Big"
    e["meetings"][0]["was"] = "Small"
    a["teachers"], b["teachers"] = ["Ada"], ["Ada", "Bo"]
    return instance


def move(name, before, after, **more):
    spots = [spot and {"meeting": spot[0], "room": spot[1]} for spot in (before, after)]
    return {"class": name, "from": spots[0], "to": spots[1], **more}


class Draft:
    """One person's hands on a term's draft, through the API."""

    def __init__(self, access, term):
        self.api, self.term = Api(access.user), term
        self.url = f"/api/v1/units/{term.unit_id}/terms/{term.pk}/timetable/"

    def post(self, route, body=None):
        return self.api("POST", f"{self.url}{route}/", body)["text"]

    def refusal(self, route, body=None):
        before = self.now.problem
        causes = self.api.refused("POST", f"{self.url}{route}/", body)
        assert self.now.problem == before
        return " ".join(causes.values())

    def move(self, *arguments, **more):
        return self.post("moves", {"moves": [move(*arguments, **more)]})

    @property
    def now(self):
        return timetables.draft(self.term)

    def of(self, name):
        return [lesson[1:] for lesson in self.now.lessons if lesson.klass == name]


@pytest.fixture
def draft(access, make_term):
    return Draft(access, make_term(drafted()))

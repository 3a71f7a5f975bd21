"""Run in a stack's shell: puts rows in every table, and reads every table back."""

import json
from datetime import date, timedelta

from allauth.account.models import EmailAddress, EmailConfirmation
from allauth.socialaccount.models import SocialAccount, SocialApp, SocialToken
from django.apps import apps
from django.contrib.auth.models import Group, Permission
from django.contrib.sessions.backends.db import SessionStore
from django.core.cache import cache
from django.utils import timezone

import solver
from solver.model.times import Period
from tests.fixtures import meeting, small_instance
from timetabling import tasks
from timetabling.exporters import background as exports
from timetabling.importers.choices import Upload
from timetabling.importers.storing import batches
from timetabling.models import (
    Announcement,
    Booking,
    DateChange,
    Outage,
    RequestPage,
    Role,
    UnitLink,
    Worker,
)
from timetabling.services.catalog import classes, joining, loans, terms
from timetabling.services.jobs import runs
from timetabling.services.people import accounts, api_tokens, invitations, units
from timetabling.services.planning import solves
from timetabling.services.planning.demands import accepting, answering, rounds
from timetabling.services.planning.demands.answers import Staffing
from timetabling.services.publishing import releases

AWKWARD = "Computação 🧪 \"'\\ \n\t%s"
SHEET = b"class,students,lessons,day,start,end\nNEW,5,1,Wed,10:00,11:00\n"


def _work(run):
    runs.work(run.pk, tasks.HANDLERS)


def fill():
    owner = accounts.owner()
    access, physics = units.create(owner, AWKWARD), units.create(owner, "Physics")
    instance = small_instance() | {"term": {"start": "2027-03-01", "end": "2027-04-30"}}
    instance["classes"][0]["teachers"] = ["João"]
    instance["rooms"][1]["closed"] = [meeting("Wed")]
    term = terms.create(access, terms.Settings(name="2027.1"))
    terms.load(access, term, solver.read_instance(instance), "a test")
    term.special_days.create(name=AWKWARD, first="2027-04-21", last="2027-04-22")
    batch = batches.begin(access, term, [Upload("classes.csv", SHEET)])
    _work(batch.run)
    batch.refresh_from_db()
    keep = {"delete_classes": False, "drop_rooms": False}
    batches.confirm(access, batch, batch.preview["digest"], **keep)
    _work(batch.run)
    batches.begin(access, term, [Upload("bytes.xlsx", bytes(range(256)))])
    loans.lend(access, access.unit.rooms.first(), physics.unit, [Period(0, 420, 720)])
    _work(solves.start(access, term, solves.Options()))
    releases.publish(access, term, shown=None, acknowledged=True, note=AWKWARD)
    releases.create_link(access, term)
    _work(exports.start(access, term, "xlsx", None, None, ""))
    _fill_groups(physics)
    # The newest class is deleted, so that the counter of keys is ahead of the rows.
    extra = solver.read_instance(small_instance() | {"classes": [_one_class("GONE")]})
    classes.delete(access, term, classes.save(access, term, extra.classes[0], None))
    invitations.issue(access, "bia@example.org", Role.VIEWER)
    access.unit.outbox.create(subject="Hello", body=AWKWARD, state="by_hand")
    _fill_dates(access, term)
    _fill_round(access, term)
    _fill_accounts(owner)
    Worker.objects.create(name="gone", processes=4, heartbeat=timezone.now() - timedelta(hours=1))
    cache.set("attempts", 1, 3600)


def _one_class(name):
    return {"id": name, "students": 1, "meetings": [meeting("Mon")]}


def _fill_groups(access):
    """A member's row comes before the joint class's, to which it points."""
    split = {"by": "weeks", "groups": 2, "students": 2}
    listed = [_one_class("X"), _one_class("Y"), _one_class("Z") | {"split": split}]
    term = terms.create(access, terms.Settings(name="Groups"))
    terms.load(access, term, solver.read_instance(small_instance() | {"classes": listed}), "a test")
    joining.join(access, term, [row.pk for row in term.classes.all()[:2]])


def _fill_dates(access, term):
    room, day = access.unit.rooms.first(), date(2027, 3, 2)
    outage = Outage.unscoped.create(room=room, first=day, last=day, note=AWKWARD)
    DateChange.unscoped.create(term=term, meeting=1, first=day, shift=-1, outage=outage)
    booking = Booking.unscoped.create(unit=access.unit, room=room, title=AWKWARD, start=0, end=60)
    booking.dates.create(date=day)
    RequestPage.unscoped.create(unit=access.unit, note=AWKWARD)
    asked = {"dates": [str(day)], "start": 0, "end": 60, "seats": 1, "activity": AWKWARD}
    # The second outlives its booking.
    for key in (booking.pk, booking.pk + 1):
        access.unit.room_requests.create(**asked, room=room, booking_id=key)
    Announcement.unscoped.create(term=term, release=term.releases.first())
    UnitLink.unscoped.create(unit=access.unit, token="unit")


def _fill_round(access, term):
    row = rounds.save(access, term, date(2099, 1, 1), AWKWARD).questionnaires.first()
    [taught] = Staffing(term).of(row.teacher_id)
    answering.store(row.token, {taught.key: (taught.values, AWKWARD)})
    accepting.accept(access, term, {row.pk: 1})


def _fill_accounts(owner):
    accounts.sign_in_path(owner)
    api_tokens.create(owner, "script")
    SessionStore().create()
    group, permission = Group.objects.create(name="staff"), Permission.objects.first()
    group.permissions.add(permission)
    owner.groups.add(group)
    owner.user_permissions.add(permission)
    EmailConfirmation.create(EmailAddress.objects.create(user=owner, email="ana@example.org"))
    data = {"ratio": 0.1, "none": None, "large": 2**60}
    account = SocialAccount.objects.create(user=owner, provider="p", uid="1", extra_data=data)
    app = SocialApp.objects.create(provider="p", name="p", client_id="c")
    SocialToken.objects.create(app=app, account=account, token="t")


def rows():
    """Every row of every model that Django knows, read without the backup's own code."""

    def exact(value):
        return repr(bytes(value) if isinstance(value, memoryview) else value)

    found = {
        model._meta.label: sorted(
            json.dumps(row, default=exact, sort_keys=True) for row in model._base_manager.values()
        )
        for model in apps.get_models(include_auto_created=True)
    }
    print(json.dumps(found))

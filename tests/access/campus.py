"""Two units that have one of everything and lend each other a lab. Also run in a stack's shell."""

from dataclasses import dataclass
from datetime import date, timedelta

from allauth.account.forms import default_token_generator
from allauth.account.utils import user_pk_to_url_str

import solver
from solver.model.times import Period
from tests.fixtures import meeting, small_instance
from tests.servers import wait_for
from timetabling import tasks
from timetabling.exporters import background as exports
from timetabling.forms.special_days import packed
from timetabling.importers.choices import Upload
from timetabling.importers.storing import batches
from timetabling.models import Class, DateChange, Meeting, Membership, Outage, Role, User
from timetabling.notation.special_days import SpecialDay
from timetabling.services.base.access import Access
from timetabling.services.catalog import joining, loans, rooms, terms
from timetabling.services.catalog.teachers import Directory
from timetabling.services.dates import bookings, date_changes, outages
from timetabling.services.dates.free_rooms import Need
from timetabling.services.history import edits
from timetabling.services.jobs import runs
from timetabling.services.notices import sending
from timetabling.services.people import accounts, api_tokens, invitations, units
from timetabling.services.planning import fixes, scenarios, solves
from timetabling.services.planning.demands import answering, rounds
from timetabling.services.planning.demands.answers import Staffing
from timetabling.services.publishing import editions, plans, releases, unit_links
from timetabling.services.room_requests import page, progress
from timetabling.services.timetable import lookup

PASSWORD = "seven green lanterns"
SHEET = "class,students,lessons,day,start,end\n{},5,1,Wed,10:00,11:00\n"
# Every text of a unit holds its mark, but for its name and the lab that it lends.
MARK, OTHER_MARK = "quokka", "wombat"


@dataclass
class Campus:
    """`own`, `sibling` (another term of that unit) and `foreign` are keys and values by name."""

    own: dict
    sibling: dict
    foreign: dict
    people: dict


def instance(name, mark, year, hour):
    """The small term, and three classes at `hour` of which one needs the borrowed lab."""
    dates = {"start": f"{year}-03-01", "end": f"{year}-04-30", "timezone": "America/Bahia"}
    data = small_instance() | {"term": dates}
    data["rooms"][0]["id"], data["rooms"][1]["id"] = f"{mark}-lab", f"Lab of {name}"
    data["classes"][4]["meetings"][0]["pin"] = f"Lab of {name}"
    late = [meeting("Tue", f"{hour}:00", f"{hour + 1}:00")]
    data["classes"] += [{"id": code, "students": 5, "meetings": late} for code in "FGH"]
    once = [meeting("Wed", "11:00", "12:00", weeks=[2], pin=f"{mark}-lab")]
    data["classes"].append({"id": "exam", "students": 5, "meetings": once})
    idle = {"students": 5, "lessons": 0, "meetings": [meeting("Wed", "11:00", "12:00")]}
    data["classes"] += [{"id": code, **idle} for code in "TUVW"]
    for klass in data["classes"]:
        klass |= {"id": f"{mark}-{klass['id']}", "name": f"On {mark}s", "teachers": [f"Dr {mark}"]}
    data["classes"][1]["teachers"].append(f"Prof {mark}")
    data["classes"][2]["teachers"].append(f"Aide {mark}")
    return data


def _done(run):
    """In a stack, the worker may take the run first."""
    runs.work(run.pk, tasks.HANDLERS)
    wait_for(lambda: run.refresh_from_db() or not run.active, "a run")
    assert run.status == "done", run.error
    return run


def _read(access, term, code):
    batch = batches.begin(access, term, [Upload(f"{code}.csv", SHEET.format(code).encode())])
    _done(batch.run)
    batch.refresh_from_db()
    return batch


class _Unit:
    def __init__(self, founder, name, mark, hour):
        self.name, self.mark, self.hour = name, mark, hour
        self.unit = units.create(founder, name).unit
        self.unit.memberships.all().delete()
        self.people = {role: self._join(role, role) for role in Role.values}
        self.access = Access(self.people["administrator"], self.unit, Role.ADMINISTRATOR)
        self.term = self.new_term(2027)
        self.lab = self.unit.rooms.get(code=f"Lab of {name}")

    def _join(self, name, role):
        user = accounts.create(f"{self.mark} {name}", f"{name}@{self.mark}.example", PASSWORD)
        Membership.unscoped.create(unit=self.unit, user=user, role=role)
        return user

    def new_term(self, year):
        term = terms.create(self.access, terms.Settings(name=f"{self.mark} {year}"))
        data = instance(self.name, self.mark, year, self.hour)
        terms.load(self.access, term, solver.read_instance(data), self.mark)
        return term

    def furnish(self, other):
        access, mark = self.access, self.mark
        deleted = terms.create(access, terms.Settings(name=f"{mark} deleted"))
        terms.delete(access, deleted)
        issued = invitations.issue(access, f"invited@{mark}.example", Role.VIEWER)
        colleague = self._join("colleague", Role.VIEWER)
        failed = self.unit.outbox.create(
            topic="test", to=colleague.email, subject=mark, body=mark, state="failed"
        )
        return {
            **self.take_requests(),
            "message": failed.pk,
            "unit": self.unit.pk,
            "unit_name": self.name,
            "other_unit": other.unit.pk,
            "room": self.unit.rooms.get(code=f"{mark}-lab").pk,
            "room_id": f"{mark}-lab",
            "lent_room": self.lab.pk,
            "loan": loans.lend(access, self.lab, other.unit, [Period(1, 7 * 60, 12 * 60)]).pk,
            "deleted_term": deleted.pk,
            "member": colleague.memberships.get().pk,
            "invitation": issued.invitation.pk,
            "invitation_token": issued.path.rpartition("/")[2],
            "secret": api_tokens.create(access.user, f"{mark} script"),
            "api_token": access.user.api_tokens.get().pk,
            "sign_in_token": accounts.sign_in_path(colleague).rpartition("/")[2],
            "reset_user": user_pk_to_url_str(colleague),
            "reset_token": default_token_generator.make_token(colleague),
            "email": colleague.email,
        }

    def take_requests(self):
        desk = page.save(self.access, page.Settings(open=True, notice_days=0, horizon_days=700))
        words = {"activity": self.mark, "name": self.mark, "email": f"asks@{self.mark}.example"}
        hours = {"dates": ["2027-03-04"], "start": 19 * 60, "end": 20 * 60, "seats": 5}
        asked = self.unit.room_requests.create(**words, **hours)
        return {
            "page_token": desk.token,
            "request": asked.pk,
            "request_token": asked.token,
            "request_version": progress.version(asked),
        }

    def change_dates(self, term):
        """In one week the lab is free on Monday and Tuesday, and out of use on Wednesday."""
        access, mark = self.access, self.mark
        lab = self.unit.rooms.get(code=f"{mark}-lab")
        day = term.start + timedelta(weeks=3, days=-term.start.weekday())
        monday = term.classes.get(code=f"{mark}-B").meetings.get().pk
        cancelled = DateChange(meeting=monday, first=day, last=day, cancelled=True)
        date_changes.make(access, term, cancelled)
        wednesday = day + timedelta(2)
        outage = Outage(room=lab, first=wednesday, last=wednesday, note=mark)
        outages.save(access, term, outage)
        plan = plans.on(term, day).plan
        holder = next(x for x in plan.by_room[lab.pk] if x.meeting.overlaps(Period(1, 480, 600)))
        tuesday = day + timedelta(1)
        away = DateChange(
            meeting=holder.key, first=tuesday, last=tuesday, cancelled=True, note=mark
        )
        date_changes.make(access, term, away)
        rival = term.classes.filter(code__in=[f"{mark}-C", f"{mark}-D"]).exclude(
            pk=holder.class_key
        )
        return {
            "outage": outage.pk,
            "date_change": away.pk,
            "meeting": monday,
            "unplaced_class": rival.get().pk,
        }

    def ask_teachers(self, term):
        """One has answered, one has not, and one is yet to be asked."""
        directory = Directory(self.unit)
        doctor, professor, aide = directory.of(f"{x} {self.mark}" for x in ("Dr", "Prof", "Aide"))
        asked = rounds.save(self.access, term, date(2099, 1, 1), self.mark).questionnaires
        asked.filter(teacher=aide).delete()
        row = asked.get(teacher=professor)
        [taught] = Staffing(term).of(professor.pk)
        answering.store(row.token, {taught.key: (taught.values | {"students": 7}, self.mark)})
        return {
            "teacher": doctor.pk,
            "other_teacher": professor.pk,
            "address_line": f"{doctor} doctor@example.org",
            "questionnaire": row.pk,
            "answer": f"{row.pk}:1",
            "teacher_token": row.token,
        }

    def work_on(self, term, borrowed):
        access, mark = self.access, self.mark
        rooms.use(access, term, borrowed)
        twins = [term.classes.get(code=f"{mark}-{code}").pk for code in "TUVW"]
        joint, _ = joining.join(access, term, twins[2:])
        brief = [Period(2, 20 * 60, 21 * 60, frozenset([7]))]
        rooms.close(access, term, self.unit.rooms.get(code=f"{mark}-lab"), brief)
        night = Need(dates=frozenset([term.start]), start=21 * 60, end=22 * 60)
        talk = bookings.save(access, bookings.Details(room=self.lab, need=night, title=mark))
        holiday = term.special_days.create(name=mark, first=term.end, last=term.end)
        stored = _read(access, term, f"{mark}-stored")
        keep = {"delete_classes": False, "drop_rooms": False}
        batches.confirm(access, stored, stored.preview["digest"], **keep)
        _done(stored.run)
        _done(solves.start(access, term, solves.Options()))
        release, _ = releases.publish(access, term, shown=None, acknowledged=True, note=mark)
        releases.create_link(access, term)
        unit_links.create(access)
        search = _done(fixes.start(access, term, solves.Options()))
        dated = self.change_dates(term)
        waiting, draft = _read(access, term, f"{mark}-waiting"), editions.draft(term)
        return dated | {
            **self.ask_teachers(term),
            "term": term.pk,
            "special_day": holiday.pk,
            "booking": talk.booking.pk,
            "exam": term.classes.get(code=f"{mark}-exam").pk,
            "calendar_event": packed(SpecialDay(first=term.start, last=term.start)),
            "class": term.classes.get(code=f"{mark}-B").pk,
            "twin": twins[0],
            "other_twin": twins[1],
            "joint": joint.pk,
            "class_id": f"{mark}-B",
            "change": term.changes.first().pk,
            "since": edits.latest(self.unit),
            "run": _done(solves.start(access, term, solves.Options(afresh=True))).pk,
            "search": search.pk,
            "scenario": _done(scenarios.start(access, search, [0])).pk,
            "export": _done(exports.start(access, term, "csv", None, None, "")).pk,
            "import": waiting.pk,
            "import_run": waiting.run_id,
            "digest": waiting.preview["digest"],
            "stored_import": stored.pk,
            "release": release.number,
            "fingerprint": draft.fingerprint,
            "public_token": releases.token_of(term),
            "subject": lookup.Listing(draft.timetable).rooms[0].key,
        }


def build():
    founder = User.objects.create(username="founder", is_superuser=True)
    physics = _Unit(founder, "Physics", OTHER_MARK, 10)
    computing = _Unit(founder, "Computing", MARK, 11)
    foreign, unit = physics.furnish(computing), computing.furnish(physics)
    foreign |= physics.work_on(physics.term, computing.lab)
    sibling = unit | computing.work_on(computing.new_term(2028), physics.lab)
    own = unit | computing.work_on(computing.term, physics.lab)
    own["empty_unit"] = units.create_for(founder, "Empty", "first@example.org").invitation.unit_id
    # Whatever a room's change would cost has been seen, so that it is carried out.
    rows = {"m": Meeting.unscoped.all(), "c": Class.unscoped.all()}
    seen = " ".join(f"{mark}{row.pk}" for mark in rows for row in rows[mark])
    for keys in (own, sibling, foreign):
        keys["seen"] = seen
    own["notices"] = sending.preview(computing.term).digest
    outsiders = {"outsider": physics.access.user, "site administrator": founder}
    return Campus(own, sibling, foreign, computing.people | outsiders)

"""Every route: who may use each of its methods, and a request that it would carry out."""

from dataclasses import dataclass, field

from django.urls import URLResolver, get_resolver, reverse

from tests.access.campus import PASSWORD, SHEET
from tests.fixtures import meeting, small_instance

ANYONE, USER, SITE = "anyone", "anyone signed in", "site administrator"
VIEWER, COORDINATOR, ADMINISTRATOR = ROLES = ("viewer", "coordinator", "administrator")
# For others it is as if it did not exist.
TOKEN_OWNER, SITE_ALONE = "its owner", "a site administrator alone"


class Key(str):
    """Stands for the campus's value of that name."""


class AsJson(list):
    """A form's field that holds JSON."""


@dataclass
class Route:
    name: str
    lowest: dict
    arguments: dict
    body: dict = field(default_factory=dict)
    query: dict = field(default_factory=dict)

    @property
    def is_api(self):
        return self.name.startswith("api:")

    @property
    def takes_json(self):
        return self.is_api and self.name != "api:imports"

    @property
    def parameters(self):
        """What fills the path, by name."""
        return {name: self.arguments.get(name, Key(name)) for name in KNOWN[self.name]}

    def url(self, keys):
        return reverse(self.name, kwargs=filled(self.parameters, keys))

    def actor(self, method):
        """Someone whom it lets in."""
        who = {ANYONE: "nobody", SITE: SITE, SITE_ALONE: SITE}
        first = next(iter(self.lowest.values()))
        return who.get(self.lowest.get(method, first), ADMINISTRATOR)


def filled(value, keys):
    if isinstance(value, Key):
        return keys[value]
    if isinstance(value, dict):
        # A field's name may hold a key, as in `{class}-students`.
        return {name.format_map(keys): filled(inner, keys) for name, inner in value.items()}
    if isinstance(value, list):
        return type(value)(filled(inner, keys) for inner in value)
    return value


def _known(patterns, prefix=""):
    for each in patterns:
        if isinstance(each, URLResolver):
            yield from _known(each.url_patterns, f"{each.namespace}:" if each.namespace else prefix)
        else:
            yield prefix + (each.name or each.lookup_str), list(each.pattern.regex.groupindex)


NAMES = [name for name, _ in _known(get_resolver().url_patterns)]
KNOWN = dict(_known(get_resolver().url_patterns))
ROUTES = {}


def route(name, key=None, *, at=None, body=None, query=None, **lowest):
    """Keywords are methods, joined by underscores, with the lowest role that may use them."""
    methods = {method: who for names, who in lowest.items() for method in names.split("_")}
    arguments = {"key": Key(key), "number": Key("release")} | (at or {})
    ROUTES[name] = Route(name, methods, arguments, body or {}, query or {})


PAGE = {"page": 1}
# These views of Django and allauth answer before they look at the method.
EVERY_METHOD = {"GET_POST_PUT_PATCH_DELETE": ANYONE}
NEXT = {"next": "/account/"}
NEW_PASSWORD = {"password1": "nine blue kettles", "password2": "nine blue kettles"}
CSV = {"classes_text": SHEET.format("New"), "rooms_text": "room,capacity\nAttic,9\n"}
DATES = {"start": "2027-03-01", "end": "2027-04-30"}

# Signing in, and what needs no account
route("healthz", GET=ANYONE)
route("set-language", **EVERY_METHOD, body={"language": "pt-br", **NEXT})
for name in ("sign-in", "account_login"):
    route(name, GET_POST_PUT=ANYONE, body={"login": Key("email"), "password": PASSWORD}, query=NEXT)
route("sign-in-link", at={"token": Key("sign_in_token")}, GET=ANYONE)
route("sign-out", POST=ANYONE, body=NEXT)
route("account_reset_password", GET_POST_PUT=ANYONE, body={"email": Key("email")})
route(
    "account_reset_password_from_key",
    at={"uidb36": Key("reset_user"), "key": Key("reset_token")},
    **EVERY_METHOD,
    body=NEW_PASSWORD,
)
route("openid_connect_login", at={"provider_id": "none"}, POST=ANYONE, body=NEXT)
route("openid_connect_callback", at={"provider_id": "none"}, **EVERY_METHOD, query={"state": "x"})
route(
    "invitation",
    at={"token": Key("invitation_token")},
    GET_POST=ANYONE,
    body={"name": "Eva", "email": "eva@example.org", **NEW_PASSWORD},
)
PUBLIC = {"token": Key("public_token"), "kind": "room"}
route("public", at=PUBLIC, GET=ANYONE, query={"q": "", "by": "class", "lang": "en", **PAGE})
route("public-changes", at=PUBLIC, GET=ANYONE, query=PAGE)
FROM = {"from": "2027-03-08"}
route("public-board", at=PUBLIC, GET=ANYONE, query={"building": "", **PAGE})
route("public-week", at=PUBLIC, GET=ANYONE, query=FROM | PAGE)
route("public-subject-week", "subject", at=PUBLIC, GET=ANYONE, query=FROM)
route("public-subject", "subject", at=PUBLIC, GET=ANYONE, query=FROM)
route("public-feed", "subject", at=PUBLIC, GET=ANYONE, query={"lang": "pt-br"})

# A person's own pages
route("home", GET=USER, query=PAGE)
route("account", GET_POST=USER, body={"name": "Eva", "email": "e@x.org", "current": PASSWORD})
route("password", GET_POST=USER, body={"current": PASSWORD, **NEW_PASSWORD})
route("tokens", GET_POST=USER, body={"name": "A script"})
route("revoke-token", "api_token", POST=TOKEN_OWNER)
route("blank-sheet", at={"name": "classes.csv"}, GET=USER)
route("example", POST=SITE)
route("start", POST=SITE, body=CSV)
route("start-term", POST=COORDINATOR, body=CSV)
route("new-unit", GET_POST=SITE, body={"name": "Music", "email": "eva@example.org"})
route("hand-over", at={"unit": Key("empty_unit")}, GET_POST=SITE_ALONE, body={"email": "e@x.org"})
route("export-unit", at={"unit": Key("empty_unit")}, POST=SITE_ALONE)
route("delete-unit", at={"unit": Key("empty_unit")}, GET_POST=SITE_ALONE, body={"name": "Empty"})

# A unit's pages
TERM_FORM = DATES | {
    "name": "Next",
    "days": [0, 1, 2],
    "preset": "",
    "slots": "M1 08:00-10:00\nM2 10:00-12:00",
    "timezone": "America/Bahia",
    "keep": "dates",
    "overfill_percent": 5,
}
route("unit", GET=VIEWER)
route("unit-settings", GET_POST=ADMINISTRATOR, body={"name": "Informatics"})
route("members", GET_POST=ADMINISTRATOR, body={"email": "eva@example.org", "role": VIEWER})
route("member-role", "member", POST=ADMINISTRATOR, body={"role": COORDINATOR})
route("remove-member", "member", POST=ADMINISTRATOR)
route("revoke-invitation", "invitation", POST=ADMINISTRATOR)
route("leave-unit", POST=VIEWER)
route("audit", GET=ADMINISTRATOR, query=PAGE)
for name in ("messages", "term-messages"):
    route(name, GET=COORDINATOR, query={"topic": "test", **PAGE})
route("send-failed-again", POST=COORDINATOR)
for name in ("send-again", "message-passed-on"):
    route(name, "message", POST=COORDINATOR)
LOAN = {"room": Key("room"), "borrower": Key("other_unit"), **DATES}
route("loans", GET=VIEWER)
route("lend", GET_POST=ADMINISTRATOR, body=LOAN | {"hours": "Wed 13:00-18:00"})
route("dismiss-lender-news", POST=COORDINATOR, body={"last": 0})
route("withdraw-loan", "loan", GET_POST=ADMINISTRATOR)
route("new-term", GET_POST=COORDINATOR, body=TERM_FORM | {"source": Key("term"), "timetable": "on"})
route("restore-term", "deleted_term", POST=ADMINISTRATOR)

# A term's pages
BASE = {"base": '{"since": 0, "shown": {}, "warned": false}'}
route("term-settings", GET_POST=COORDINATOR, body=TERM_FORM | BASE)
route("delete-term", POST=ADMINISTRATOR)
VIEW = {"view": "day", "day": "Mon", "week": 1, "of": Key("room_id"), **PAGE}
route("timetable", GET=VIEWER, query=VIEW)
route("unplaced", GET=VIEWER, query=PAGE)
IN_HAND = {"meeting": 0, "room": Key("room_id")}
route("lesson", "class", GET=VIEWER, query=IN_HAND)
route("find-a-place", "class", GET=COORDINATOR, query=IN_HAND)

FILTER = {"q": "", "day": 0, "teacher": "", "need": "", "state": "", **PAGE}
CLASS_FORM = BASE | {
    "id": "New",
    "name": "Optics",
    "teachers": "Eva",
    "students": 12,
    "meetings": "Mon 08:00-10:00",
    "lessons": 1,
    "needs": "linux",
    "rooms": [Key("room_id")],
    "priority": 1,
    "preferred_days": [0],
}
ROW = {"key": Key("class"), "typed": {"students": "12"}, "seen": {"students": "35"}}
CELLS = {"rows": AsJson([ROW]), "since": Key("since"), "column": "", "text": "", "revive": "on"}
route("classes", GET=VIEWER, query=FILTER | {"done": Key("change")})
route("new-class", GET_POST=COORDINATOR, body=CLASS_FORM)
route("class", "class", GET_POST=COORDINATOR, body=CLASS_FORM)
route("check-class", POST=COORDINATOR, body=CLASS_FORM)
route("delete-class", "class", POST=COORDINATOR)
route("join-classes", GET_POST=COORDINATOR, body={"key": [Key("twin"), Key("other_twin")]})
route("part-class", "joint", POST=COORDINATOR)
route("download-classes", GET=VIEWER, query=FILTER | {"sort": "-room"})
route("delete-classes", POST=COORDINATOR, body={"key": [Key("class")]})
route("save-cells", POST=COORDINATOR, body=CELLS)
route("check-cells", POST=COORDINATOR, body=CELLS | {"column": "students"})
STROKE = {"text": "Mon 08:00-09:00", "cells": "1:0", "on": "true", "codes": "true"}
route("paint-week", POST=COORDINATOR, body=STROKE)

ROOM = {"id": "Attic", "building": "B", "capacity": 9}
ROOM_FORM = ROOM | BASE | {"features": "gpu", "closed": "Wed 08:00-09:00"}
route("rooms", GET=VIEWER, query={"done": Key("change")})
route("new-room", GET_POST=ADMINISTRATOR, body=ROOM_FORM)
SEEN = {"seen": Key("seen")}
route("room", "room", GET_POST=ADMINISTRATOR, body=ROOM_FORM | SEEN)
for name in ("use-room", "drop-room", "delete-room"):
    route(name, "room", POST=ADMINISTRATOR, body=SEEN)

DONE = {"done": Key("change"), **PAGE}
MONDAY = {"day": "2027-03-08"}
OUTAGE = {"from": "2027-03-08", "to": "2027-03-08", "start": "08:00", "end": "12:00", "note": "x"}
OUTAGE_FORM = OUTAGE | {"room": Key("room")}
CHANGE_FORM = {"what": "cancel", "reach": "onwards", "to": "2027-03-08", "note": "x"}
CHANGE_FORM |= {"date": "2027-03-22", "start": "08:00", "end": "10:00"}
route("dates", GET=VIEWER)
route("real-week", GET=VIEWER, query=VIEW | {"date": "2027-03-08"})
route("dated-lesson", "class", at=MONDAY, GET=VIEWER, query=IN_HAND)
route("outages", GET=VIEWER, query=DONE)
route("new-outage", GET_POST=COORDINATOR, body=OUTAGE_FORM)
route("outage", "outage", GET=VIEWER)
route("edit-outage", "outage", GET_POST=COORDINATOR, body=OUTAGE_FORM)
route("relocate", "outage", POST=COORDINATOR, body={"proposal": ""})
route("delete-outage", "outage", POST=COORDINATOR)
route("closures-to-outages", "room", POST=ADMINISTRATOR)
route("date-changes", GET=VIEWER, query=DONE)
route("new-date-change", "meeting", at=MONDAY, GET_POST=COORDINATOR, body=CHANGE_FORM)
route("remove-date-change", "date_change", POST=COORDINATOR)
route("free-dates", GET=VIEWER, query=DONE)
route("take-dates", "unplaced_class", POST=COORDINATOR)

HOLIDAY = {"dates": "21/04", "name": "Tiradentes", "follows": "", "start": "08:00", "end": "12:00"}
route("term-calendar", GET=VIEWER, POST=COORDINATOR, body=HOLIDAY, query={"done": Key("change")})
route("calendar-file", POST=COORDINATOR, body={"file": ""})
route("add-holidays", POST=COORDINATOR, body={"event": [Key("calendar_event")]})
route("remove-special-day", POST=COORDINATOR, body={"which": Key("special_day")})
EVENING = {"start": "19:00", "end": "20:00"}
NEED = {"date": "2027-03-02", "start": "08:00", "end": "12:00", "seats": 5, "needs": ""}
SERIES = NEED | {"every": 7, "until": "2027-03-16"}
EXAM = EVENING | {"room": Key("room"), "title": "Exam", "responsible": "Eva"}
route("find-room", GET=VIEWER, POST=COORDINATOR, body=SERIES | EXAM, query=SERIES)
route("ways-to-free-a-room", GET=COORDINATOR, query=NEED)
route("bookings", GET=VIEWER, query=PAGE)
route("booking", "booking", GET_POST=COORDINATOR, body=BASE | EXAM | {"dates": "03/03, 04/03"})
route("cancel-booking", "booking", POST=COORDINATOR)
route("one-date-classes", GET_POST=COORDINATOR, body={"key": [Key("exam")]})

ASKING, OWN = {"token": Key("page_token")}, {"token": Key("request_token")}
WORDS = {"activity": "Defence", "name": "Eva", "remark": "x"}
WISH = SERIES | EVENING | {"needs": ["linux"]}
APPLICATION = WISH | WORDS | {"email": "eva@example.org", "once": "a" * 16}
route("ask-for-a-room", at=ASKING, GET_POST=ANYONE, body=APPLICATION, query=WISH)
route("own-request", at=OWN, GET_POST=ANYONE, body=WORDS)
route("retime-own-request", at=OWN, GET_POST=ANYONE, body=WISH, query=WISH)
for name in ("cancel-own-request", "erase-own-contact"):
    route(name, at=OWN, POST=ANYONE)
REQUEST_PAGE = {"open": True, "notice_days": 1, "horizon_days": 90, "note": "x"}
route("room-requests", GET=COORDINATOR, query=PAGE)
route("request-page", GET_POST=ADMINISTRATOR, body=REQUEST_PAGE)
route("renew-request-page", POST=ADMINISTRATOR)
APPROVAL = {"room": Key("room"), "title": "Defence"}
VERSION = Key("request_version")
route("room-request", "request", GET_POST=COORDINATOR, body=APPROVAL | {"seen": VERSION})
for name in ("erase-request-contact", "request-link"):
    route(name, "request", POST=COORDINATOR)
NOTICES = {"digest": Key("notices")}
route("notices", GET_POST=COORDINATOR, body=NOTICES, query=PAGE)
route("notices-due", GET=COORDINATOR)

route("history", GET=VIEWER, query=PAGE)
route("change", "change", GET=VIEWER, query=PAGE)
route("undo-change", "change", POST=COORDINATOR)

route("import", GET_POST=COORDINATOR, body=CSV)
DECISION = {"action": "confirm", "run": Key("import_run"), "digest": Key("digest")}
route("import-preview", "import", GET_POST=COORDINATOR, body=DECISION, query={"all": ""})
route("discard-import", "import", POST=COORDINATOR)
route("undo-import", "stored_import", POST=COORDINATOR)

SOLVE = {"objective": "lessons", "method": "auto", "time_limit": 5, "afresh": True}
for name in ("solve", "compare", "find-fixes", "improve"):
    route(name, POST=COORDINATOR, body=SOLVE)
route("criteria", GET=VIEWER)
route("order-criteria", POST=COORDINATOR, body={"order": "empty_seats"})
route("runs", GET=VIEWER, query=PAGE)
route("run", "run", GET=VIEWER, query=PAGE)
route("run-progress", "run", GET=VIEWER)
for name in ("stop-run", "accept-run", "discard-run"):
    route(name, "run", POST=COORDINATOR)

route("why", GET=VIEWER, query=PAGE)
route("try-fixes", "search", POST=COORDINATOR, body={"fix": [0]})
route("scenario", "scenario", GET=VIEWER, query=PAGE)
route("adopt-scenario", "scenario", POST=ADMINISTRATOR)  # This one alters a room.
route("drop-scenario", "scenario", POST=COORDINATOR)

EDITION = {"release": Key("release")}
PUBLISH = {"note": "Final", "acknowledged": True, "effective": "2027-03-08"}
route("releases", GET=VIEWER, POST=ADMINISTRATOR, body=PUBLISH | {"shown": Key("fingerprint")})
route("compare-releases", GET=VIEWER, query={"from": Key("release"), "to": "draft", **PAGE})
route("restore-release", POST=COORDINATOR)
route("create-public-link", POST=ADMINISTRATOR)
route("revoke-public-link", POST=ADMINISTRATOR)
route("create-unit-link", POST=ADMINISTRATOR)
route("revoke-unit-link", POST=ADMINISTRATOR)
route("printed-week", GET=VIEWER, query=FROM | PAGE)
route("room-use", GET=VIEWER, query=EDITION | PAGE)
route("exports", GET=VIEWER, query=EDITION)
route("download", at={"format": "ics"}, GET=VIEWER, query=EDITION | {"only": ""})
route("export", "export", GET=VIEWER)
route("export-file", "export", GET=VIEWER)

# The API
PAGES = {"page": 1, "page_size": 10}
route("api:schema", GET=USER)
route("api:units", GET=USER, POST=SITE, body={"name": "Music"}, query=PAGES)
route("api:unit", GET=VIEWER, PUT_PATCH=ADMINISTRATOR, body={"name": "Informatics"})
route("api:rooms", GET=VIEWER, POST=ADMINISTRATOR, body=ROOM | {"features": ["gpu"]})
route("api:room", "room", GET=VIEWER, PUT_PATCH_DELETE=ADMINISTRATOR, body=ROOM)
route("api:loans", GET=VIEWER, POST=ADMINISTRATOR, body=LOAN | {"hours": [meeting("Wed")]})
route("api:loan", "loan", GET=VIEWER, DELETE=ADMINISTRATOR)
route("api:messages", GET=COORDINATOR, query={"topic": "test"})
route("api:send-again", "message", POST=COORDINATOR)

TERM = DATES | {
    "name": "Next",
    "days": ["Mon", "Tue", "Wed"],
    "slots": [{"code": "M1", "start": "08:00", "end": "12:00"}],
    "timezone": "America/Bahia",
    "holidays": ["2027-04-21"],
}
route("api:terms", GET=VIEWER, POST=COORDINATOR, body=TERM)
route("api:term", GET=VIEWER, PUT_PATCH=COORDINATOR, DELETE=ADMINISTRATOR, body={"name": "Next"})
route("api:deleted-terms", GET=VIEWER)
route("api:restore-term", "deleted_term", POST=ADMINISTRATOR)
route("api:term-rooms", GET=VIEWER)
CLOSED = {"closed": [meeting("Wed", weeks=[1])]}
route("api:term-room", "room", GET=VIEWER, PUT_DELETE=ADMINISTRATOR, body=CLOSED)
CLASS = {"id": "New", "students": 9, "rooms": [Key("room_id")], "meetings": [meeting("Mon")]}
route("api:classes", GET=VIEWER, POST=COORDINATOR, body=CLASS)
TWINS = {"classes": [Key("twin"), Key("other_twin")]}
route("api:joint-classes", GET=VIEWER, POST=COORDINATOR, body=TWINS)
route("api:joint-class", "joint", DELETE=COORDINATOR)
route("api:joint-suggestions", GET=VIEWER)
route("api:class", "class", GET=VIEWER, PUT_PATCH_DELETE=COORDINATOR, body=CLASS)
INSTANCE = small_instance() | {"slots": [{"start": "08:00", "end": "10:00"}]}
INSTANCE["classes"], INSTANCE["rooms"] = INSTANCE["classes"][1:2], INSTANCE["rooms"][:1]
route("api:instance", GET=VIEWER, POST=ADMINISTRATOR, body=INSTANCE)  # This one adds a room.

RECESS = {"name": "Recess", "from": "2027-04-21", "to": "2027-04-23", "start": "08:00"}
route("api:special-days", GET=VIEWER, POST=COORDINATOR, body=RECESS)
route("api:special-day", "special_day", GET=VIEWER, PUT_PATCH_DELETE=COORDINATOR, body=RECESS)
ICS = "BEGIN:VCALENDAR\nBEGIN:VEVENT\nDTSTART;VALUE=DATE:20270421\nEND:VEVENT\nEND:VCALENDAR\n"
route("api:calendar-file", POST=COORDINATOR, body={"content": ICS})
BOOKING = EXAM | {"dates": ["2027-03-03"]}
route("api:free-rooms", GET=VIEWER, query=NEED)
route("api:bookings", GET=VIEWER, POST=COORDINATOR, body=BOOKING, query={"from": "2027-03-01"})
route("api:booking", "booking", GET=VIEWER, PUT_PATCH_DELETE=COORDINATOR, body=BOOKING)
route("api:classes-to-book", POST=COORDINATOR, body={"classes": [Key("exam")]})

route("api:request-page", GET=COORDINATOR, PUT=ADMINISTRATOR, body=REQUEST_PAGE)
route("api:renew-request-page", POST=ADMINISTRATOR)
route("api:room-requests", GET=COORDINATOR, query={"waiting": True})
route("api:room-request", "request", GET=COORDINATOR)
route("api:approve-request", "request", POST=COORDINATOR, body=APPROVAL | {"version": VERSION})
route("api:refuse-request", "request", POST=COORDINATOR, body={"version": VERSION, "reason": "x"})
route("api:request-contact", "request", DELETE=COORDINATOR)
route("api:request-link", "request", POST_DELETE=COORDINATOR)
route("api:notices", GET_POST=COORDINATOR, body=NOTICES)

route("api:changes", GET=VIEWER)
route("api:change", "change", GET=VIEWER)
route("api:undo-change", "change", POST=COORDINATOR)

route("api:timetable", GET=VIEWER)
route("api:criteria", GET=VIEWER)
route("api:suggestions", GET=VIEWER, query={"class": Key("class_id"), "meeting": 0})
MOVE = {"class": Key("class_id"), "from": IN_HAND, "to": IN_HAND, "pin": True}
route("api:moves", POST=COORDINATOR, body={"moves": [MOVE]})
for name in ("api:undo-move", "api:redo-move", "api:clear-overflow"):
    route(name, POST=COORDINATOR)

OUTAGE_BODY = OUTAGE | {"room": Key("room_id"), "relocate": True}
route("api:outages", GET=VIEWER, POST=COORDINATOR, body=OUTAGE_BODY)
route("api:outage", "outage", GET=VIEWER, PUT_PATCH_DELETE=COORDINATOR, body=OUTAGE_BODY)
route("api:relocation", "outage", GET=VIEWER, POST=COORDINATOR, body={"proposal": ""})
DATE_CHANGE = {"class": Key("class_id"), "meeting": 0, "from": "2027-03-08", "to": "2027-03-08"}
DATE_CHANGE |= {"room": Key("room_id"), "date": "2027-03-08", "start": "18:00", "end": "19:00"}
route("api:date-changes", GET=VIEWER, POST=COORDINATOR, body=DATE_CHANGE)
route("api:date-change", "date_change", GET=VIEWER, DELETE=COORDINATOR)
route("api:free-dates", GET=VIEWER)
route("api:take-dates", "unplaced_class", POST=COORDINATOR)
route("api:week-moves", at=MONDAY, POST=COORDINATOR, body={"moves": [MOVE | {"to": None}]})

CHOICES = {"choices": {"header_rows": {"a": 1}, "corrections": {"a": {"2": {"class": "X"}}}}}
route("api:imports", POST=COORDINATOR, body=CSV)
route("api:import", "import", GET_PUT_PATCH_DELETE=COORDINATOR, body=CHOICES)
route("api:confirm-import", "import", POST=COORDINATOR, body={"digest": Key("digest")})
route("api:undo-import", "stored_import", POST=COORDINATOR)

route("api:runs", GET=VIEWER, POST=COORDINATOR, body=SOLVE | {"seed": 1})
for name in ("api:run", "api:run-instance", "api:run-result"):
    route(name, "run", GET=VIEWER)
for name in ("api:stop-run", "api:accept-run", "api:discard-run"):
    route(name, "run", POST=COORDINATOR)

route("api:reasons", GET=VIEWER)
route("api:fix-searches", GET=VIEWER, POST=COORDINATOR, body={"time_limit": 5})
route("api:fix-search", "search", GET=VIEWER)
route("api:stop-fix-search", "search", POST=COORDINATOR)
route("api:scenarios", GET=VIEWER, POST=COORDINATOR, body={"search": Key("search"), "fixes": [0]})
route("api:scenario", "scenario", GET=VIEWER)
route("api:scenario-comparison", "scenario", GET=VIEWER)
route("api:adopt-scenario", "scenario", POST=ADMINISTRATOR)  # This one alters a room.
route("api:drop-scenario", "scenario", POST=COORDINATOR)

route("api:releases", GET=VIEWER, POST=ADMINISTRATOR, body=PUBLISH)
route("api:release", GET=VIEWER)
route("api:restore-release", POST=COORDINATOR)
route("api:differences", GET=VIEWER, query={"old": Key("release"), "new": Key("release")})
route("api:public-link", GET=VIEWER, PUT_DELETE=ADMINISTRATOR)
route("api:unit-link", GET=VIEWER, PUT_DELETE=ADMINISTRATOR)
route("api:agenda", GET=VIEWER, query=FROM | {"to": "2027-03-14"})
ONLY = {"by": "class", "name": Key("class_id")}
route("api:exports", GET_POST=VIEWER, body=EDITION | {"format": "ics", "only": ONLY})
route("api:export", "export", GET=VIEWER)
route("api:export-file", "export", GET=VIEWER)

# Teachers and their demands
TEACHER = {"name": "New name", "email": "new@example.org"}
NAMESAKE = {"name": "Namesake", "classes": [Key("class_id")]}
ROUND, UNTIL = {"deadline": "2027-02-20", "note": "Soon"}, {"until": "2027-02-25"}
route("teachers", GET=VIEWER, query={"q": "dr"})
for name in ("software", "software-file", "api:software", "api:teachers"):
    route(name, GET=VIEWER)
route("teacher", "teacher", GET_POST=COORDINATOR, body=TEACHER)
route("merge-teachers", "teacher", POST=COORDINATOR, body={"other": Key("other_teacher")})
route("teacher-addresses", GET_POST=COORDINATOR, body={"lines": Key("address_line")})
route("api:teacher", "teacher", GET=VIEWER, PUT_PATCH=COORDINATOR, body=TEACHER)
route("api:merge-teachers", "teacher", POST=COORDINATOR, body={"into": Key("other_teacher")})
for name in ("teacher-namesake", "api:teacher-namesake"):
    route(name, "teacher", POST=COORDINATOR, body=NAMESAKE)
route("round", GET_POST=COORDINATOR, body=ROUND)
route("api:round", GET_PUT_DELETE=COORDINATOR, body=ROUND)
for name in ("remind", "invite-newcomers", "delete-round", "api:remind", "api:invite-newcomers"):
    route(name, POST=COORDINATOR)
route("accept-answers", POST=COORDINATOR, body={"answer": Key("answer")})
READ = [{"key": Key("questionnaire"), "revision": 1}]
route("api:accept-answers", POST=COORDINATOR, body={"answers": READ})
route("respondent", "questionnaire", GET_POST=COORDINATOR, body=UNTIL)
route("respondent-link", "questionnaire", POST=COORDINATOR, body={"revoke": ""})
route("api:questionnaires", GET=COORDINATOR)
route("api:questionnaire", "questionnaire", GET=COORDINATOR)
route("api:extend-questionnaire", "questionnaire", POST=COORDINATOR, body=UNTIL)
route("api:questionnaire-link", "questionnaire", POST_DELETE=COORDINATOR)
PERSONAL = {"token": Key("teacher_token")}
ANSWER = {"class": Key("class"), "{class}-lessons": 1, "{class}-students": 9}
ANSWER |= {"{class}-needs": "linux", "{class}-software": "R", "{class}-preferred_days": 0}
ANSWER |= {"{class}-remark": "Early"}
route("questionnaire", at=PERSONAL, GET_POST=ANYONE, body=ANSWER)
route("prospect", "class", at=PERSONAL, POST=ANYONE, body=ANSWER)

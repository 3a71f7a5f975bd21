"""Everything that a `Change` or an `Event` can say was done."""

from django.db import models
from django.utils.translation import gettext_lazy as _


class Action(models.TextChoices):
    """The code is stored, and never changes. The sentence is only shown, and can be reworded.

    No field lists these as its choices, so a new action needs no migration.
    """

    CLASS_ADDED = "class.added", _("Added class %(subject)s")
    CLASS_CHANGED = "class.changed", _("Changed class %(subject)s")
    CLASS_DELETED = "class.deleted", _("Deleted class %(subject)s")
    CLASS_REVIVED = "class.revived", _("Brought back class %(subject)s")
    CLASSES_ADDED = "classes.added", _("Added %(subject)s classes")
    CLASSES_CHANGED = "classes.changed", _("Changed %(subject)s classes")
    CLASSES_DELETED = "classes.deleted", _("Deleted %(subject)s classes")
    CLASSES_JOINED = "classes.joined", _("Joined %(subject)s")
    CLASSES_PARTED = "classes.parted", _("Parted %(subject)s")

    TEACHER_RENAMED = "teacher.renamed", _("Renamed a teacher: %(subject)s")
    TEACHERS_MERGED = "teachers.merged", _("Merged two teachers: %(subject)s")
    TEACHER_TOLD_APART = "teacher.told_apart", _("Told a namesake apart: %(subject)s")
    ADDRESS_SET = "address.set", _("Set the e-mail address of %(subject)s")
    ADDRESSES_SET = "addresses.set", _("Set teachers' e-mail addresses: %(subject)s")
    ADDRESS_ERASED = "address.erased", _("Erased the e-mail address of %(subject)s")
    ROUND_OPENED = "round.opened", _("Asked teachers for their demands in %(subject)s")
    ROUND_CHANGED = "round.changed", _("Changed the round of demands in %(subject)s")
    ROUND_DELETED = "round.deleted", _("Deleted a round of demands in %(subject)s")
    ROUND_REOPENED = "round.reopened", _("Gave %(subject)s more time to answer")
    ROUND_LINK_RENEWED = "round.link_renewed", _("Gave %(subject)s a new personal link")
    ROUND_LINK_REVOKED = "round.link_revoked", _("Revoked the personal link of %(subject)s")
    ANSWER_ACCEPTED = "answer.accepted", _("Accepted the answer of %(subject)s")
    ANSWERS_ACCEPTED = "answers.accepted", _("Accepted the answers of %(subject)s teachers")

    ROOM_ADDED = "room.added", _("Added room %(subject)s")
    ROOM_CHANGED = "room.changed", _("Changed room %(subject)s")
    ROOM_DELETED = "room.deleted", _("Deleted room %(subject)s")
    ROOM_REVIVED = "room.revived", _("Brought back room %(subject)s")
    ROOM_USED = "room.used", _("Put room %(subject)s in the term")
    ROOM_DROPPED = "room.dropped", _("Took room %(subject)s out of the term")
    ROOM_CLOSED = "room.closed", _("Changed the closures of %(subject)s")

    LOAN_MADE = "loan.made", _("Lent a room: %(subject)s")
    LOAN_WITHDRAWN = "loan.withdrawn", _("Withdrew a loan: %(subject)s")
    LENDER_WITHDREW = "lender.withdrew", _("The lender took back %(subject)s")
    LENDER_CHANGED = "lender.changed", _("The lender changed %(subject)s")
    LENDER_DELETED = "lender.deleted", _("The lender deleted %(subject)s")
    LENDER_RESTORED = "lender.restored", _("The lender brought back %(subject)s")
    LENDER_OUTAGE = "lender.outage", _("The lender put out of use %(subject)s")
    LENDER_REOPENED = "lender.reopened", _("The lender put back in use %(subject)s")
    LENDER_NEWS_READ = "loan.news_read", _("Saw the news of borrowed rooms")

    TERM_CHANGED = "term.changed", _("Changed the settings of %(subject)s")
    TERM_DELETED = "term.deleted", _("Deleted the term %(subject)s")
    TERM_RESTORED = "term.restored", _("Restored the term %(subject)s")
    TERM_IMPORTED = "term.imported", _("Imported %(subject)s")

    CALENDAR_ADDED = "calendar.added", _("Added to the term's calendar: %(subject)s")
    CALENDAR_CHANGED = "calendar.changed", _("Changed in the term's calendar: %(subject)s")
    CALENDAR_REMOVED = "calendar.removed", _("Removed from the term's calendar: %(subject)s")

    BOOKING_MADE = "booking.made", _("Booked a room for “%(subject)s”")
    BOOKING_CHANGED = "booking.changed", _("Changed the booking “%(subject)s”")
    BOOKING_CANCELLED = "booking.cancelled", _("Cancelled the booking “%(subject)s”")
    BORROWED_ROOM_GONE = "booking.room_gone", _("Removed the dates in %(subject)s, which is gone")
    CLASSES_BOOKED = "classes.booked", _("Turned one-date classes into bookings: %(subject)s")

    REQUEST_APPROVED = "booking.approved", _("Approved request %(subject)s for a room")
    REQUEST_CANCELLED = "booking.given_up", _("Cancelled request %(subject)s through its link")
    REQUEST_REFUSED = "request.refused", _("Refused request %(subject)s for a room")
    REQUEST_ERASED = "request.erased", _("Erased the contact of request %(subject)s")
    REQUEST_LINK_REVOKED = "request.revoked", _("Revoked the link of request %(subject)s")
    REQUESTS_OPENED = "requests.opened", _("Opened the request page")
    REQUESTS_CLOSED = "requests.closed", _("Closed the request page")
    REQUESTS_READDRESSED = "requests.readdressed", _("Replaced the request page's address")
    NOTICES_SENT = "notices.sent", _("Sent the notices of %(subject)s")
    NOTICES_SKIPPED = "notices.skipped", _("Skipped the notices of %(subject)s")

    LESSON_MOVED = "lesson.moved", _("Moved %(subject)s")
    LESSON_PINNED = "lesson.pinned", _("Pinned %(subject)s")
    LESSON_UNPINNED = "lesson.unpinned", _("Unpinned %(subject)s")
    LESSON_LIFTED = "lesson.lifted", _("Took %(subject)s off the grid")
    TURN_CHANGED = "turn.changed", _("Changed the weeks of %(subject)s")
    OVERFLOW_CLEARED = "overflow.cleared", _("Took what did not fit off the grid")
    RUN_ACCEPTED = "run.accepted", _("Accepted the timetable of run %(subject)s")
    SCENARIO_ADOPTED = "scenario.adopted", _("Adopted scenario %(subject)s")

    RELEASE_PUBLISHED = "release.published", _("Published %(subject)s")
    RELEASE_RESTORED = "release.restored", _("Restored release %(subject)s as the draft")
    LINK_CREATED = "link.created", _("Created the public link of %(subject)s")
    LINK_REVOKED = "link.revoked", _("Revoked the public link of %(subject)s")

    OUTAGE_ADDED = "outage.added", _("Put a room out of use: %(subject)s")
    OUTAGE_CHANGED = "outage.changed", _("Changed an outage: %(subject)s")
    OUTAGE_DELETED = "outage.deleted", _("Deleted an outage: %(subject)s")
    OUTAGE_RELOCATED = "outage.relocated", _("Relocated the lessons of an outage: %(subject)s")
    DATE_CANCELLED = "date.cancelled", _("Cancelled %(subject)s")
    DATE_CHANGED = "date.changed", _("Changed the room or time of %(subject)s")
    DATE_RESTORED = "date.restored", _("Took back the change to %(subject)s")
    DATES_UNSUITED = "dates.unsuited", _("Left dates of %(subject)s without a room that suits")
    DATES_TAKEN = "dates.taken", _("Gave %(subject)s the dates on which a room is free")

    UNIT_CREATED = "unit.created", _("Created the unit “%(subject)s”")
    UNIT_RENAMED = "unit.renamed", _("Renamed the unit to “%(subject)s”")
    UNIT_EXPORTED = "unit.exported", _("Exported the whole unit, as a site administrator")
    INVITED_VIEWER = "invited.viewer", _("Invited %(subject)s as a viewer")
    INVITED_COORDINATOR = "invited.coordinator", _("Invited %(subject)s as a coordinator")
    INVITED_ADMINISTRATOR = "invited.administrator", _("Invited %(subject)s as an administrator")
    INVITATION_REVOKED = "invitation.revoked", _("Revoked the invitation of %(subject)s")
    MEMBER_JOINED = "member.joined", _("Joined with the invitation of %(subject)s")
    MEMBER_REMOVED = "member.removed", _("Removed %(subject)s from the unit")
    MEMBER_LEFT = "member.left", _("Left the unit")
    MADE_VIEWER = "made.viewer", _("Made %(subject)s a viewer")
    MADE_COORDINATOR = "made.coordinator", _("Made %(subject)s a coordinator")
    MADE_ADMINISTRATOR = "made.administrator", _("Made %(subject)s an administrator")

    CHANGE_UNDONE = "change.undone", _("Undid: %(subject)s")
    CHANGE_REDONE = "change.redone", _("Redid: %(subject)s")

    def worded(self, subject: str) -> str:
        """In the reader's language."""
        return str(self.label) % {"subject": subject}

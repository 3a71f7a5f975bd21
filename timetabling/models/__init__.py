from timetabling.models.actions import Action
from timetabling.models.audit import Event
from timetabling.models.cache import CacheEntry
from timetabling.models.classes import Class, Meeting, Placement
from timetabling.models.dates import Booking, BookingDate, DateChange, Outage
from timetabling.models.exports import ExportFile
from timetabling.models.history import Change
from timetabling.models.imports import Import, ImportFile, ImportHabits, Origin
from timetabling.models.loans import Loan, LoanHours, RoomClaim
from timetabling.models.notices import Announcement
from timetabling.models.outbox import Message
from timetabling.models.releases import PublicLink, Release, UnitLink
from timetabling.models.room_requests import RequestPage, RoomRequest
from timetabling.models.rooms import Closure, Room, TermRoom
from timetabling.models.rounds import Acceptance, Questionnaire, Round
from timetabling.models.runs import Run, Worker
from timetabling.models.special_days import SpecialDay
from timetabling.models.teachers import Teacher, TeacherSpelling
from timetabling.models.terms import Day, Slot, Term
from timetabling.models.units import ApiToken, Invitation, Membership, Role, SignInLink, Unit, User

__all__ = [
    "Acceptance",
    "Action",
    "Announcement",
    "ApiToken",
    "Booking",
    "BookingDate",
    "CacheEntry",
    "Change",
    "Class",
    "Closure",
    "DateChange",
    "Day",
    "Event",
    "ExportFile",
    "Import",
    "ImportFile",
    "ImportHabits",
    "Invitation",
    "Loan",
    "LoanHours",
    "Meeting",
    "Membership",
    "Message",
    "Origin",
    "Outage",
    "Placement",
    "PublicLink",
    "Questionnaire",
    "Release",
    "RequestPage",
    "Role",
    "Room",
    "RoomClaim",
    "RoomRequest",
    "Round",
    "Run",
    "SignInLink",
    "Slot",
    "SpecialDay",
    "Teacher",
    "TeacherSpelling",
    "Term",
    "TermRoom",
    "Unit",
    "UnitLink",
    "User",
    "Worker",
]

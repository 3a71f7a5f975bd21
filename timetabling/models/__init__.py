from timetabling.models.audit import Event
from timetabling.models.cache import CacheEntry
from timetabling.models.classes import Class, Meeting, Placement
from timetabling.models.history import Change
from timetabling.models.loans import Booking, Loan, LoanHours
from timetabling.models.rooms import Closure, Room, TermRoom
from timetabling.models.runs import Run, Worker
from timetabling.models.terms import Day, Slot, Term
from timetabling.models.units import ApiToken, Invitation, Membership, Role, SignInLink, Unit, User

__all__ = [
    "ApiToken",
    "Booking",
    "CacheEntry",
    "Change",
    "Class",
    "Closure",
    "Day",
    "Event",
    "Invitation",
    "Loan",
    "LoanHours",
    "Meeting",
    "Membership",
    "Placement",
    "Role",
    "Room",
    "Run",
    "SignInLink",
    "Slot",
    "Term",
    "TermRoom",
    "Unit",
    "User",
    "Worker",
]

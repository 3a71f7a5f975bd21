"""Classes, their meetings, and the draft timetable: one placement per lesson."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from timetabling.models.rooms import Room
from timetabling.models.scoping import Scoped
from timetabling.models.terms import Term, Weekly


class Class(Scoped):
    unit_path = "term__unit"

    term = models.ForeignKey(Term, models.CASCADE, related_name="classes")
    code = models.CharField(_("class"), max_length=200)
    name = models.TextField(_("name"), blank=True)
    teachers = models.JSONField(default=list, blank=True)
    students = models.PositiveIntegerField(_("students"))
    lessons = models.PositiveIntegerField(_("lessons"))
    needs = models.JSONField(default=list, blank=True)
    # Rooms' primary keys (null: any room). Not a relation, so that deleting a class's only
    # room leaves it with none rather than with all.
    rooms = models.JSONField(null=True, blank=True)
    tier = models.PositiveIntegerField(null=True, blank=True)
    every_week = models.BooleanField(default=False)
    priority = models.PositiveIntegerField(_("priority"), default=0)
    preferred_rooms = models.JSONField(default=list, blank=True)
    preferred_days = models.JSONField(default=list, blank=True)
    cohorts = models.JSONField(default=list, blank=True)
    preferred_buildings = models.JSONField(default=list, blank=True)
    wishes = models.JSONField(default=list, blank=True)
    software = models.JSONField(default=list, blank=True)
    notes = models.TextField(blank=True, default="")
    # As in the instance format. With it, the size, lessons and meetings are its groups'.
    split = models.JSONField(null=True, blank=True)
    # The joint class that stands for it in the timetable. No cascade, since undoing a joining
    # deletes that row before it frees the members.
    joint = models.ForeignKey(
        "self", models.DO_NOTHING, null=True, blank=True, related_name="members"
    )

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["term", "code"], name="one_class_per_code")]

    def __str__(self) -> str:
        return self.code


class Meeting(Weekly):
    unit_path = "klass__term__unit"

    klass = models.ForeignKey(Class, models.CASCADE, related_name="meetings")
    position = models.PositiveIntegerField()
    # The key of the room that it was imported with, which suits it if the term says `trust_was`.
    trusted = models.BigIntegerField(null=True, blank=True)

    class Meta:
        ordering = ["position", "pk"]


class Placement(Scoped):
    unit_path = "meeting__klass__term__unit"

    meeting = models.OneToOneField(
        Meeting, models.CASCADE, primary_key=True, related_name="placement"
    )
    room = models.ForeignKey(Room, models.CASCADE, related_name="placements")
    pinned = models.BooleanField(default=False)
    # Of two clashing lessons, the one with this flag counts as unplaced.
    overflow = models.BooleanField(default=False)
    # "odd" or "even", if it has the room only in those weeks.
    turn = models.CharField(max_length=4, blank=True, default="")

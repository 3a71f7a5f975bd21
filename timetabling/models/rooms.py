"""Rooms belong to a unit. Each term says which it uses and when they are closed."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from timetabling.models.scoping import Scoped
from timetabling.models.terms import Term, Weekly
from timetabling.models.units import Unit


class Room(Scoped):
    unit = models.ForeignKey(Unit, models.CASCADE, related_name="rooms")
    code = models.CharField(_("room"), max_length=200)
    building = models.TextField(_("building"), blank=True)
    capacity = models.PositiveIntegerField(_("capacity"))
    features = models.JSONField(default=list, blank=True)
    cost = models.PositiveIntegerField(default=0)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["unit", "code"], name="one_room_per_code")]

    def __str__(self) -> str:
        return self.code


class TermRoom(Scoped):
    unit_path = "term__unit"

    term = models.ForeignKey(Term, models.CASCADE, related_name="term_rooms")
    room = models.ForeignKey(Room, models.CASCADE, related_name="term_rooms")

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["term", "room"], name="room_once_a_term")]


class Closure(Weekly):
    unit_path = "term__unit"

    term = models.ForeignKey(Term, models.CASCADE, related_name="closures")
    room = models.ForeignKey(Room, models.CASCADE, related_name="closures")

    class Meta:
        ordering = ["pk"]

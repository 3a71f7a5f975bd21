"""Units and the people in them."""

from django.contrib.auth.models import AbstractUser
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from timetabling.models.scoping import Scoped

# The username of whoever runs Ensala on their own computer.
OWNER = "owner"


class User(AbstractUser):
    """`first_name` holds the whole name, and `email` is in lower case."""

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["email"], condition=~models.Q(email=""), name="one_account_per_email"
            )
        ]

    def __str__(self) -> str:
        unnamed = str(_("Owner")) if self.username == OWNER else self.username
        return self.get_full_name() or self.email or unnamed


class Unit(models.Model):
    name = models.CharField(_("name"), max_length=200)
    # Those in which it differs from the server's, by the names in `services.limits`.
    limits = models.JSONField(default=dict, editable=False)

    class Meta:
        ordering = ["name", "pk"]

    def __str__(self) -> str:
        return self.name


class Role(models.TextChoices):
    """In rising order: each role may do all that the one before it may."""

    VIEWER = "viewer", _("Viewer")
    COORDINATOR = "coordinator", _("Coordinator")
    ADMINISTRATOR = "administrator", _("Administrator")


class Membership(Scoped):
    unit = models.ForeignKey(Unit, models.CASCADE, related_name="memberships")
    user = models.ForeignKey(User, models.CASCADE, related_name="memberships")
    role = models.CharField(_("role"), max_length=20, choices=Role)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["unit", "user"], name="one_role_per_unit")]


class SignInLink(models.Model):
    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    digest = models.CharField(max_length=64, unique=True)
    expires = models.DateTimeField()


class Invitation(Scoped):
    """Deleted when it is accepted or revoked; the audit log keeps the story."""

    unit = models.ForeignKey(Unit, models.CASCADE, related_name="invitations")
    inviter = models.ForeignKey(User, models.CASCADE, related_name="+")
    email = models.EmailField()
    role = models.CharField(max_length=20, choices=Role)
    digest = models.CharField(max_length=64, unique=True)
    expires = models.DateTimeField()

    class Meta:
        ordering = ["-pk"]

    @property
    def expired(self) -> bool:
        return self.expires <= timezone.now()


class ApiToken(models.Model):
    user = models.ForeignKey(User, models.CASCADE, related_name="api_tokens")
    name = models.CharField(max_length=100)
    digest = models.CharField(max_length=64, unique=True)
    created = models.DateTimeField(default=timezone.now)
    last_used = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-pk"]

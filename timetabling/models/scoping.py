"""Tenant scope: a unit's rows are reached through that unit, or through `unscoped` on purpose."""

from typing import ClassVar, NoReturn, Self, TypeVar

from django.db import models

M = TypeVar("M", bound="Scoped")


class UnscopedQueryError(RuntimeError):
    pass


class ScopedManager(models.Manager[M]):
    def get_queryset(self) -> NoReturn:
        raise UnscopedQueryError(f"Query {self.model.__name__} through objects.of(unit)")

    def of(self, unit: models.Model) -> models.QuerySet[M]:
        return super().get_queryset().filter(**{self.model.unit_path: unit})


class Scoped(models.Model):
    unit_path: ClassVar[str] = "unit"

    # First, so that relations (already scoped by their owner) use it.
    unscoped = models.Manager()
    objects: ClassVar[ScopedManager[Self]] = ScopedManager()

    class Meta:
        abstract = True

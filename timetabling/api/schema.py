"""How the OpenAPI schema describes each operation."""

from typing import Any

from drf_spectacular.openapi import AutoSchema
from rest_framework import serializers


class FaultSerializer(serializers.Serializer):
    field = serializers.CharField(allow_null=True)
    cause = serializers.CharField()


class RefusalSerializer(serializers.Serializer):
    def get_fields(self) -> dict[str, serializers.Field]:
        # Not an attribute: serializers have an `errors` of their own.
        return {"errors": FaultSerializer(many=True)}


class Operation(AutoSchema):
    def get_description(self) -> str:  # type: ignore[override]
        """Docstrings of base classes are for this code's readers, not for the API's users."""
        return getattr(self.view, self.method.lower()).__doc__ or type(self.view).__doc__ or ""

    def get_tags(self) -> list[str]:
        return [type(self.view).__module__.rpartition(".")[2]]

    def get_operation(self, *args: Any, **kwargs: Any) -> dict[str, Any] | None:
        operation = super().get_operation(*args, **kwargs)
        if operation:
            refusal = self.resolve_serializer(RefusalSerializer(), "response").ref
            content = {"application/json": {"schema": refusal}}
            operation["responses"]["4XX"] = {"description": "Refused", "content": content}
        return operation

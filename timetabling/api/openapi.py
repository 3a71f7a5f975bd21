"""The route that serves the OpenAPI schema."""

from django.urls import path
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView


class Schema(APIView):
    @extend_schema(responses=dict)
    def get(self, request: Request) -> Response:
        """This OpenAPI schema."""
        return Response(SchemaGenerator().get_schema(public=True))


urlpatterns = [path("schema/", Schema.as_view(), name="schema")]

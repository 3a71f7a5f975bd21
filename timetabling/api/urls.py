"""Each module of resources lists its own routes."""

from django.urls import include, path, re_path, register_converter

from timetabling.api import errors, protocol

register_converter(protocol.Key, "key")

_RESOURCES = (
    "units",
    "rooms",
    "terms",
    "classes",
    "instances",
    "timetable",
    "runs",
    "openapi",
)

app_name = "api"
urlpatterns = [
    *(path("", include(f"timetabling.api.{name}")) for name in _RESOURCES),
    re_path("", errors.no_route),
]

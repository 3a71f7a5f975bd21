"""Each module of views lists its own routes."""

from django.urls import include, path
from django.views.i18n import set_language

_PAGES = (
    "accounts",
    "classes",
    "exports",
    "health",
    "imports",
    "rooms",
    "runs",
    "terms",
    "timetable",
    "units",
)

urlpatterns = [
    *(path("", include(f"timetabling.views.{name}")) for name in _PAGES),
    path("api/v1/", include("timetabling.api.urls")),
    path("language/", set_language, name="set-language"),
]

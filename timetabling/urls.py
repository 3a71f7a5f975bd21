"""Each module of views lists its own routes."""

from django.urls import include, path
from django.views.i18n import set_language

from timetabling.views import accounts, classes, health, rooms, runs, terms, timetable, units

_PAGES = (accounts, units, terms, timetable, classes, rooms, runs, health)

urlpatterns = [
    *(path("", include(module)) for module in _PAGES),
    path("language/", set_language, name="set-language"),
]

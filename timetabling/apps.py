import gc

from django.apps import AppConfig
from django.utils.translation import get_language

from solver import i18n


class TimetablingConfig(AppConfig):
    name = "timetabling"

    def ready(self) -> None:
        from timetabling.services.history import edits  # noqa: PLC0415
        from timetabling.services.timetable import holding  # noqa: PLC0415

        edits.WATCHERS[:] = [holding.Keeper]
        i18n.follow(get_language)
        # A page or a run builds far more objects than the 700 after which Python would collect.
        gc.set_threshold(20_000, 5, 5)

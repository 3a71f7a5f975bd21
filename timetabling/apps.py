from django.apps import AppConfig
from django.utils.translation import get_language

from solver import i18n


class TimetablingConfig(AppConfig):
    name = "timetabling"

    def ready(self) -> None:
        i18n.follow(get_language)

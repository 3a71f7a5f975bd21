"""Dates and hours for templates, in the words that messages use."""

from django import template

from timetabling.models import Outage
from timetabling.notation import date_words, divisions
from timetabling.services.availability.room_rights import When

register = template.Library()

register.filter("short_day", date_words.day)
register.filter("day_and_month", date_words.day_and_month)
register.filter("group_name", divisions.group_name)


@register.filter
def day_and_hours(when: When) -> str:
    return date_words.span(when.date, when.date, when.start, when.end)


@register.filter
def outage_dates(outage: Outage) -> str:
    return date_words.span(outage.first, outage.last, outage.start, outage.end)


@register.filter
def named_in(key: int | None, names: dict[int, str]) -> str:
    return names.get(key or 0, "")

"""Times, days and icons for templates."""

from collections.abc import Mapping

from django import template
from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import SafeString

from solver.model import times
from solver.model.problem import Class, Meeting
from solver.model.solution import Lesson
from timetabling.models import Term
from timetabling.notation import buildings
from timetabling.notation.cells import alphabetical
from timetabling.views import labels

register = template.Library()

register.filter("clock", times.clock)
register.filter("day_name", times.day_name)
register.filter("quiet", labels.quiet)
register.filter("beside", buildings.beside)
register.simple_tag(labels.icon)
register.simple_tag(labels.logo)


@register.filter
def listed(items: frozenset[str]) -> str:
    return ", ".join(sorted(items, key=alphabetical))


@register.filter
def at(values: Mapping[str, object], key: str) -> object:
    return values[key]


@register.filter
def meeting_in(lesson: Lesson, klass: Class) -> Meeting:
    return klass.meetings[lesson.meeting]


@register.simple_tag(takes_context=True)
def tab(
    context: template.RequestContext,
    route: str,
    key: int,
    label: str,
    exact: bool = False,
    about: str = "",
) -> SafeString:
    """A link that is marked current on its page and, unless `exact`, on the pages below it."""
    url, here = reverse(route, args=[key]), context.request.path
    current = here == url or (not exact and here.startswith(url))
    if about:
        label = format_html("{} <small>{}</small>", label, about)
    return format_html(
        '<a href="{}" aria-current="{}">{}</a>', url, "page" if current else "false", label
    )


@register.filter
def is_running(term: Term) -> bool:
    """Whether it has real dates to look after, which takes its own and a release."""
    return term.start is not None and term.releases.exists()

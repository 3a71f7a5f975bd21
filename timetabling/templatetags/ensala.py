"""Times, days and icons for templates."""

import re
from collections.abc import Mapping

from django import template
from django.templatetags.static import static
from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import SafeString

from solver.model import times
from solver.model.problem import Class, Meeting
from solver.model.solution import Lesson
from timetabling.models import Term
from timetabling.notation.cells import alphabetical

# Numerals, codes, acronyms without a vowel, and a letter that ends a name.
_CAPITALS = re.compile(r"\b([IVX]+|\w*\d\w*|[B-DF-HJ-NP-TV-Z]+|\w$)\b")

register = template.Library()

register.filter("clock", times.clock)
register.filter("day_name", times.day_name)


@register.filter
def listed(items: frozenset[str]) -> str:
    return ", ".join(sorted(items, key=alphabetical))


@register.filter
def quiet(name: str) -> str:
    """Registrars write in capitals, which take a third more room and are harder to read."""
    if not name.isupper() or not re.search(r"\w{5}", name):
        return name
    parts = _CAPITALS.split(name)
    text = "".join(part if index % 2 else part.lower() for index, part in enumerate(parts))
    return text[0].upper() + text[1:]


@register.filter
def at(values: Mapping[str, object], key: str) -> object:
    return values[key]


@register.filter
def meeting_in(lesson: Lesson, klass: Class) -> Meeting:
    return klass.meetings[lesson.meeting]


@register.simple_tag
def icon(name: str) -> SafeString:
    use = '<svg class="icon" aria-hidden="true"><use href="{}#{}"/></svg>'
    return format_html(use, static("icons.svg"), name)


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

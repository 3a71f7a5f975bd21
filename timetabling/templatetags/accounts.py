"""What this installation offers people, for templates."""

from django import template
from django.conf import settings

from timetabling.services.base import site

register = template.Library()


@register.simple_tag
def installation() -> dict[str, object]:
    provider = settings.PROVIDER or {}
    return {
        "hosted": bool(settings.HOSTED_URL),
        "only_here": site.only_here(),
        "mail": settings.SENDS_MAIL,
        "provider": provider.get("name"),
        "provider_id": provider.get("provider_id"),
    }

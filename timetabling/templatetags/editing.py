"""What pages outside the editing views show of them."""

from django import template
from django.db.models import QuerySet

from timetabling.models import Term
from timetabling.services.base.access import Access
from timetabling.services.catalog import lender_news as news
from timetabling.services.catalog import terms
from timetabling.services.history import audit

register = template.Library()


@register.filter
def deleted_terms(access: Access) -> QuerySet[Term]:
    return terms.deleted(access)


@register.filter
def lender_news(access: Access) -> list[dict[str, object]]:
    newest: dict[str, int] = {}
    for each in news.unread(access.unit):
        newest.setdefault(audit.worded(each.action, each.subject), each.pk)
    return [{"key": key, "text": text} for text, key in newest.items()]

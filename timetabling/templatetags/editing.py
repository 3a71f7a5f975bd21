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
    unread = news.unread(access.unit)
    return [{"key": each.pk, "text": audit.worded(each.action, each.subject)} for each in unread]

"""What pages outside the editing views show of them."""

from django import template
from django.db.models import QuerySet

from timetabling.models import Term
from timetabling.services.base.access import Access
from timetabling.services.catalog import terms

register = template.Library()


@register.filter
def deleted_terms(access: Access) -> QuerySet[Term]:
    return terms.deleted(access)

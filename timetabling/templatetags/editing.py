"""What pages outside the editing views show of them."""

from django import template
from django.db.models import QuerySet

from timetabling.models import Term
from timetabling.services import terms
from timetabling.services.access import Access

register = template.Library()


@register.filter
def deleted_terms(access: Access) -> QuerySet[Term]:
    return terms.deleted(access)

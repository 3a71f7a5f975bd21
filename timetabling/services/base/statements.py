"""Questions that are asked of a term many times in one edit, with their SQL written only once.

Django takes several times as long to write such a query as the database takes to answer it.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

from django.core.exceptions import EmptyResultSet
from django.db import connection
from django.db.models import QuerySet

from timetabling.models import Term, Unit

Row = tuple[Any, ...]
Question = Callable[..., QuerySet[Any, Any]]

# While the SQL is written, numbers from here on stand for the keys.
_STAND_IN = 2**62


def answer(question: Question, term: Term, *keys: int) -> list[Row]:
    """The rows of `question(term, *keys)`, past Django's converters: JSON comes as text.

    The question gets stand-ins, so it may use nothing of the term but its key and its unit's.
    """
    try:
        sql, parameters = _written(question, len(keys))
    except EmptyResultSet:
        return []
    real = dict(enumerate((term.pk, term.unit_id, *keys), _STAND_IN))
    with connection.cursor() as cursor:
        cursor.execute(sql, [real.get(each, each) for each in parameters])
        return list(cursor.fetchall())


@lru_cache(maxsize=256)
def _written(question: Question, count: int) -> tuple[str, Row]:
    term, unit, *keys = range(_STAND_IN, _STAND_IN + 2 + count)
    return question(Term(pk=term, unit=Unit(pk=unit)), *keys).query.sql_with_params()

"""How a class is split, as people type and read it."""

import re

from django.utils.translation import gettext as _

from solver import InputError
from solver.model.splits import MEETINGS, ROOMS, WEEKS, Division, letter
from timetabling.notation.cells import fold

_WORDS = {
    MEETINGS: re.compile(r"\b(?:meetings?|days?|encontros?|dias?|encuentros?)\b"),
    ROOMS: re.compile(r"\b(?:rooms?|labs?|salas?|laboratorios?|salones)\b"),
    WEEKS: re.compile(r"\b(?:weeks?|semanas?|quinzenal|quincenal)\b"),
}
_WHOLE = frozenset({"", "-", "0", "1", "no", "nao"})


def read_division(text: str) -> Division | None:
    """A number and a word, in any language. None for a class that is not split."""
    folded = fold(text).strip()
    if folded in _WHOLE:
        return None
    numbers = re.findall("[0-9]+", folded)
    ways = [way for way, words in _WORDS.items() if words.search(folded)]
    if len(numbers) != 1 or len(numbers[0]) > 3 or len(ways) != 1:
        cause = _("write how many groups and where, as in “2 meetings”, “2 rooms” or “2 weeks”")
        raise InputError("split", cause)
    return Division(ways[0], int(numbers[0]))


def write_division(how: Division | None) -> str:
    if how is None:
        return ""
    texts = {
        MEETINGS: _("%(groups)d groups, on different meetings"),
        ROOMS: _("%(groups)d groups, in separate rooms at once"),
        WEEKS: _("%(groups)d groups, in alternate weeks"),
    }
    return texts[how.by] % {"groups": how.groups}


def group_name(group: int | None) -> str:
    return "" if group is None else _("Group %(letter)s") % {"letter": letter(group)}

"""In which of a term's weeks a class meets, when words say it: `Quinzenal I`, `First half`."""

import re

from solver.model.problem import Term
from solver.model.times import LAST_WEEK
from timetabling.notation.cells import fold
from timetabling.notation.spans import Weeks

_FORTNIGHT = r"(?:quin[zc]en(?:al|a)|bi-?weekly|fortnightly)"
_WEEK = r"(?:semanas?|weeks?)"
_ODD = rf"{_FORTNIGHT}[ (-]*(?:i|1|a|impar)\)?|(?:{_WEEK} )?(?:impar(?:es)?|odd)(?: {_WEEK})?"
_EVEN = rf"{_FORTNIGHT}[ (-]*(?:ii|2|b|par)\)?|(?:{_WEEK} )?(?:par(?:es)?|even)(?: {_WEEK})?"
_HALF = r" (?:half|metade|mitad)(?: (?:of )?(?:term|semester))?"
_FIRST_HALF = rf"(?:first|1st|primeira|primera|1a){_HALF}"
_SECOND_HALF = rf"(?:second|2nd|segunda|2a){_HALF}"
_ALWAYS = r"semanal(?:mente)?|weekly|every week|toda semana|todas las semanas"
_WHOLE_TERM = r"full(?: term| semester)?|semestral|anual|regular|1|-|"
# Any of these inside longer text.
PHRASE = re.compile(rf"\b(?:{_EVEN}|{_ODD}|{_FORTNIGHT}|{_ALWAYS})(?!\w)")


def is_every_week(text: str) -> bool:
    return re.fullmatch(f"{_ALWAYS}|{_WHOLE_TERM}", fold(text)) is not None


def read_frequency(text: str, term: Term | None) -> Weeks:
    """The weeks that the words single out, or None if they do not say which."""
    plain = fold(text)
    last = term.week_of(term.end) if term else LAST_WEEK
    half = (last + 1) // 2
    meanings = {_ODD: range(1, last + 1, 2), _EVEN: range(2, last + 1, 2)}
    if term:
        meanings |= {_FIRST_HALF: range(1, half + 1), _SECOND_HALF: range(half + 1, last + 1)}
    found = (weeks for words, weeks in meanings.items() if re.fullmatch(words, plain))
    return frozenset(next(found, ())) or None

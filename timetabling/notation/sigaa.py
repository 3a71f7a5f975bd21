"""SIGAA's codes: `24M12` is Monday and Wednesday, morning slots 1 and 2."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import count, product

from django.utils.translation import gettext as _

from solver import InputError
from timetabling.notation.clocks import checked
from timetabling.notation.presets import NamedSlot

# Wider than a valid token, so that a mistyped one is refused instead of passing for prose.
TOKEN = re.compile(r"(?<![a-z0-9:])([0-9]+)((?:[mtvn][0-9]+)+)(?![a-z0-9:])")
_SHIFT = re.compile(r"([mtvn])([0-9]+)")


def _by_code(named_slots: Sequence[NamedSlot]) -> dict[str, NamedSlot]:
    return {slot.code.upper().replace("V", "T"): slot for slot in named_slots}


def read_tokens(tokens: Iterable[str], slots: Sequence[NamedSlot]) -> list[tuple[int, int, int]]:
    """Day, start and end of each run of consecutive slots, over all the tokens together.

    They come in the order written, since rooms may be listed beside them.
    """
    table = _by_code(slots)
    taken: dict[tuple[int, str, int], None] = {}
    for token in tokens:
        names = {"code": token.upper()[:40]}
        days = token[: len(token) - len(token.lstrip("0123456789"))]
        if not set(days) <= set("1234567"):
            cause = _("the days of %(code)s must be from 1 (Sunday) to 7 (Saturday)")
            raise InputError("", cause % names)
        if not any(re.fullmatch("[MTN][0-9]", code) for code in table):
            cause = _("%(code)s is a SIGAA code, which needs a slot table: ufba, unb or ufrn")
            raise InputError("", cause % names)
        for day, (letter, digits) in product(dict.fromkeys(days), _SHIFT.findall(token)):
            shift = letter.upper().replace("V", "T")
            if missing := [shift + digit for digit in digits if shift + digit not in table]:
                cause = _("%(code)s uses slot %(slot)s, which the slot table does not have")
                raise InputError("", cause % (names | {"slot": missing[0]}))
            taken |= dict.fromkeys(((int(day) - 2) % 7, shift, int(digit)) for digit in digits)
    runs = []
    for weekday, shift, first in taken:
        if (weekday, shift, first - 1) not in taken:
            last = next(n for n in count(first) if (weekday, shift, n + 1) not in taken)
            start, end = table[f"{shift}{first}"].start, table[f"{shift}{last}"].end
            runs.append((weekday, *checked(start, end)))
    return runs


def write_tokens(days: Iterable[int], start: int, end: int, slots: Sequence[NamedSlot]) -> str:
    """The tokens of the slots that lie within the times; the caller checks that they fill them."""
    shifts: dict[str, str] = defaultdict(str)
    for code, slot in _by_code(slots).items():
        if start <= slot.start and slot.end <= end and re.fullmatch("[MTN][0-9]", code):
            shifts[slot.code[0].upper()] += code[1]
    digits = "".join(sorted(str((day + 1) % 7 + 1) for day in days))
    return " ".join(digits + shift + numbers for shift, numbers in shifts.items())

"""Plain values as people type them: lists, counts, weeks and dates."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from functools import lru_cache

from django.utils.translation import gettext as _

from solver import InputError
from solver.model.fields import LARGEST
from solver.model.problem import Class, Room
from solver.model.times import LAST_WEEK

ODD = frozenset(range(1, LAST_WEEK + 1, 2))
EVEN = frozenset(range(2, LAST_WEEK + 1, 2))

_DASHES = dict.fromkeys([*range(0x2010, 0x2016), 0x2212], "-")
# Letters that Unicode does not take apart into a plain one and an accent.
_UNSTRUCK = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe"})
_NUMBER = re.compile("[ -]?0*([0-9]+)")
_COUNT = re.compile(
    r"([0-9]{1,9})(?:[.,]0+)?"
    r"(?: ?(?:alunos?|alumnos?|estudi?antes?|students?|vagas?|lugar(?:es)?|plazas?|seats?))?"
)
_ITEM = re.compile(r' *+"((?>(?:[^"]|""){1,1000}))" *+(?![^,;|\n])|([^,;|\n]+)')
_THOUSANDS = re.compile(r"[1-9][., ][0-9]{3}")
_EXPONENT = re.compile(r"[0-9](?:[.,][0-9]{1,15})?e\+?0?[0-6]")
_WEEKS = re.compile(r"([0-9]{1,3})(?:\.0+)?(?:-([0-9]{1,3}))?")
_MONTHS = {
    name: number
    for number, names in enumerate(
        (
            "jan january janeiro ene enero",
            "feb february fev fevereiro febrero",
            "mar march marco marzo",
            "apr april abr abril",
            "may mai maio mayo",
            "jun june junho junio",
            "jul july julho julio",
            "aug august ago agosto",
            "sep sept september set setembro septiembre",
            "oct october out outubro octubre",
            "nov november novembro noviembre",
            "dec december dez dezembro dic diciembre",
        ),
        1,
    )
    for name in names.split()
}
_YEAR_FIRST = r"([0-9]{4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})"
_YEAR_LAST = r"([0-9]{1,2})([-/.])([0-9]{1,2})\2([0-9]{4}|[0-9]{2})"
_DAY_MONTH = r"([0-9]{1,2})(?:[-/ ]| de )([a-z]+)\.?(?:[-/ ]|, | de )([0-9]{4}|[0-9]{2})"
_MONTH_DAY = r"([a-z]+)\.? ([0-9]{1,2}),? ([0-9]{4})"
# A date inside longer text. Only slashes may go with a short year: 8.30-10 is a time.
DATE = (
    r"(?<![0-9])(?:[0-9]{4}[-/.][0-9]{1,2}[-/.][0-9]{1,2}"
    r"|[0-9]{1,2}(?:/[0-9]{1,2}/(?:[0-9]{4}|[0-9]{2})|(?:-[0-9]{1,2}-|\.[0-9]{1,2}\.)[0-9]{4}))"
    r"(?![0-9])"
)
DATE_RANGE = f"({DATE}) ?(?:-|a|ate|to|al) ?({DATE})"


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """Text without case, accents, typographic dashes or repeated spaces."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text.translate(_DASHES).replace("°", "o"))
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(text.casefold().split())


@lru_cache(maxsize=16384)
def alphabetical(name: str) -> tuple[str, str]:
    """The one order of names on pages and paper: “Law 2” before “Law 10”, Álvaro before Ana.

    It is not the database's, since SQLite and PostgreSQL collate differently.
    """
    plain = fold(name)
    if not plain.isascii():
        plain = plain.translate(_UNSTRUCK)
    return _NUMBER.sub(_by_value, plain), name


def _by_value(number: re.Match[str]) -> str:
    # After its length, so that numbers of any size compare as text. “LAB1” stands by “LAB 1”.
    return f" {len(number[1]):03}{number[1]}"


def by_id(named: Class | Room) -> tuple[str, str]:
    return alphabetical(named.id)


def by_name(row: object) -> tuple[str, str]:
    """For a unit, a room's row or a person, each of which prints as its name."""
    return alphabetical(str(row))


def read_list(text: str) -> tuple[str, ...]:
    """The distinct items between `,` `;` `|` or line breaks, in order. Quotes keep one whole."""
    found = (quoted.replace('""', '"') or bare for quoted, bare in _ITEM.findall(text))
    return tuple(dict.fromkeys(filter(None, (" ".join(item.split()) for item in found))))


def read_names(text: str) -> tuple[str, ...]:
    """A list in which a comma belongs to the name, as in `Silva, Ana; Costa, Rui`."""
    return read_list(write_list(re.split(r"[;|\n]", text)) if '"' not in text else text)


def write_list(items: Iterable[str]) -> str:
    """A text that `read_list` reads as these items."""
    return "; ".join(
        '"{}"'.format(item.replace('"', '""')) if re.search(r'[,;|\n]|^\s*"|^-$', item) else item
        for item in items
    )


def read_count(text: str) -> int:
    plain = fold(text)
    if re.fullmatch(r"[0-9]{1,3}[.,]000", plain):
        cause = _("the separator could mark thousands or decimals; write digits only")
        raise InputError("", cause)
    if _THOUSANDS.fullmatch(plain):
        plain = re.sub("[., ]", "", plain)
    elif _EXPONENT.fullmatch(plain):
        plain = f"{Decimal(plain.replace(',', '.')):f}"
    match = _COUNT.fullmatch(plain)
    if match is None or int(match[1]) > LARGEST:
        raise InputError("", _("expected a whole number from 0 to %(most)d") % {"most": LARGEST})
    return int(match[1])


def read_weeks(text: str) -> frozenset[int] | None:
    """The weeks of `1-8, 10`. None, for an empty text, is every week."""
    plain = fold(text.replace("\n", ","))
    if plain in ("", "all", "todas"):
        return None
    plain = re.sub(r" ?(?:-|\b(?:a|to|ate)\b) ?", "-", plain)
    weeks: set[int] = set()
    for item in re.split(r"(?:[,;| ]|\b(?:e|y|and)\b)+", plain.strip(",;| ")):
        match = _WEEKS.fullmatch(item)
        first, last = (int(match[1]), int(match[2] or match[1])) if match else (0, 0)
        if not 1 <= first <= last <= LAST_WEEK:
            cause = _("expected week numbers from 1 to %(last)d, such as 1-8, 10")
            raise InputError("", cause % {"last": LAST_WEEK})
        weeks.update(range(first, last + 1))
    return frozenset(weeks)


def read_date(text: str, *, day_first: bool = True) -> date:
    plain = re.sub(r"[ t]00?:00(?::00(?:\.0+)?)?z?$", "", fold(text))
    year = month = day = 0
    if match := re.fullmatch(_YEAR_FIRST, plain):
        year, month, day = map(int, match.groups())
    elif match := re.fullmatch(_YEAR_LAST, plain):
        day, month, year = int(match[1]), int(match[3]), int(match[4])
        if not day_first:
            day, month = month, day
    elif match := re.fullmatch(_DAY_MONTH, plain):
        day, month, year = int(match[1]), _MONTHS.get(match[2], 0), int(match[3])
    elif match := re.fullmatch(_MONTH_DAY, plain):
        month, day, year = _MONTHS.get(match[1], 0), int(match[2]), int(match[3])
    year += 2000 if year < 100 else 0
    try:
        if 1900 < year < 3000:
            return date(year, month, day)
    except ValueError:
        pass
    example = "31/03/2027" if day_first else "03/31/2027"
    cause = _("“%(text)s” is not a date such as %(example)s or 2027-03-31")
    raise InputError("", cause % {"text": text[:40], "example": example})

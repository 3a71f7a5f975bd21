"""Days of the week in Portuguese, English and Spanish, as US letters and as numbers."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from django.utils.translation import gettext as _

from solver import InputError
from timetabling.notation.cells import fold


@dataclass(frozen=True)
class Conventions:
    """What a text cannot say about itself. None refuses the spelling as ambiguous."""

    day_first: bool = True
    monday: int | None = None
    dash_is_range: bool | None = None
    # Whose initials stand for days: "en" (M is Monday), one of `_ALPHABETS`, or nobody's.
    initials: str = "en"
    # Whether two days before two times, in one text, are two meetings rather than four.
    side_by_side: bool = True


_NAMES = {
    name: day
    for day, names in enumerate(
        (
            "mon monday mondays seg segunda segundas 2a 2o 2f lu lun lunes",
            "tue tues tuesday tuesdays ter terca tercas 3a 3o 3f ma mar martes",
            "wed weds wednesday wednesdays qua quarta quartas 4a 4o 4f mi mie mier miercoles",
            "thu thur thurs thursday thursdays qui quinta quintas 5a 5o 5f ju jue jueves",
            "fri friday fridays sex sexta sextas 6a 6o 6f vi vie viernes",
            "sat saturday saturdays sab sabado sabados",
            "sun sunday sundays dom domingo domingos",
        )
    )
    for name in names.split()
}
_LETTERS = re.compile(r"(su)?(mo?)?(tu|t(?!h))?(we?)?(th|r)?(fr?)?(sa|s(?!u))?(su|u)?")
# A letter for each day. Spanish has several ways to tell martes from miércoles.
_ALPHABETS = {
    "es": "lmxjvsd",
    "es-i": "lmijvsd",
    "es-w": "lmwjvsd",
    "es-a": "lamjvsd",
    "es-k": "lkmjvsd",
    "en-u": "mtwrfsu",
}
_SPELT = {name: re.compile("?".join(letters) + "?") for name, letters in _ALPHABETS.items()}
_RUN_TOGETHER = re.compile("seg|ter|qua|qui|sex|sab?|dom?|lun?|mar?|mie?|jue?|vie?")
_LETTER_DAYS = (6, 0, 1, 2, 3, 4, 5, 6)
_FEIRA = re.compile(r"(?:\.? ?- ?|\.? )?feiras?\b")
_RANGE_WORDS = frozenset({"a", "to", "ate", "through", "thru"})
_FILLERS = frozenset({"e", "y", "and", "de", "as", "on", "from", "cada", "los"})


def initials_of(texts: Iterable[str]) -> str:
    """The `initials` that the texts use. Portuguese ones repeat (S T Q Q S), so none will do."""
    # A small “a” joins the ends of a range.
    plain = (fold(text.replace(" a ", " ")) for text in texts)
    words = {word for text in plain for word in re.findall(r"\b[a-z]+\b", text)} - set(_NAMES)
    if "q" in words:
        return ""
    spelt = {name: set(filter(pattern.fullmatch, words)) for name, pattern in _SPELT.items()}
    best = max((name for name in spelt if name != "en-u"), key=lambda name: len(spelt[name]))
    if any(re.search("[ljv]|.x|x.", word) for word in spelt[best]):
        return best
    return "en-u" if "u" in words else "en"


def _days_of_word(word: str, initials: str) -> tuple[int, ...]:
    # Beside R for Thursday each day has one letter, so SU is the whole weekend.
    alphabet = "en-u" if initials == "en" and re.search("(?<!f)rf?su$", word) else initials
    spelt = alphabet in _SPELT and _SPELT[alphabet].fullmatch(word)
    if word in _NAMES and not (spelt and word == "mi"):
        return (_NAMES[word],)
    if spelt:
        return tuple(map(_ALPHABETS[alphabet].index, word))
    names = _RUN_TOGETHER.findall(word)
    if len(names) > 1 and "".join(names) == word:
        return tuple(_NAMES.get(name, 5 if name == "sa" else 6) for name in names)
    if initials.startswith("es"):
        return {"sa": (5,), "do": (6,)}.get(word, ())
    match = _LETTERS.fullmatch(word) if initials else None
    letters = match.groups() if match else ()
    return tuple(day for day, letter in zip(_LETTER_DAYS, letters, strict=False) if letter)


def read_days(text: str, conventions: Conventions) -> tuple[int, ...]:
    """The days in the order written, repeats kept, since times may be listed beside them."""
    plain = re.sub(r"\.0+$", "", _FEIRA.sub("", fold(text.replace("\n", ","))))
    plain = re.sub(r"\b([2-6])\.?([ao])\.?(?: ?f\b)?(?![a-z])", r"\1\2", plain)
    words = [
        word
        for word in re.findall(r"[^\W_]+|[^\w\s.,;:|/&+()\[\]'\"]", plain)
        if word not in _FILLERS
    ]
    if len(words) == 3 and words[1] == "-":
        return _dashed(_word(words[0], conventions), _word(words[2], conventions), conventions)
    days: list[int] = []
    in_range = False
    for word in words:
        if word in _RANGE_WORDS and days and not _days_of_word(word, conventions.initials):
            in_range = True
        elif word != "-":
            first, *others = _word(word, conventions)
            days += [*(_through(days.pop(), first) if in_range else [first]), *others]
            in_range = False
    if not days or in_range:
        raise InputError("", _("a day of the week is missing"))
    return tuple(days)


def _word(word: str, conventions: Conventions) -> tuple[int, ...]:
    if days := _days_of_word(word, conventions.initials):
        return days
    if conventions.monday is not None and re.fullmatch("[0-7]{1,7}", word):
        days = tuple((int(digit) - conventions.monday) % 7 for digit in word)
        if len(set(days)) == len(days):
            return days
    raise InputError("", _("“%(text)s” is not a day of the week") % {"text": word[:40]})


def _through(first: int, last: int) -> tuple[int, ...]:
    return tuple((first + step) % 7 for step in range((last - first) % 7 + 1))


def _dashed(
    left: tuple[int, ...], right: tuple[int, ...], conventions: Conventions
) -> tuple[int, ...]:
    whole = _through(left[0], right[0])
    if len(left + right) > 2 or len(whole) <= 2 or conventions.dash_is_range is False:
        return left + right
    if conventions.dash_is_range or whole[:5] == (0, 1, 2, 3, 4):
        return whole
    cause = _("a dash could mean two days or all between them; write Mon/Wed or Mon to Wed")
    raise InputError("", cause)

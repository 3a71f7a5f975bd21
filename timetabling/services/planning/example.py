"""A made-up department, so that a first visit has something to look at."""

from dataclasses import replace
from datetime import date
from itertools import product
from random import Random
from string import ascii_uppercase

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from solver.model.problem import Class, Meeting, Problem, Room
from solver.model.problem import Term as Dates
from solver.model.times import Period
from timetabling.models import Term, User
from timetabling.notation.presets import PRESETS, grid
from timetabling.services.catalog import terms
from timetabling.services.people import units
from timetabling.services.planning import solves

_SLOTS = PRESETS["ufba"]
_SEED = 7


def _subjects() -> list[tuple[str, str, frozenset[str]]]:
    plain: frozenset[str] = frozenset()
    linux, benches = frozenset({"linux"}), frozenset({_("electronics")})
    return [
        ("PRG1", _("Programming I"), plain),
        ("PRG2", _("Programming II"), plain),
        ("ALG", _("Algorithms"), plain),
        ("DB", _("Databases"), plain),
        ("WEB", _("Web Development"), plain),
        ("STAT", _("Statistics"), plain),
        ("NUM", _("Numerical Methods"), plain),
        ("AI", _("Artificial Intelligence"), plain),
        ("OS", _("Operating Systems"), linux),
        ("NET", _("Networks"), linux),
        ("CMP", _("Compilers"), linux),
        ("CIR", _("Digital Circuits"), benches),
    ]


def _taught(classes: list[Class]) -> tuple[Class, ...]:
    """Each class goes to the first teacher who has fewer than three and is free at its times."""
    loads: dict[str, list[Class]] = {letter: [] for letter in ascii_uppercase}
    taught = []
    for klass in classes:
        for letter, load in loads.items():
            busy = (meeting for other in load for meeting in other.meetings)
            if len(load) < 3 and not any(a.overlaps(b) for a, b in product(busy, klass.meetings)):
                load.append(klass)
                teacher = _("Teacher %(letter)s") % {"letter": letter}
                taught.append(replace(klass, teachers=(teacher,)))
                break
    return tuple(taught)


def problem() -> Problem:
    random, classes = Random(_SEED), []
    for (code, name, needs), section in product(_subjects(), (1, 2, 3)):
        first = random.choice((0, 2, 2, 4, 6, 8, 8, 10))
        start, end = _SLOTS[first].start, _SLOTS[first + 1].end
        days = random.choice(((0, 2), (0, 2), (1, 3), (1, 3), (2, 4), (4,)))
        small = needs and "linux" not in needs
        klass = Class(
            id=f"{code}-{section}",
            name=name,
            students=random.randint(14, 24) if small else random.randint(18, 44),
            needs=needs,
            meetings=tuple(Meeting(day, start, end) for day in days),
            lessons=len(days) if random.random() < 0.25 else 1,
        )
        classes.append(klass)
    year = timezone.now().year + 1
    rooms = (
        Room(id="Lab 1", capacity=45, features=frozenset({"linux"})),
        Room(id="Lab 2", capacity=36, closed=(Period(4, 13 * 60, 17 * 60),)),
        Room(id="Lab 3", capacity=24, features=frozenset({"linux", _("electronics")})),
    )
    return Problem(
        days=terms.WEEKDAYS,
        slots=grid(_SLOTS),
        rooms=rooms,
        classes=_taught(classes),
        term=Dates(start=date(year, 3, 1), end=date(year, 7, 3), timezone="America/Bahia"),
    )


@transaction.atomic
def create(user: User) -> Term:
    """The example in a unit of its own, so that its rooms never mix with real ones."""
    access = units.create(user, _("Example department"))
    term = terms.create(access, terms.Settings(name=_("Example term")))
    terms.load(access, term, problem(), _("the example"), _SLOTS)
    solves.start(access, term, solves.Options())
    return term

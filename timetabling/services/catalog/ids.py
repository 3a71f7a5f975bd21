"""The ids that people give to classes and rooms."""

from django.utils.translation import gettext as _

from solver import InputError
from solver.model.joints import LONGEST_ID

LONGEST = LONGEST_ID


def check_code(code: str) -> None:
    if len(code) > LONGEST:
        cause = _("“%(start)s…” is too long for an id. The most is %(most)d characters.")
        raise InputError("id", cause % {"start": code[:30], "most": LONGEST})

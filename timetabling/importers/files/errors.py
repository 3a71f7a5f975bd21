"""Cells that show a spreadsheet's error where a value should be."""

import re

from django.utils.translation import gettext as _

from timetabling.importers.files.parser.shown import NO_VALUE

# As Excel, LibreOffice and Google Sheets show them in English, Portuguese and Spanish.
_ERROR = re.compile(
    r"#(?:N/[AD]|¡?(?:REF|DIV/0|VALUE|VALOR|N[UÚ]M|NULL|NULO|ERROR|SPILL|DESPEJAR|CALC)!"
    r"|¿?(?:NAME|NOME|NOMBRE)\?|GETTING_DATA|#{2,})|Err(?:o|or)?: ?[57][0-9]{2}"
)


def is_error(cell: str) -> bool:
    return cell[:1] in ("#", "E") and (cell == NO_VALUE or _ERROR.fullmatch(cell) is not None)


def error_cause(cell: str) -> str:
    if cell == NO_VALUE:
        return _(
            "it is a formula that was saved without its result; open the file in a spreadsheet "
            "program and save it again"
        )
    return _("the cell shows an error instead of a value; correct its formula, or empty it")

"""A sheet that holds several terms."""

from collections import Counter

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from timetabling.importers.reading.sheet import Sheet


def keep_one_term(sheet: Sheet) -> None:
    """Ask which, since two terms read as one would fill every room twice."""
    if not sheet.has("term"):
        return
    counts = Counter(filter(None, (sheet.line(row, "term") for row in sheet.rows)))
    if len(counts) < 2:
        return
    options = {}
    for term in sorted(counts):
        label = ngettext("%(term)s (%(count)d row)", "%(term)s (%(count)d rows)", counts[term])
        options[term] = label % {"term": term, "count": counts[term]}
    examples = {sheet.line(row, "term"): row for row in reversed(sheet.rows)}
    question = _("The sheet holds several terms. Which should be imported?")
    options["all"] = _("all of them")
    answer = sheet.job.ask("term", question, options, None, sheet.shown(examples.values()))
    if answer == "all":
        return
    kept = [row for row in sheet.rows if sheet.line(row, "term") in (answer, "")]
    others = len(sheet.rows) - len(kept)
    sheet.keep(kept)
    notice = ngettext(
        "%(sheet)s: %(count)d row of another term was left out.",
        "%(sheet)s: %(count)d rows of other terms were left out.",
        others,
    )
    sheet.job.survey.notices.append(notice % {"sheet": sheet.name, "count": others})

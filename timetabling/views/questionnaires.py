"""The page behind a teacher's personal link."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.utils.translation import gettext as _

from solver import InputError
from timetabling.forms.questionnaires import AnswerForm
from timetabling.services.base import rates
from timetabling.services.planning.demands import answering, prospects
from timetabling.services.planning.demands.rounds import Respondent, Roll
from timetabling.services.timetable.timetables import Timetable
from timetabling.views.base import FORM, POST
from timetabling.views.open_pages import open_view, too_often

# A placeholder such as “Staff” can have hundreds, which no phone could send.
MOST_CLASSES = 40
# For one link, in a minute.
MOST_ANSWERS = 10
MOST_CHECKS = 90


def _forms(roll: Roll, respondent: Respondent, data: Any = None) -> list[AnswerForm]:
    """Only those that were on the page are bound: the teacher may have gained a class since."""
    starts = answering.starts(roll, respondent)
    sent = data.getlist("class") if data else ()
    problem = roll.staffing.snapshot.problem
    return [
        AnswerForm(data if str(each.key) in sent else None, problem, each, starts[each.key])
        for each, _answer in respondent.classes[:MOST_CLASSES]
    ]


@open_view(FORM)
def questionnaire(request: HttpRequest, token: str) -> HttpResponse:
    row = answering.row_behind(token)
    sending = request.method == "POST"
    if sending and (wait := rates.count(f"answers:{row.pk}", MOST_ANSWERS, rates.MINUTE)):
        return too_often(request, wait)
    roll, respondent = answering.asked(row)
    forms = _forms(roll, respondent, request.POST if sending else None)
    if sending:
        try:
            _store(token, forms, request.POST.getlist("class"))
        except InputError as error:
            messages.error(request, error.cause)
        else:
            return redirect("questionnaire", token)
    draft = Timetable(roll.staffing.snapshot)
    context = {
        "token": token,
        "term": row.round.term,
        "asked": respondent,
        "sending": sending,
        "forms": [(form, prospects.of(draft, form.taught, form.values)) for form in forms],
        "unlisted": len(respondent.classes) - len(forms),
    }
    return render(request, "demands/questionnaire.html", context)


def _store(token: str, forms: list[AnswerForm], sent: list[str]) -> None:
    if not forms or {form.prefix for form in forms} != set(sent):
        raise InputError("", _("Your classes have just changed. Look them over and send again."))
    if any(form.errors for form in forms):
        raise InputError("", _("Nothing was sent yet. Correct what is marked below."))
    given = {form.taught.key: (form.values, form.cleaned_data["remark"]) for form in forms}
    answering.store(token, given)


@open_view(POST)
def prospect(request: HttpRequest, token: str, key: int) -> HttpResponse:
    """How one class would fare as it is being typed. Nothing is stored."""
    row = answering.row_behind(token)
    if wait := rates.count(f"checks:{row.pk}", MOST_CHECKS, rates.MINUTE):
        return too_often(request, wait)
    roll, respondent = answering.asked(row)
    form = next((x for x in _forms(roll, respondent, request.POST) if x.taught.key == key), None)
    if form is None or not respondent.is_open:
        raise Http404
    if form.errors:
        name, errors = next(iter(form.errors.items()))
        label = f"{form[name].label}: " if name in form.fields else ""
        found = prospects.Prospect("error", f"{label}{errors[0]}")
    else:
        found = prospects.of(Timetable(roll.staffing.snapshot), form.taught, form.values)
    return render(request, "demands/_prospect.html", {"prospect": found})


urlpatterns = [
    path("private/<slug:token>/demands/", questionnaire, name="questionnaire"),
    path("private/<slug:token>/demands/<int:key>/", prospect, name="prospect"),
]

"""The coordinator's pages of a round: who has answered, reminding, and accepting."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from solver import InputError
from timetabling.forms.teachers import LatecomerForm, RoundForm
from timetabling.models import Message, Role
from timetabling.notation.options import tell_option
from timetabling.services.availability import term_calendar
from timetabling.services.catalog.changelog import Line
from timetabling.services.catalog.teachers import Directory
from timetabling.services.people import outbox
from timetabling.services.planning.demands import accepting, answers, prospects, rounds
from timetabling.services.planning.demands.rounds import Respondent, Roll
from timetabling.services.timetable.timetables import Timetable
from timetabling.views import editing
from timetabling.views.base import FORM, POST, Request, back_with, posted, refuse, term_view

_ANSWER = re.compile(r"([0-9]{1,18}):([0-9]{1,9})")


class ShownAnswer(NamedTuple):
    """`prospect` is only for one that would change its class."""

    taught: answers.Taught
    lines: list[Line]
    remark: str
    prospect: prospects.Prospect | None


def _shown(draft: Timetable, respondent: Respondent) -> Iterator[ShownAnswer]:
    for taught, answer in respondent.classes:
        if answer is None:
            continue
        now, changes = taught.values, {} if respondent.accepted else taught.changes(answer)
        lines = [
            Line("", name, *(_told(name, x[name]) for x in (now, changes)))
            for name in answers.FIELDS
            if name in changes
        ]
        prospect = prospects.of(draft, taught, now | changes) if changes else None
        if lines or answer.remark:
            yield ShownAnswer(taught, lines, answer.remark, prospect)


def _told(name: str, plain: object) -> str:
    field = answers.FIELDS[name]
    return tell_option(field, field.freeze(plain))


@term_view(Role.COORDINATOR, FORM)
def overview(request: Request) -> HttpResponse:
    row = rounds.of_term(request.term)
    form = RoundForm(posted(request), initial=vars(row) if row else None)
    if form.is_valid():
        try:
            rounds.save(request.access, request.term, **form.cleaned_data)
        except InputError as error:
            refuse(form, error)
        else:
            messages.success(request, _("Saved.") if row else _("The round is open."))
            return redirect("round", request.term.pk)
    if row is None:
        directory = Directory(request.access.unit)
        teachers = list(map(directory.person, directory.classes(request.term)))
        unreachable = sum(not each.email for each in teachers)
        context = {"form": form, "count": len(teachers), "unreachable": unreachable}
        return render(request, "demands/opening.html", context | editing.done(request))
    return render(request, "demands/round.html", _standing(request, Roll(row)) | {"form": form})


def _standing(request: Request, roll: Roll) -> dict[str, object]:
    by_state: dict[str, list[Respondent]] = {"answered": [], "waiting": [], "accepted": []}
    for each in roll.respondents:
        by_state[each.state].append(each)
    draft, disputes = (
        Timetable(roll.staffing.snapshot),
        accepting.disagreements(by_state["answered"]),
    )
    topic = roll.round.topic
    return editing.done(request) | {
        "round": roll.round,
        "closed": roll.round.deadline < term_calendar.today(request.term),
        "total": len(roll.respondents),
        "came_in": len(roll.respondents) - len(by_state["waiting"]),
        "waiting": by_state["waiting"],
        "awaited": sum(each.is_awaited for each in by_state["waiting"]),
        "newcomers": roll.newcomers,
        "topic": topic,
        "mail": Counter(outbox.of_unit(request.access.unit, topic).values_list("state", flat=True)),
        **{
            state: [(x, list(_shown(draft, x)), disputes.get(x.pk)) for x in by_state[state]]
            for state in ("answered", "accepted")
        },
    }


def _respondent(request: Request, key: int) -> tuple[Roll, Respondent]:
    row = rounds.of_term(request.term)
    if row and (found := (roll := Roll(row)).find(key)):
        return roll, found
    raise Http404


@term_view(Role.COORDINATOR, FORM)
def respondent(request: Request, key: int) -> HttpResponse:
    roll, found = _respondent(request, key)
    form = LatecomerForm(posted(request), initial={"until": found.row.until})
    if form.is_valid():
        try:
            written = rounds.let_in(request.access, request.term, key, form.cleaned_data["until"])
        except InputError as error:
            refuse(form, error)
        else:
            _tell(request, written)
            return redirect("respondent", request.term.pk, key)
    shown = list(_shown(Timetable(roll.staffing.snapshot), found))
    context = {"asked": found, "form": form, "shown": shown, "topic": found.row.topic}
    return render(request, "demands/respondent.html", context)


def _tell(request: Request, written: Sequence[Message]) -> None:
    by_hand = sum(each.state == Message.State.BY_HAND for each in written)
    if sent := len(written) - by_hand:
        text = ngettext("%d message is on its way.", "%d messages are on their way.", sent)
        messages.success(request, text % sent)
    if by_hand:
        text = ngettext("%d message is ready to copy.", "%d messages are ready to copy.", by_hand)
        messages.info(request, text % by_hand)


def _writing(request: Request, write: Callable[..., list[Message]], nobody: str) -> HttpResponse:
    try:
        written = write(request.access, request.term)
    except InputError as error:
        return back_with(request, error, "round", request.term.pk)
    _tell(request, written)
    if not written:
        messages.info(request, nobody)
    return redirect("round", request.term.pk)


@term_view(Role.COORDINATOR, POST)
def remind(request: Request) -> HttpResponse:
    nobody = _("Nobody is left to remind, or they were reminded less than an hour ago.")
    return _writing(request, rounds.remind, nobody)


@term_view(Role.COORDINATOR, POST)
def invite(request: Request) -> HttpResponse:
    return _writing(request, rounds.invite_newcomers, _("Every teacher has been asked."))


@term_view(Role.COORDINATOR, POST)
def accept(request: Request) -> HttpResponse:
    """A row's own button sends `only`, along with whatever is ticked."""
    typed = request.POST.getlist("only") or request.POST.getlist("answer")
    revisions = {int(x[1]): int(x[2]) for x in map(_ANSWER.fullmatch, typed) if x}
    try:
        change = accepting.accept(request.access, request.term, revisions)
    except InputError as error:
        messages.error(request, error.cause)
        return redirect("round", request.term.pk)
    return editing.offering_undo(request, "round", change)


@term_view(Role.COORDINATOR, POST)
def link(request: Request, key: int) -> HttpResponse:
    _respondent(request, key)
    try:
        if "revoke" in request.POST:
            rounds.revoke_link(request.access, request.term, key)
        else:
            _tell(request, rounds.renew_link(request.access, request.term, key))
    except InputError as error:
        return back_with(request, error, "round", request.term.pk)
    return redirect("respondent", request.term.pk, key)


@term_view(Role.COORDINATOR, POST)
def delete(request: Request) -> HttpResponse:
    rounds.delete(request.access, request.term)
    return redirect("round", request.term.pk)


_ROUND = "terms/<int:term>/teachers/round/"

urlpatterns = [
    path(_ROUND, overview, name="round"),
    path(_ROUND + "remind/", remind, name="remind"),
    path(_ROUND + "invite/", invite, name="invite-newcomers"),
    path(_ROUND + "accept/", accept, name="accept-answers"),
    path(_ROUND + "delete/", delete, name="delete-round"),
    path(_ROUND + "<int:key>/", respondent, name="respondent"),
    path(_ROUND + "<int:key>/link/", link, name="respondent-link"),
]

"""The rooms that a unit lends and borrows."""

from django.contrib import messages
from django.http import HttpResponse, HttpResponseRedirect
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _

from solver import InputError
from timetabling.forms.loans import LoanForm
from timetabling.models import Loan, Role
from timetabling.notation.schedule import write_schedule
from timetabling.services.catalog import lender_news, loans
from timetabling.views.base import FORM, POST, Request, back_with, posted, refuse, unit_view


def _hours(loan: Loan) -> str:
    return write_schedule(loans.hours(loan), ())


@unit_view(Role.VIEWER)
def table(request: Request) -> HttpResponse:
    unit = request.access.unit
    lent: list[tuple[Loan, str]] = []
    borrowed: list[tuple[Loan, str]] = []
    lost = {}
    for loan in loans.of_unit(unit):
        if not loan.withdrawn:
            (borrowed if loan.borrower == unit else lent).append((loan, _hours(loan)))
        elif loan.borrower == unit and loan.room not in lost:
            lost[loan.room] = loans.affected(loan)
    context = {
        "lent": lent,
        "borrowed": borrowed,
        "lost": [each for each in lost.items() if each[1]],
    }
    return render(request, "loans/table.html", context)


@unit_view(Role.ADMINISTRATOR, FORM)
def lend(request: Request) -> HttpResponse:
    unit = request.access.unit
    form = LoanForm(posted(request), unit)
    if form.is_valid():
        data = form.cleaned_data
        try:
            loans.lend(request.access, periods=data.pop("hours"), **data)
            return redirect("loans", unit.pk)
        except InputError as error:
            refuse(form, error)
    return render(request, "loans/lend.html", {"form": form})


@unit_view(Role.ADMINISTRATOR, FORM)
def withdraw(request: Request, key: int) -> HttpResponse:
    unit = request.access.unit
    loan = get_object_or_404(Loan.objects.of(unit), pk=key)
    if request.method == "POST":
        try:
            loans.withdraw(request.access, loan)
        except InputError as error:
            return back_with(request, error, "loans", unit.pk)
        messages.success(request, _("The loan was withdrawn."))
        return redirect("loans", unit.pk)
    context = {
        "loan": loan,
        "hours": _hours(loan),
        "lessons": loans.at_stake(loan),
        "booked": len(loans.booked(loan)),
    }
    return render(request, "loans/withdraw.html", context)


@unit_view(Role.COORDINATOR, POST)
def dismiss(request: Request) -> HttpResponse:
    lender_news.dismiss(request.access, request.POST.get("last", ""))
    back = request.POST.get("next", "")
    if back.startswith("/") and url_has_allowed_host_and_scheme(back, allowed_hosts=None):
        return HttpResponseRedirect(back)
    return redirect("loans", request.access.unit.pk)


urlpatterns = [
    path("units/<int:unit>/loans/", table, name="loans"),
    path("units/<int:unit>/loans/seen/", dismiss, name="dismiss-lender-news"),
    path("units/<int:unit>/loans/new/", lend, name="lend"),
    path("units/<int:unit>/loans/<int:key>/withdraw/", withdraw, name="withdraw-loan"),
]

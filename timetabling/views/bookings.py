"""The unit's bookings, and the classes that would be better as bookings."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import path
from django.utils.translation import gettext as _

from solver import InputError
from timetabling.forms.bookings import BookingForm
from timetabling.models import Role
from timetabling.notation import dates
from timetabling.services.availability import term_calendar
from timetabling.services.dates import bookings, one_date_classes
from timetabling.services.history import concurrent_edits
from timetabling.services.timetable import snapshots
from timetabling.services.timetable.timetables import Timetable
from timetabling.views import editing
from timetabling.views.base import FORM, POST, Request, back_with, posted, term_view

BOOKINGS_A_PAGE = 30


@term_view(Role.VIEWER)
def table(request: Request) -> HttpResponse:
    every = bookings.of_unit(request.access.unit)
    today = term_calendar.today(request.term)
    past = "past" in request.GET
    coming = request.access.unit.bookings.filter(dates__date__gte=today)
    found = every.exclude(pk__in=coming).reverse() if past else every.filter(pk__in=coming)
    page = Paginator(found, BOOKINGS_A_PAGE).get_page(request.GET.get("page"))
    lost = bookings.lost(list(page))
    calendar = term_calendar.of(request.term)
    rows = []
    for row in page:
        days = [each.date for each in row.dates.all()]
        # A booking may be meant for a holiday, so it stays, and whoever made it is told.
        off = [day for day in days if calendar and day >= today and calendar.day(day).off]
        rows.append((row, days, [each.date for each in lost.get(row.pk, ())], off))
    context = {"page": page, "rows": rows, "past": past}
    return render(request, "dates/bookings.html", context | editing.done(request))


@term_view(Role.COORDINATOR, FORM)
def edit(request: Request, key: int) -> HttpResponse:
    every = bookings.of_unit(request.access.unit)
    row = get_object_or_404(every, pk=key)
    saved = []

    def build(_key: int | None) -> BookingForm:
        return BookingForm(posted(request), request.term, get_object_or_404(every, pk=key))

    def save(form: BookingForm) -> None:
        skip = form.cleaned_data.get("skip_taken", False)
        saved.append(bookings.save(request.access, form.details(), row, skip_taken=skip))

    if form := editing.submit(request, concurrent_edits.Thing("booking", key), build, save):
        lost = [each.date for each in bookings.lost([row]).get(key, ())]
        return render(request, "dates/booking.html", {"form": form, "booking": row, "lost": lost})
    if skipped := saved[0].skipped:
        text = _("These dates were taken, and are not booked: %(dates)s.")
        messages.warning(request, text % {"dates": dates.series(skipped)})
    return editing.offering_undo(request, "bookings", saved[0].change)


@term_view(Role.COORDINATOR, POST)
def cancel(request: Request, key: int) -> HttpResponse:
    row = get_object_or_404(request.access.unit.bookings, pk=key)
    return editing.offering_undo(request, "bookings", bookings.cancel(request.access, row))


@term_view(Role.COORDINATOR, FORM)
def from_classes(request: Request) -> HttpResponse:
    if request.method != "POST":
        found = one_date_classes.of_draft(Timetable(snapshots.snapshot(request.term)))
        context = {"found": found, "any_in_the_way": any(each.keeps_out for each in found)}
        return render(request, "dates/one_date_classes.html", context)
    typed = set(request.POST.getlist("key"))
    keys = {key for key in request.term.classes.values_list("pk", flat=True) if str(key) in typed}
    try:
        outcome = one_date_classes.convert(request.access, request.term, keys)
    except InputError as error:
        return back_with(request, error, "one-date-classes", request.term.pk)
    for name, days in outcome.yielded.items():
        text = _("%(name)s gives up only these dates: %(dates)s.")
        messages.info(request, text % {"name": name, "dates": dates.series(days)})
    messages.info(request, _("The draft has changed. Publish it for everyone to see."))
    return editing.offering_undo(request, "bookings", outcome.change)


urlpatterns = [
    path("terms/<int:term>/dates/bookings/", table, name="bookings"),
    path("terms/<int:term>/dates/bookings/from-classes/", from_classes, name="one-date-classes"),
    path("terms/<int:term>/dates/bookings/<int:key>/", edit, name="booking"),
    path("terms/<int:term>/dates/bookings/<int:key>/cancel/", cancel, name="cancel-booking"),
]

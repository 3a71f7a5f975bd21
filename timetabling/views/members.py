"""The people of a unit, and the log of what they did."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from solver import InputError
from timetabling.forms.units import InvitationForm, RoleForm
from timetabling.models import Role
from timetabling.notation.cells import by_name
from timetabling.services.history import audit
from timetabling.services.people import members
from timetabling.views.base import FORM, POST, Request, back_with, posted, refuse, unit_view
from timetabling.views.invitations import deliver

ENTRIES_PER_PAGE = 50


@unit_view(Role.ADMINISTRATOR, FORM)
@never_cache
def people(request: Request) -> HttpResponse:
    form, invited = InvitationForm(posted(request)), None
    if form.is_valid():
        try:
            invited = deliver(request, members.invite(request.access, **form.cleaned_data))
            form = InvitationForm()
        except InputError as error:
            refuse(form, error)
    context = {
        "form": form,
        "invited": invited,
        "members": sorted(members.of(request.access), key=lambda member: by_name(member.user)),
        "invitations": request.access.unit.invitations.all(),
        "roles": Role.choices,
    }
    return render(request, "units/members.html", context)


@unit_view(Role.ADMINISTRATOR, POST)
def set_role(request: Request, key: int) -> HttpResponse:
    form, unit = RoleForm(request.POST), request.access.unit.pk
    if not form.is_valid():
        return back_with(request, InputError("", str(form.errors["role"][0])), "members", unit)
    try:
        member = members.set_role(request.access, key, form.cleaned_data["role"])
    except InputError as error:
        return back_with(request, error, "members", unit)
    news = _("%(name)s now has the role “%(role)s”.")
    messages.success(request, news % {"name": member.user, "role": member.get_role_display()})
    stepped_down = member.user == request.user and member.role != Role.ADMINISTRATOR
    return redirect("unit" if stepped_down else "members", unit)


@unit_view(Role.ADMINISTRATOR, POST)
def remove(request: Request, key: int) -> HttpResponse:
    unit = request.access.unit.pk
    try:
        member = members.remove(request.access, key)
    except InputError as error:
        return back_with(request, error, "members", unit)
    messages.success(request, _("%(name)s is no longer in the unit.") % {"name": member.user})
    return redirect("home") if member.user == request.user else redirect("members", unit)


@unit_view(Role.VIEWER, POST)
def leave(request: Request) -> HttpResponse:
    try:
        members.leave(request.access)
    except InputError as error:
        return back_with(request, error, "account")
    messages.success(request, _("You have left %(unit)s.") % {"unit": request.access.unit})
    return redirect("account")


@unit_view(Role.ADMINISTRATOR, POST)
def uninvite(request: Request, key: int) -> HttpResponse:
    members.uninvite(request.access, key)
    messages.success(request, _("The invitation no longer works."))
    return redirect("members", request.access.unit.pk)


@unit_view(Role.ADMINISTRATOR)
def audit_log(request: Request) -> HttpResponse:
    page = Paginator(audit.rows(request.access), ENTRIES_PER_PAGE).get_page(request.GET.get("page"))
    return render(request, "units/audit.html", {"page": page, "entries": audit.entries(page)})


urlpatterns = [
    path("units/<int:unit>/people/", people, name="members"),
    path("units/<int:unit>/people/<int:key>/role/", set_role, name="member-role"),
    path("units/<int:unit>/people/<int:key>/remove/", remove, name="remove-member"),
    path("units/<int:unit>/people/invited/<int:key>/revoke/", uninvite, name="revoke-invitation"),
    path("units/<int:unit>/leave/", leave, name="leave-unit"),
    path("units/<int:unit>/audit/", audit_log, name="audit"),
]

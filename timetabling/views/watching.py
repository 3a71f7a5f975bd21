"""An open grid keeps asking for its page, and gets it only when someone has changed something."""

from collections.abc import Callable
from functools import wraps

from django.http import HttpResponse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from timetabling.services.history import edits
from timetabling.views.base import Request

SEEN = "Ensala-Seen"

GridView = Callable[[Request], HttpResponse]


def _stamp(request: Request) -> str:
    """Of the unit, whose terms share rooms. Publishing changes a real week, and is no edit."""
    release = request.term.releases.order_by("-pk").values_list("pk", flat=True).first()
    return f"{edits.latest(request.access.unit)}.{release or 0}"


def unless_seen(view: GridView) -> GridView:
    """A browser that stored the answer would give it for the page, on going Back."""

    @never_cache
    @wraps(view)
    def answer(request: Request) -> HttpResponse:
        if SEEN in request.headers and request.headers[SEEN] == _stamp(request):
            return HttpResponse(status=204)
        return view(request)

    return answer


def news(request: Request) -> dict[str, object]:
    """The page's stamp and, for a grid that is catching up, the term's last change in words."""
    context: dict[str, object] = {"stamp": _stamp(request)}
    if SEEN not in request.headers:
        return context
    change = request.term.changes.defer("rows").first()
    is_last = change and change.pk == edits.latest(request.access.unit)
    if change and change.user and is_last and not request.headers[SEEN].startswith(f"{change.pk}."):
        names = {"person": change.user, "change": edits.describe(change)}
        context["news"] = _("%(person)s: %(change)s.") % names
    # Messages are for a page that the person has asked for, perhaps in another tab.
    return context | {"messages": ()}

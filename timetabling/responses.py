"""What pages and the API answer alike."""

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.urls import reverse
from django.utils.http import content_disposition_header

from timetabling import exporters
from timetabling.models import Term, Unit
from timetabling.services.publishing import releases, unit_links


def attachment(file: exporters.File) -> HttpResponse:
    headers = {"Content-Disposition": content_disposition_header(True, file.name)}
    return HttpResponse(file.content, file.content_type, headers=headers)


def public_url(request: HttpRequest, term: Term) -> str:
    return _url(request, releases.token_of(term))


def unit_url(request: HttpRequest, unit: Unit) -> str:
    return _url(request, unit_links.token_of(unit))


def _url(request: HttpRequest, token: str | None) -> str:
    return request.build_absolute_uri(reverse("public", args=[token])) if token else ""


def json_error(cause: str, status: int = 400) -> JsonResponse:
    """In the API's form, which the pages' scripts read too."""
    return JsonResponse({"errors": [{"field": None, "cause": cause}]}, status=status)

"""`/healthz`: whether a run that is started now would be stored, delivered and solved."""

import logging
from collections.abc import Callable

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, JsonResponse
from django.urls import path
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from timetabling.services.base import broker, faults
from timetabling.services.jobs import workers
from timetabling.serving import health

logger = logging.getLogger(__name__)


def _state(name: str, reach: Callable[[], object]) -> str:
    try:
        return "down" if reach() is False else "ok"
    except Exception as error:  # Each driver has errors of its own, and all mean the same here.
        fault = faults.of(error)
        logger.warning("%s: %s", fault.value if fault else f"The {name} does not answer", error)
        return "down"


@login_not_required
@require_safe
@never_cache
def healthz(request: HttpRequest) -> JsonResponse:
    parts = {
        "database": _state("database", health.reach_database),
        "broker": _state("broker", broker.reach),
    }
    # Workers report through the database, so without it nothing is known of them.
    known = parts["database"] == "ok"
    parts["worker"] = _state("worker", workers.any_alive) if known else "unknown"
    response = JsonResponse(parts, status=200 if set(parts.values()) == {"ok"} else 503)
    # Django would log every probe of a server that is still starting as an error.
    response._has_been_logged = True  # type: ignore[attr-defined]
    return response


urlpatterns = [path("healthz", healthz, name="healthz")]

"""What has become of the bookings that requesters were told of."""

from collections import defaultdict
from datetime import date
from typing import NamedTuple

from django.db.models import Q

from timetabling.models import Unit
from timetabling.services.room_requests import letters, page, progress
from timetabling.services.room_requests.progress import Progress


class News(NamedTuple):
    """The dates that have a new place, that have lost their room, and that are no longer booked."""

    now: Progress
    placed: list[date]
    lost: list[date]
    gone: list[date]

    @property
    def link(self) -> str:
        return letters.link(self.now.request)


def by_address(unit: Unit) -> dict[str, list[News]]:
    today = page.today(unit)
    answered = progress.of_unit(unit).exclude(email="").filter(~Q(told={}) | ~Q(booking=None))
    found = defaultdict(list)
    for now in progress.of_all(unit, list(answered.order_by("pk")), today):
        told, places = now.request.told, now.places
        news = News(
            now,
            placed=[day for day in now.held if told.get(str(day)) != places[str(day)]],
            lost=[day for day in now.lost if told.get(str(day)) != places[str(day)]],
            gone=[
                date.fromisoformat(x) for x in sorted(told) if x >= str(today) and x not in places
            ],
        )
        if news.placed or news.lost or news.gone:
            found[now.request.email].append(news)
    return dict(found)

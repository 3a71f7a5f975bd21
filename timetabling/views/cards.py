"""Cards as HTML. A template takes a millisecond for each, and a faculty's day has hundreds."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from html import escape
from typing import NamedTuple

from django.template.loader import render_to_string
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _
from django.utils.translation import ngettext, pgettext

from solver.model.times import MIDNIGHT, Period, clock, day_name
from timetabling.exporters.lanes import Cluster
from timetabling.notation.divisions import group_name
from timetabling.services.dates.real_week import DatedMeeting
from timetabling.services.timetable.shown import ShownLesson
from timetabling.views import labels

RIVALS_NAMED = 3


def few(names: Sequence[str]) -> str:
    """A placeholder room can have a thousand rivals."""
    return ", ".join([*names[:RIVALS_NAMED], *["…"] * (len(names) > RIVALS_NAMED)])


class Line(NamedTuple):
    """What a card's id can take of its row: the free time up to `end`, and two lines if `tall`."""

    end: int
    tall: bool


class Painter:
    """Of one grid. In rows, a card is one line, and its label says what it has no room for.

    `letter` is the minutes of a row that one letter takes, and 0 in a grid of columns.
    """

    def __init__(
        self,
        cards: Sequence[ShownLesson],
        hues: dict[str, int],
        week: int | None,
        letter: float = 0,
    ) -> None:
        self.hues = hues
        self.week = week
        self.letter = letter
        self.rows = bool(letter)
        self.most_lanes = 4 if self.rows else 8
        self.ids = labels.led({card.klass.id for card in cards})
        self.rivals = labels.briefly({name for card in cards for name in card.rivals[:1]})
        self._time = cache(lambda *time: str(Period(*time)))
        self._clashes = _("Clashes with")
        self._turns = {"odd": pgettext("weeks", "Odd"), "even": pgettext("weeks", "Even")}
        self._standing = {True: pgettext("narrow card", "Has room"), False: _("No room")}

    def track(self, clusters: Sequence[Cluster], walls: Sequence[int] = (MIDNIGHT,)) -> SafeString:
        """`walls` are the times that no id may run past: closures' starts, and the day's end."""
        tall = self.width(clusters) > 1
        parts = []
        for index, cluster in enumerate(clusters, 1):
            stops = (*walls, *(after.start for after in clusters[index : index + 1]))
            end = min((stop for stop in stops if stop >= cluster.end), default=cluster.end)
            parts.append(self._cluster(cluster, Line(end, tall)))
        return SafeString("".join(parts))

    def _lane(self, cards: list[ShownLesson], end: int) -> str:
        ends = [*(card.meeting.start for card in cards[1:]), end]
        lines = (Line(each, tall=False) for each in ends)
        drawn = (self._card(*each, stacked=True) for each in zip(cards, lines, strict=True))
        return f'<div class="lane">{"".join(drawn)}</div>'

    def _cluster(self, cluster: Cluster, line: Line) -> str:
        lanes = cluster.lanes
        if len(lanes) == 1:
            return "".join(self._card(card, line) for card in lanes[0])
        drawn = lanes if len(lanes) <= self.most_lanes else lanes[:2]
        parts = [self._lane(lane, line.end) for lane in drawn]
        if piled := [card for lane in lanes[len(drawn) :] for card in lane]:
            parts.append(self._pile(piled))
        return f'<div class="cluster" {_hours(cluster)}>{"".join(parts)}</div>'

    def width(self, clusters: Iterable[Cluster]) -> int:
        """In lanes: a pile takes one, beside two of cards."""
        counts = (len(cluster.lanes) for cluster in clusters)
        return max((count if count <= self.most_lanes else 3 for count in counts), default=0)

    def _pile(self, cards: list[ShownLesson]) -> str:
        """Those that would be too thin to read, as a list that opens."""
        name = f"pile-{cards[0].class_key}-{cards[0].index}"
        text = ngettext("%(count)d more lesson", "%(count)d more lessons", len(cards))
        text %= {"count": len(cards)}
        chips = (
            f'<button class="chip{"" if card.holds_room else " clash"}" {_handle(card)}>'
            f"{escape(card.klass.id)}</button>"
            for card in cards
        )
        waiting = "" if all(card.holds_room for card in cards) else " data-roomless"
        return (
            f'<button class="lane pile" popovertarget="{name}" aria-label="{text}"{waiting}>'
            f'+{len(cards)}</button><div class="piled" id="{name}" popover>'
            f"<h2>{text}</h2>{''.join(chips)}</div>"
        )

    def _too_long(self, card: ShownLesson, line: Line) -> str:
        """How an id that its card cannot hold gives way. Empty if it fits."""
        meeting = card.meeting
        signs = bool(meeting.pin) + bool(card.turn)
        needs = meeting.start + self.letter * (len(card.klass.id) + 2 * signs)
        if needs <= meeting.end:
            return ""
        return "runs-on" if needs <= line.end else "wraps" if line.tall else "cut"

    def _card(self, card: ShownLesson, line: Line, *, stacked: bool = False) -> str:
        klass = card.klass
        meeting = card.meeting
        time = self._time(meeting.day, meeting.start, meeting.end)
        occurrence = meeting.occurrence if isinstance(meeting, DatedMeeting) else None
        who = group_name(occurrence.group if occurrence else None) or card.attendance
        notes = [x for x in ("" if self.week else card.weeks, who) if x]
        faults = [f"{card.grid_room} {objection.text}" for objection in card.objections]
        standing = self._standing_of(card)
        clash = f"{self._clashes} {few(card.rivals)}" if card.rivals else ""
        pinned = _("Pinned") if meeting.pin else ""
        lines = (f"{klass.id} {klass.name}", f"{card.grid_room}, {time}", *notes, standing, clash)
        title = escape("\n".join(filter(None, (*lines, *faults, pinned))))
        if card.turn:
            # One word tells a pair apart. The title has the rest.
            notes = [x for x in (self._turns[card.turn], who) if x]
        marks = ["" if card.holds_room else " data-roomless"]
        if card.turn:
            marks.append(f' data-turn="{card.turn}"')
        if occurrence:
            marks.append(f' data-status="{occurrence.status}"')
        parts = [f"<strong>{self.ids[klass.id]}</strong>"]
        if way := self._too_long(card, line):
            marks.append(f' data-long="{way}"')
            parts = [f'<strong data-end="{clock(line.end)}"><bdi>{escape(klass.id)}</bdi></strong>']
        if pinned:
            marks.append(" data-pinned")
            mark = f'<span class="unseen">{pinned}</span>'
            parts.insert(0, f'<span class="pin">{labels.icon("pin")}{mark}</span>')
        if self.rows:
            marks.append(f' aria-label="{title}"')
            parts += ["" if card.holds_room or pinned else labels.icon("warning")]
            if card.turn:
                parts.append(f'<span class="turn">{self._turns[card.turn][0]}</span>')
            # Its weeks are why it shares the room, and so matter more than its name.
            elif stacked and notes and not card.rivals:
                parts.append(f'<span class="weeks">{escape(notes[0])}</span>')
        else:
            parts += self._details(card, standing, faults, notes)
        if klass.name:
            parts.append(f'<span class="name">{escape(labels.quiet(klass.name))}</span>')
        kind = "card clash" if card.rivals or not card.holds_room else "card"
        return (
            f'<div class="{kind}" data-hue="{self.hues[card.grid_room]}"{"".join(marks)} '
            f'{_hours(meeting)} title="{title}" role="button" tabindex="0" aria-describedby="how" '
            f"{_handle(card)}>{''.join(parts)}</div>"
        )

    def _standing_of(self, card: ShownLesson) -> str:
        meeting = card.meeting
        if not isinstance(meeting, DatedMeeting):
            return self._standing[card.holds_room] if card.rivals or not card.holds_room else ""
        if meeting.occurrence is None or meeting.occurrence.status == "planned":
            return ""
        return render_to_string("dates/_status.html", {"lesson": meeting.occurrence}).strip()

    def _details(
        self, card: ShownLesson, standing: str, faults: list[str], notes: list[str]
    ) -> Iterator[str]:
        if card.rivals:
            yield (
                f'<span class="fault standing"><span class="word">{standing}</span> '
                '<span class="rivals">'
                f'<span aria-hidden="true">×</span><span class="unseen">{self._clashes} </span>'
                f"{escape(self.rivals[card.rivals[0]])}</span></span>"
            )
        elif standing:
            yield f'<span class="fault standing">{standing}</span>'
        yield from (f'<span class="fault">{escape(fault)}</span>' for fault in faults)
        yield from (f'<span class="weeks">{escape(note)}</span>' for note in notes)
        yield f'<span class="where">{escape(card.grid_room)}</span>'
        day = f'<span class="unseen">{day_name(card.meeting.day)}</span>'
        yield f'<span class="when">{day} {card.hours}</span>'


def _hours(span: Period | Cluster) -> str:
    return f'data-start="{clock(span.start)}" data-end="{clock(span.end)}"'


def _handle(card: ShownLesson) -> str:
    room = escape(card.grid_room)
    return f'data-class="{card.class_key}" data-meeting="{card.index}" data-room="{room}"'

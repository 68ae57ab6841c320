"""The replay's data: a frame for each state that is shown."""

from collections.abc import Hashable
from typing import Any

from ...model.trace.replayer import Replayer
from ..charts.timeline import MOST_MOMENTS, Moment, Timeline
from ..words.moves import explanation
from ..words.numbers import amount_text
from ..words.optimum import optimum_text
from .seats import OFFERS_IN_PAGE, Seats

SEATS_IN_PAGE = 250_000
BAR_FRAMES = 200


class Replay:
    """A frame lists only the columns that changed."""

    def __init__(self, timeline: Timeline, most_frames: int = MOST_MOMENTS) -> None:
        self.timeline, game = timeline, timeline.trace.game
        users, machines = len(game.users), len(game.fleet)
        self.seats = Seats(game, timeline.highest_load)
        self._all_offers = users * machines * (len(timeline.events) + 1) <= OFFERS_IN_PAGE
        self._plans: dict[Hashable, int] = {}
        if not self.seats.seated:
            most_frames = min(most_frames, BAR_FRAMES)
        elif 2 * len(timeline.events) * timeline.highest_load > SEATS_IN_PAGE:
            most_frames = min(most_frames, SEATS_IN_PAGE // users)
        self.moments: list[Moment] = []
        self._frames = []
        for head, moment in timeline.play(most_frames):
            self.moments.append(moment)
            self._frames.append(self._frame(head, moment))

    def data(self) -> dict[str, Any]:
        own = {"plans": list(self._plans), "frames": self._frames}
        return self.seats.data(self.timeline.plan) | own

    def _frame(self, head: Replayer, moment: Moment) -> dict[str, Any]:
        event, columns = head.event, self.seats.columns
        frame: dict[str, Any] = {
            "move": moment.position,
            "day": moment.day,
            "text": explanation(head, plainly=True),
            "totals": [
                *map(amount_text, (moment.cost, moment.charged)),
                optimum_text(moment.least),
            ],
            "unhappy": moment.unhappy,
            "changes": self.seats.changes(head.seating, head.touched),
        }
        head.touched.clear()
        if (planned := self.timeline.planned_loads(sum(head.seating.loads))) is not None:
            frame["plan"] = self._plans.setdefault(columns.summed(planned), len(self._plans))
        elif columns.named:  # a plan's steps carry the costs
            frame["costs"] = columns.costs(head.seating.loads)
        if event:
            ends = (None if j is None else columns.of[j] for j in (event.source, event.target))
            frame["event"] = [event.user, *ends]
        if self.seats.detailed:
            frame["restless"] = head.unhappy() if moment.unhappy else []
            frame["offers"] = self.seats.offers(head.seating, self._asked(head))
        return frame

    def _asked(self, head: Replayer) -> list[int]:
        if self._all_offers:
            seated = (user for host in head.seating.hosts for user in host.crowd())
            return sorted(self.seats.index[user.name] for user in seated)
        return [head.event.user] if head.event and head.event.target is not None else []

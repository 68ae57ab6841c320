"""The replay's data. Every share is worked out here: the page's script only draws."""

from collections.abc import Hashable
from typing import Any

from ...model.trace.replayer import Replayer
from ..charts.timeline import MOST_MOMENTS, Moment, Timeline
from ..words.moves import explanation
from ..words.numbers import amount_text
from ..words.optimum import optimum_text
from .columns import Columns

# Beyond these a seat would be too thin to see, and machines are drawn as bars.
SEATED_USERS, SEATED_LOAD = 3_000, 100
SEATS_IN_PAGE = 250_000
BAR_FRAMES = 200
# Games up to this size also show who is unhappy, and what each machine offered the mover.
DETAILED_USERS, DETAILED_MACHINES = 200, 24
# Up to so many in all, the page holds what every machine would charge every user.
OFFERS_IN_PAGE = 12_000


class Replay:
    """A frame lists only the columns that changed."""

    def __init__(self, timeline: Timeline, most_frames: int = MOST_MOMENTS) -> None:
        self._timeline, self._game = timeline, timeline.trace.game
        users, machines = len(self._game.users), len(self._game.fleet)
        self.columns = Columns(self._game.fleet)
        few = users <= SEATED_USERS and timeline.highest_load <= SEATED_LOAD
        self.seated = few and self.columns.size == 1
        self._detailed = self.seated and users <= DETAILED_USERS and machines <= DETAILED_MACHINES
        self._all_offers = users * machines * (len(timeline.events) + 1) <= OFFERS_IN_PAGE
        self._index = {user.name: index for index, user in enumerate(self._game.users)}
        self._prices: dict[Hashable, int] = {}
        self._plans: dict[Hashable, int] = {}
        if not self.seated:
            most_frames = min(most_frames, BAR_FRAMES)
        elif 2 * len(timeline.events) * timeline.highest_load > SEATS_IN_PAGE:
            most_frames = min(most_frames, SEATS_IN_PAGE // users)
        self.moments: list[Moment] = []
        self._frames = []
        for head, moment in timeline.play(most_frames):
            self.moments.append(moment)
            self._frames.append(self._frame(head, moment))

    def data(self) -> dict[str, Any]:
        return self.columns.data(self._timeline.plan) | {
            "seated": self.seated,
            "users": list(self._index) if self.seated else [],
            "enforcers": [self._index[user.name] for user in self._game.enforcers],
            "prices": list(self._prices),
            "plans": list(self._plans),
            "frames": self._frames,
        }

    def _frame(self, head: Replayer, moment: Moment) -> dict[str, Any]:
        loads, event, columns = head.seating.loads, head.event, self.columns
        summed = columns.summed(loads)
        changed = sorted({columns.of[machine] for machine in head.touched})
        head.touched.clear()
        frame: dict[str, Any] = {
            "move": moment.position,
            "day": moment.day,
            "text": explanation(head),
            "totals": [
                *map(amount_text, (moment.cost, moment.charged)),
                optimum_text(moment.least),
            ],
            "unhappy": moment.unhappy,
            "changes": {
                column: self._seats(head, column)
                if self.seated
                else self._bar(head, column, summed)
                for column in changed
            },
        }
        if (planned := self._timeline.planned_loads(sum(loads))) is not None:
            frame["plan"] = self._plans.setdefault(columns.summed(planned), len(self._plans))
        if event:
            ends = (None if j is None else columns.of[j] for j in (event.source, event.target))
            frame["event"] = [event.user, *ends]
        if self._detailed:
            frame["restless"] = head.unhappy() if moment.unhappy else []
            frame["offers"] = {user: self._offers(head, user) for user in self._asked(head)}
        return frame

    def _asked(self, head: Replayer) -> list[int]:
        if self._all_offers:
            seated = (user for host in head.seating.hosts for user in host.crowd())
            return sorted(self._index[user.name] for user in seated)
        return [head.event.user] if head.event and head.event.target is not None else []

    def _offers(self, head: Replayer, user: int) -> list[str]:
        machines = range(len(self._game.fleet))
        return [amount_text(head.seating.offer(head.priority(user), j), 4) for j in machines]

    def _seats(self, head: Replayer, machine: int) -> list[tuple[int, int]]:
        """Each user in priority order, with her place in the table of prices."""
        game, host = head.seating.game, head.seating.hosts[machine]
        crowd = host.crowd()
        shares, cases = game.shares(host.machine, crowd), game.cases(host.machine, crowd)
        texts = {share: amount_text(share, 4) for share in set(shares)}
        prices = self._prices
        return [
            (self._index[user.name], prices.setdefault((texts[share], case), len(prices)))
            for user, share, case in zip(crowd, shares, cases, strict=True)
        ]

    def _bar(self, head: Replayer, column: int, loads: tuple[int, ...]) -> tuple[int, int]:
        hosts = (head.seating.hosts[machine] for machine in self.columns.members[column])
        return loads[column], sum(len(host.enforcers) for host in hosts)

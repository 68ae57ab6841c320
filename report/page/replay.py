"""The replay's data. Every share is worked out here: the page's script only draws."""

import math
from collections.abc import Hashable
from typing import Any

from ...model.trace.replayer import Replayer
from ..charts.timeline import MOST_MOMENTS, Moment, Timeline
from ..words.moves import explanation
from ..words.numbers import amount_text

MOST_COLUMNS, GROUPED_COLUMNS = 200, 60
# Beyond these a seat would be too thin to see, and machines are drawn as bars.
SEATED_USERS, SEATED_LOAD = 3_000, 100
SEATS_IN_PAGE = 250_000
BAR_FRAMES = 200
MOST_SEGMENTS = 100
# Games up to this size also show who is unhappy, and what each machine offered the mover.
DETAILED_USERS, DETAILED_MACHINES = 200, 24


class Replay:
    """A frame lists only the columns that changed. A column is a machine, or several in a row."""

    def __init__(self, timeline: Timeline, most_frames: int = MOST_MOMENTS) -> None:
        self._timeline, self._game = timeline, timeline.trace.game
        users, machines = len(self._game.users), len(self._game.fleet)
        self.group = 1 if machines <= MOST_COLUMNS else math.ceil(machines / GROUPED_COLUMNS)
        self.seated = (
            self.group == 1 and users <= SEATED_USERS and timeline.highest_load <= SEATED_LOAD
        )
        self._detailed = self.seated and users <= DETAILED_USERS and machines <= DETAILED_MACHINES
        self._index = {user.name: index for index, user in enumerate(self._game.users)}
        self._prices: dict[Hashable, int] = {}
        self._plans: dict[Hashable, int] = {}
        self._height = 1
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
        height = self._shown_height()
        return {
            "seated": self.seated,
            "height": height,
            "users": list(self._index) if self.seated else [],
            "enforcers": [self._index[user.name] for user in self._game.enforcers],
            "columns": [self._column(group, height) for group in self._groups()],
            "prices": list(self._prices),
            "plans": list(self._plans),
            "frames": self._frames,
        }

    def _groups(self) -> list[range]:
        machines = range(len(self._game.fleet))
        return [machines[first : first + self.group] for first in machines[:: self.group]]

    def _summed(self, loads: list[int]) -> tuple[int, ...]:
        sums = tuple(sum(loads[group.start : group.stop]) for group in self._groups())
        self._height = max(self._height, *sums)
        return sums

    def _frame(self, head: Replayer, moment: Moment) -> dict[str, Any]:
        loads, event = head.seating.loads, head.event
        summed = self._summed(loads)
        changed = sorted({machine // self.group for machine in head.touched})
        head.touched.clear()
        frame: dict[str, Any] = {
            "move": moment.position,
            "day": moment.day,
            "text": explanation(head),
            "totals": [amount_text(x) for x in (moment.cost, moment.charged, moment.optimum)],
            "unhappy": moment.unhappy,
            "changes": {
                column: self._seats(head, column)
                if self.seated
                else self._bar(head, column, summed)
                for column in changed
            },
        }
        if (planned := self._timeline.planned_loads(sum(loads))) is not None:
            frame["plan"] = self._plans.setdefault(self._summed(planned), len(self._plans))
        if event:
            ends = (None if j is None else j // self.group for j in (event.source, event.target))
            frame["event"] = [event.user, *ends]
        if self._detailed:
            frame["restless"] = head.unhappy() if moment.unhappy else []
        if self._detailed and event:
            offers = (head.seating.offer(head.priority(event.user), j) for j in range(len(loads)))
            frame["offers"] = [amount_text(offer, 4) for offer in offers]
        return frame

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
        hosts = head.seating.hosts[column * self.group : (column + 1) * self.group]
        return loads[column], sum(len(host.enforcers) for host in hosts)

    def _shown_height(self) -> int:
        """The highest load seen, with some room above it, and small machines whole."""
        capacity = max(self._capacity(group) for group in self._groups())
        roomy = max(12, self._height + max(4, self._height // 8))
        return max(self._height, capacity) if capacity <= roomy else self._height + 1

    def _capacity(self, group: range) -> int:
        return sum(self._game.fleet[machine].capacity for machine in group)

    def _column(self, group: range, height: int) -> dict[str, Any]:
        names, plan, segments = self._game.fleet.names, self._timeline.plan, []
        capacity, load = self._capacity(group), 0
        most = MOST_SEGMENTS if self.seated else MOST_SEGMENTS // 4
        if plan and self.group == 1 and plan.fleet.costs[group[0]].segment(height) <= most:
            while load < min(height, capacity):
                segment = plan.segment_at(group[0], load + 1)
                cost = amount_text(segment.cost.amount, 4)
                segments.append((segment.start, segment.length, segment.order, cost))
                load = segment.end
        name = names[group[0]] + (f" to {names[group[-1]]}" if len(group) > 1 else "")
        return {"name": name, "capacity": capacity, "segments": segments}

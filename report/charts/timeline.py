"""The moments of an attempt that a page or a figure shows: all of them, or a thinned few."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from ...game.errors import TooLarge
from ...game.plan import Plan
from ...model.trace.replayer import MOVE_WORK, Replayer
from ...storage.reading.trace import Trace

MOST_MOMENTS, FEWEST_MOMENTS = 2_000, 40
MOMENT_WORK, UNHAPPY_WORK = 1_500_000, 4_000_000
"""For one attempt, in the unit of `playhead.MACHINE_WORK`."""


class Moment(NamedTuple):
    position: int
    day: int
    cost: float
    charged: float
    least: tuple[float, float]
    """Bounds on the optimum."""
    unhappy: int | None
    """None where counting them was skipped."""
    misplaced: int | None
    """How many users would have to move for the loads to be the plan's."""

    @property
    def optimum(self) -> float:
        """Or its lower bound."""
        return self.least[0]


class Timeline:
    def __init__(self, trace: Trace, attempt: int) -> None:
        self.trace, self.attempt = trace, attempt
        self.events = trace.attempts[attempt].events
        self.plan = _affordable_plan(trace)
        self._planned: dict[int, list[int]] = {}
        loads = trace.game.loads(trace.attempts[attempt].start)
        self.highest_load = max(loads)
        for event in self.events:
            size = trace.game.users[event.user].size
            if event.source is not None:
                loads[event.source] -= size
            if event.target is not None:
                loads[event.target] += size
                self.highest_load = max(self.highest_load, loads[event.target])

    def planned_loads(self, users: int) -> list[int] | None:
        if self.plan and users not in self._planned:
            self._planned[users] = self.plan.loads(users)
        return self._planned.get(users)

    def play(self, most: int = MOST_MOMENTS) -> Iterator[tuple[Replayer, Moment]]:
        head = self.trace.replayer(self.attempt)
        positions = self._positions(most)
        # Between two counts the market either follows every move, or is set up anew.
        work, following = 1 + head.unhappy_work(), MOVE_WORK * len(self.events)
        counts = max(
            (UNHAPPY_WORK - following) // work, UNHAPPY_WORK // (work + head.seating_work())
        )
        counted = set(spread(len(positions) - 1, counts) if counts > 1 else ())
        for index, position in enumerate(positions):
            head.seek(position)
            loads = head.seating.loads
            planned = self.planned_loads(sum(loads))
            excess = (a - b for a, b in zip(loads, planned or loads, strict=True) if a > b)
            cost, charged = map(float, head.seating.totals())
            unhappy = len(head.seating.unhappy()) if index in counted else None
            amounts = cost, charged, self.trace.optimum_on(head.day)
            misplaced = None if planned is None else sum(excess)
            yield head, Moment(position, head.day, *amounts, unhappy, misplaced)

    def _positions(self, most: int) -> list[int]:
        game, last = self.trace.game, len(self.events)
        work = len(game.fleet) + 8 * self.highest_load
        if self.trace.rotation:
            work += len(game.users)
        most = max(FEWEST_MOMENTS, min(most, MOMENT_WORK // work))
        if last < most:
            return list(range(last + 1))
        # The last moves stay unbroken: they show the cycle, or how the equilibrium came about.
        ending = most // 4
        return [*spread(last - ending, most - ending), *range(last - ending + 1, last + 1)]


def spread(last: int, count: int) -> list[int]:
    """Up to `count` evenly spaced whole numbers from 0 to `last`, both among them."""
    count = min(count, last + 1)
    return [math.ceil(i * last / max(1, count - 1)) for i in range(count)]


def _affordable_plan(trace: Trace) -> Plan | None:
    """The baselines run without a plan, so theirs may be out of reach. It is for alike users."""
    if not trace.game.alike:
        return None
    try:
        return trace.game.mechanism.plan
    except TooLarge:
        return None

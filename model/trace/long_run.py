"""What a run that does not settle costs, in the long run."""

from bisect import bisect_right
from collections.abc import Iterable
from typing import NamedTuple

from ...game.share import price_of
from ...mechanisms import Game
from .events import Attempt
from .replayer import Replayer


class LongRun(NamedTuple):
    """Over the second half of an attempt, by the model's clock."""

    overloaded: float
    """The part of the time in which some machine is over capacity."""
    cost: float | None
    charged: float | None
    """Means over the rest of the time. None if there is no rest."""


def long_run_of(game: Game, attempt: Attempt, rotation: int) -> LongRun:
    head, events = Replayer(game, attempt, rotation), attempt.events
    end = events[-1].time if events else 0.0
    head.seek(bisect_right(events, end / 2, key=lambda event: event.time))
    # A machine's amounts count for the calm time since its last change, so that no sum cancels.
    since, amounts = [0.0] * len(game.fleet), [(0.0, 0.0)] * len(game.fleet)
    overloaded: set[int] = set()
    now, calm, strained, cost, charged = end / 2, 0.0, 0.0, 0.0, 0.0

    def settle_up(machines: Iterable[int]) -> None:
        nonlocal cost, charged
        for machine in sorted(machines):
            if spell := calm - since[machine]:
                cost += amounts[machine][0] * spell
                charged += amounts[machine][1] * spell
            host, since[machine] = head.seating.hosts[machine], calm
            if host.load > host.machine.capacity:
                overloaded.add(machine)
                continue
            overloaded.discard(machine)
            bills = head.seating.bills(machine)
            charge = sum(price_of(share)[0] * len(users) for share, users in bills)
            amounts[machine] = float(host.machine.cost(host.load)), charge

    # With no time on the clock, the last profile stands for the long run.
    for until in [event.time for event in events[head.position :]] or [end + 1]:
        settle_up(head.touched)
        head.touched.clear()
        if overloaded:
            strained += until - now
        else:
            calm += until - now
        now = until
        head.seek(min(head.position + 1, len(events)))
    settle_up(range(len(game.fleet)))
    means = (cost / calm, charged / calm) if calm else (None, None)
    return LongRun(strained / (strained + calm), *means)

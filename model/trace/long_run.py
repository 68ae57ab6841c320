"""What a run that does not settle costs, in the long run."""

import statistics
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from operator import attrgetter
from typing import NamedTuple

from ...mechanisms import Game
from .events import Attempt
from .replayer import Replayer


class LongRun(NamedTuple):
    """Over the second half of each day that did not settle, by the model's clock."""

    overloaded: float
    """The part of the time in which some machine is over capacity."""
    cost: float | None
    charged: float | None
    """Means over the rest of the time. None if there is no rest."""


def long_run_of(game: Game, attempt: Attempt, rotation: int, days: Iterable[int]) -> LongRun | None:
    head = Replayer(game, attempt, rotation)
    return mean_long_run([_second_half(head, day) for day in days])


def _second_half(head: Replayer, day: int) -> LongRun:
    events, machines = head.events, len(head.seating.hosts)
    first, stop = (bisect_left(events, each, key=attrgetter("day")) for each in (day, day + 1))
    dawn, end = (events[count - 1].time if count else 0.0 for count in (first, stop))
    now = (dawn + end) / 2
    head.seek(bisect_right(events, now, first, stop, key=attrgetter("time")))
    head.begin_day(day)
    head.touched.update(range(machines))
    # A machine's amounts count for the calm time since its last change, so that no sum cancels.
    since, amounts = [0.0] * machines, [(0.0, 0.0)] * machines
    overloaded: set[int] = set()
    calm = strained = cost = charged = 0.0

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
            charge = sum(float(share) * len(users) for share, users in bills)
            amounts[machine] = float(host.machine.cost(host.load)), charge

    # With no time on the clock, the last profile stands for the long run.
    for until in [event.time for event in events[head.position : stop]] or [end + 1]:
        settle_up(head.touched)
        head.touched.clear()
        if overloaded:
            strained += until - now
        else:
            calm += until - now
        now = until
        head.seek(min(head.position + 1, stop))
    settle_up(range(machines))
    means = (cost / calm, charged / calm) if calm else (None, None)
    return LongRun(strained / (strained + calm), *means)


def mean_long_run(runs: Sequence[LongRun]) -> LongRun | None:
    """Each run's amounts weigh as much as its time without an overload."""
    if not runs:
        return None
    overloaded = statistics.fmean(run.overloaded for run in runs)
    calm = [run for run in runs if run.cost is not None and run.overloaded < 1]
    if not calm:
        return LongRun(overloaded, None, None)
    weights = [1 - run.overloaded for run in calm]
    cost, charged = (
        statistics.fmean([getattr(run, key) for run in calm], weights)
        for key in ("cost", "charged")
    )
    return LongRun(overloaded, cost, charged)

"""One day's events, until something needs Python."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...game.compiled import compiled, inlined
from ...game.integers import Integers
from ..schedulers.poisson import FEW_PAYERS
from ..seating.base import AWAY
from .floor import Floor, draw_response, move, price_paid, rebates, reprice
from .tables import Prices
from .waking import (
    AT_ONCE,
    NOBODY,
    TIMED,
    Clocks,
    Dice,
    anyone_awake,
    first_awake,
    set_clocks,
    throw,
)

SETTLED, EXHAUSTED, STALLED, UNPRICED, PAUSED = range(5)
STALE, COMMUTED, MOVES, SEARCH_AFTER, LIMIT, LOGGED, ALL_WAKE, COUNTS = range(8)
DICE_FOR_A_USER, DICE_FOR_A_MOVE = 3, 5
"""A move takes no more than these."""


class Progress(NamedTuple):
    counts: Integers
    """Of the machines that are `STALE`, the users who have `COMMUTED`, the day's `MOVES`, and
    so on. `ALL_WAKE` is 1 once `random` no longer runs only the payers' clocks."""
    stale: Integers
    commuters: Integers
    paid: Integers
    """By each who is present, when the loop last stopped."""
    log: Integers
    """Each event's user, source and target."""
    times: NDArray[np.float64]
    """The clock before the first event of `log`, and at each."""


@compiled
def advance(floor: Floor, prices: Prices, clocks: Clocks, dice: Dice, day: Progress) -> int:
    """Why it stopped. It is `PAUSED` when the dice or the log run out, which is soon."""
    reason = _play(floor, prices, clocks, dice, day)
    if reason != UNPRICED and day.counts[COMMUTED] == len(day.commuters):
        for place in range(len(clocks.present)):
            day.paid[place] = price_paid(floor, clocks.present[place])
    return reason


@inlined
def _play(floor: Floor, prices: Prices, clocks: Clocks, dice: Dice, day: Progress) -> int:
    counts = day.counts
    last_die = len(dice.throws) - DICE_FOR_A_USER * len(clocks.present) - DICE_FOR_A_MOVE
    while True:
        commuting = counts[COMMUTED] < len(day.commuters)
        while counts[STALE]:
            machine = int(day.stale[counts[STALE] - 1])
            if not reprice(floor, prices, machine):
                return UNPRICED
            if not (commuting or counts[ALL_WAKE]):
                set_clocks(clocks, floor, prices, machine)
                counts[ALL_WAKE] = not clocks.urgent and rebates(floor, prices, machine)
            counts[STALE] -= 1
        if counts[MOVES] >= counts[SEARCH_AFTER]:
            return STALLED
        if dice.used[0] > last_die or counts[LOGGED] == len(day.log):
            return PAUSED
        if commuting:
            user, delay = int(day.commuters[counts[COMMUTED]]), 0.0
        else:
            user, delay = _next_mover(floor, prices, clocks, dice, counts)
            if user == NOBODY:
                return SETTLED
        source = floor.where[user]
        target = AWAY if commuting and source != AWAY else draw_response(floor, user, throw(dice))
        if not commuting and counts[MOVES] >= counts[LIMIT]:
            return EXHAUSTED
        move(floor, user, target)
        event = counts[LOGGED]
        day.log[event, 0], day.log[event, 1], day.log[event, 2] = user, source, target
        day.times[event + 1] = day.times[event] + delay
        counts[LOGGED] += 1
        counts[COMMUTED if commuting else MOVES] += 1
        for machine in (source, target):
            day.stale[counts[STALE]] = machine
            counts[STALE] += machine != AWAY
        if commuting and counts[COMMUTED] == len(day.commuters):
            counts[STALE] = len(floor.offers)
            for machine in range(counts[STALE]):
                day.stale[machine] = machine


@inlined
def _next_mover(
    floor: Floor, prices: Prices, clocks: Clocks, dice: Dice, counts: Integers
) -> tuple[int, float]:
    """As `Urgent.choose` and `PoissonClocks.choose`."""
    if not clocks.urgent and clocks.counts[TIMED, -1] * FEW_PAYERS > len(clocks.present):
        counts[ALL_WAKE] = 1
    for kind in range(AT_ONCE, TIMED + 1):
        if clocks.counts[kind, -1] and not counts[ALL_WAKE]:
            user, delay = first_awake(clocks, floor, prices, dice, kind)
            if user != NOBODY:
                return user, delay if kind == TIMED else 0.0
    if not (clocks.urgent or counts[ALL_WAKE]):
        return NOBODY, 0.0
    return anyone_awake(clocks, floor, prices, dice, counts[ALL_WAKE] * len(clocks.present))

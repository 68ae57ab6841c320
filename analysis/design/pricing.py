"""The prices along one order, in linear time."""

import numpy as np

from ...game.compiled import compiled
from .problem import Floats, Order


@compiled
def prices_under(order: Order, costs: Floats, ceilings: Floats) -> Floats:
    """Cover each machine's cost as late as the rising `ceilings` on the prices allow.

    No list that keeps under them charges less at any load.
    """
    owed, needed = np.zeros(order.max() + 1), np.empty(len(order))
    for job in range(len(order) - 1, -1, -1):
        needed[job] = max(costs[job], owed[order[job]])
        owed[order[job]] = needed[job] - ceilings[job]
    takings, prices, level = np.zeros(len(owed)), np.empty(len(order)), 0.0
    for job, machine in enumerate(order):
        least = level if job and machine != order[job - 1] else 0.0
        prices[job] = max(least, needed[job] - takings[machine])
        takings[machine] += prices[job]
        level = max(level, prices[job])
    return prices


@compiled
def least_prices(order: Order, costs: Floats) -> Floats:
    """No covering list for this order charges less at any load. These need not give the order.

    The level is at least the mean cost of a job on any machine so far.
    """
    takings, loads = np.zeros(order.max() + 1), np.zeros(order.max() + 1)
    prices, level = np.empty(len(order)), 0.0
    for job, machine in enumerate(order):
        least = level if job and machine != order[job - 1] else 0.0
        prices[job] = max(least, costs[job] - takings[machine])
        takings[machine] += prices[job]
        loads[machine] += 1
        level = max(level, costs[job] / loads[machine])
    return prices

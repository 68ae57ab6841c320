"""A positional mechanism's shares as integers of the same order, for NumPy to compare."""

import math
from typing import NamedTuple

from ...game import Machine, Share
from ...game.integers import dtype_for
from ...game.share import TINY_MARK
from ...mechanisms.baseline import Baseline
from ...mechanisms.equal import EqualShare
from ...mechanisms.positional import Positional


class Tariff(NamedTuple):
    """The first `seats` users of a role pay `front`, the others `back`."""

    front: int
    seats: int
    back: int


class Tariffs:
    def __init__(self, mechanism: Positional) -> None:
        self._mechanism = mechanism
        self._flat = isinstance(mechanism, EqualShare)
        self._resolution = mechanism.resolution
        self._zero_costs = 1 + sum(cost.costs[0] == 0 for cost in mechanism.planning_fleet.costs)
        dearest = [cost.costs[-1] for cost in mechanism.fleet.costs]
        highest = max(dearest) if isinstance(mechanism, Baseline) else sum(dearest)
        self.infinity = self.key(Share(math.ceil(highest) + 1))
        self.dtype = dtype_for(self.infinity)
        self._known: dict[tuple[int, int, int, bool], Tariff] = {}

    def key(self, share: Share) -> int:
        """0 for 0, and in the exact order of the shares."""
        if not share.numerator:
            return share.tiny
        if not share.denominator:
            return self.infinity
        units = share.numerator * self._resolution // share.denominator
        return 2 * TINY_MARK + units * self._zero_costs + share.zero_costs

    def get(self, machine: Machine, load: int, enforcers: int, enforcer: bool) -> Tariff:
        """The prices for one role when the machine has this load and this many enforcers."""
        state = (machine.index, load, enforcers, enforcer)
        tariff = self._known.get(state)
        if tariff is None:
            tariff = self._known[state] = self._ask(machine, load, enforcers, enforcer)
        return tariff

    def _ask(self, machine: Machine, load: int, enforcers: int, enforcer: bool) -> Tariff:
        seats = enforcers if enforcer else load - enforcers
        if not seats:
            return Tariff(0, 0, 0)
        price = self._mechanism.seat_share
        front = self.key(price(machine, load, enforcers, enforcer, 0))
        for position in range(1, 1 if self._flat else min(3, seats)):
            back = self.key(price(machine, load, enforcers, enforcer, position))
            if back != front:
                return Tariff(front, position, back)
        return Tariff(front, 0, front)

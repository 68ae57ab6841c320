"""Equilibria of `incremental`: each user in priority order takes a cheapest next seat.

Cut each machine's marginal costs into *blocks*: a block begins where the marginal cost is at least
all before it. Users finish a block that they begin, and begin blocks by rising first cost. Only
blocks that tie at the last such level leave a choice, and at most one of them stays unfinished.
"""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import partial
from heapq import merge
from itertools import groupby
from typing import NamedTuple

from ....game import Fleet
from ....game.costs import CostFunction
from ....game.integers import whole
from ...budget import Budget
from ..shape import Seats, Shapes
from .knapsack import Extremes, Menu, extreme_shapes, knapsack_seconds


class _Block(NamedTuple):
    level: Fraction
    machine: int
    start: int
    end: int


def _blocks(cost: CostFunction, most: int) -> list[tuple[Fraction, int, int]]:
    heads: list[tuple[Fraction, int]] = []
    start, below = 0, Fraction(0)
    for end, price in zip(cost.ends, cost.costs, strict=True):
        if start > most:
            break
        if not price:
            heads += [(price, load) for load in range(min(end, most + 1))]
        elif not heads or price - below >= heads[-1][0]:
            heads.append((price - below, start))
        start, below = end, price
    ends = [start for _, start in heads[1:]] + [min(cost.capacity, most + 1)]
    return [(level, start, end) for (level, start), end in zip(heads, ends, strict=True)]


class Greedy:
    """For every number of users in `users`."""

    def __init__(self, fleet: Fleet, users: range, budget: Budget) -> None:
        self._fleet, self._users, self._budget = fleet, users, budget
        self._known: dict[Fraction, Extremes[int]] = {}
        budget.require(1e-6 * sum(cost.segment(users[-1]) for cost in fleet.kinds))
        of_kind = {cost: _blocks(cost, users[-1]) for cost in fleet.kinds}
        self._levels = self._reachable(of_kind)

    def _reachable(self, of_kind: dict[CostFunction, list]) -> list[list[_Block]]:
        """The blocks by level, up to the first level that seats everyone."""
        streams = (self._stream(machine.index, of_kind[machine.cost]) for machine in self._fleet)
        levels, seats = [], 0
        for _, tied in groupby(merge(*streams), key=lambda block: block.level):
            levels.append([])
            for block in tied:
                self._budget.tick()
                levels[-1].append(block)
                seats += block.end - block.start
            if seats >= self._users[-1]:
                break
        return levels

    @staticmethod
    def _stream(machine: int, blocks: list[tuple[Fraction, int, int]]) -> Iterator[_Block]:
        return (_Block(level, machine, start, end) for level, start, end in blocks)

    def shapes(self, users: int) -> Shapes:
        finished: list[_Block] = []
        seats = 0
        for tied in self._levels:
            seats += sum(block.end - block.start for block in tied)
            if seats >= users:
                break
            finished += tied
        else:
            raise ValueError(f"{users} users do not fit")
        level = tied[0].level
        if level not in self._known:
            self._known[level] = Extremes(self._cases(finished, tied), self._users, self._budget)
        seat = partial(self._seats, finished + tied)
        return extreme_shapes(self._known[level], users, self._fleet.denominator, seat)

    def _cases(
        self, finished: list[_Block], tied: list[_Block]
    ) -> Iterator[tuple[int, list[Menu]]]:
        """One knapsack for each kind of machine that may hold the unfinished block."""
        stops = [[0] for _ in self._fleet]
        for block in finished:
            stops[block.machine] = [block.end]
        for block in tied:
            stops[block.machine].append(block.end)
        candidates = {self._fleet.costs[block.machine]: block.machine for block in tied}
        span = min(self._users[-1], sum(block.end - block.start for block in tied))
        self._budget.require(knapsack_seconds(2 * len(tied) * len(candidates) + span, span))
        whole_blocks = list(map(self._menu, self._fleet.costs, stops))
        for cost, machine in candidates.items():
            menus = list(whole_blocks)
            menus[machine] = self._menu(cost, range(stops[machine][0], stops[machine][-1] + 1))
            yield machine, menus

    def _menu(self, cost: CostFunction, loads: Iterable[int]) -> Menu:
        unit = self._fleet.denominator
        return [(load, whole(Fraction(cost(load).amount), unit)) for load in loads]

    @staticmethod
    def _seats(blocks: list[_Block], last: int, loads: list[int]) -> Seats:
        unfinished_last = sorted(blocks, key=lambda block: (block.level, block.machine == last))
        return Seats(
            [
                block.machine
                for block in unfinished_last
                for _ in range(block.start, min(block.end, loads[block.machine]))
            ]
        )

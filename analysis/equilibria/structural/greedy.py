"""Equilibria where a price depends on the position alone: by priority, each takes a cheapest seat.

Cut each machine's prices into *blocks*: a block begins at a price that is at least all before it.
Users finish a block that they begin, and begin blocks by rising first price. Only blocks that tie
at the last such level leave a choice, and at most one of them stays unfinished.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cache, partial
from heapq import merge
from itertools import accumulate, groupby
from typing import NamedTuple

from ....game import Machine
from ....game.costs import CostFunction
from ....game.integers import whole
from ....game.share import Amount
from ....mechanisms.seat_rule import Seat, SeatRule
from ...budget import Budget
from ..goals import Goal
from ..shape import Seats, Shapes
from .knapsack import Extremes, Menu, extreme_shapes, knapsack_seconds

SECONDS_PER_SEAT = 8e-6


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


def _takings(rule: SeatRule, machine: Machine, most: int) -> CostFunction:
    """What the machine's first users pay together, as far as one past `most` of them."""
    if rule.budget_balanced:
        return machine.cost
    load = min(machine.capacity, most + 1)
    prices = (rule.share(Seat(machine, load, False, position, 0)) for position in range(load))
    return CostFunction.from_values(accumulate(Fraction(price.amount) for price in prices))


class Greedy:
    """For every number of users in `users`. No price may be negative."""

    def __init__(self, rule: SeatRule, users: range, budget: Budget, most: int) -> None:
        self._fleet, self._users, self._budget = rule.fleet, users, budget
        distinct = {}
        if rule.budget_balanced:
            budget.require(1e-6 * sum(cost.segment(most) for cost in rule.fleet.kinds))
        else:
            budget.require(SECONDS_PER_SEAT * sum(min(m.capacity, most) for m in rule.fleet))
        self._takings: list[CostFunction] = []
        for machine in rule.fleet:
            budget.tick()
            own = _takings(rule, machine, most)
            self._takings.append(distinct.setdefault(own, own))
        self._kinds = list(zip(self._takings, rule.fleet.costs, strict=True))
        self.limits: dict[Goal, Amount] = {} if rule.budget_balanced else self._limits()
        self._unit = math.lcm(rule.fleet.denominator, *(own.denominator for own in distinct))
        self._known: dict[tuple[Fraction, Goal], Extremes[int]] = {}
        self._price = cache(self._whole)
        self._levels = self._reachable({own: _blocks(own, users[-1]) for own in distinct})

    def _limits(self) -> dict[Goal, Amount]:
        """From each machine's most extreme load, as no equilibrium has an overload."""
        limits: dict[Goal, Amount] = dict.fromkeys(Goal, Fraction(0))
        for (takings, cost), copies in Counter(self._kinds).items():
            self._budget.tick()
            top = takings.capacity
            limits[Goal.WORST] += copies * takings(top).amount
            limits[Goal.COSTLIEST] += copies * cost(top).amount
            limits[Goal.SHORTEST] += (
                copies * max(cost(n) - takings(n) for n in range(top + 1)).amount
            )
        return limits

    def _reachable(self, of_kind: dict[CostFunction, list]) -> list[list[_Block]]:
        """The blocks by level, up to the first level that seats everyone."""
        streams = (self._stream(j, of_kind[takings]) for j, takings in enumerate(self._takings))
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

    def shapes(self, users: int, goal: Goal) -> Shapes:
        finished: list[_Block] = []
        seats = 0
        for tied in self._levels:
            seats += sum(block.end - block.start for block in tied)
            if seats >= users:
                break
            finished += tied
        else:
            raise ValueError(f"{users} users do not fit")
        key = tied[0].level, Goal.WORST if goal is Goal.BEST else goal
        if key not in self._known:
            cases = self._cases(finished, tied, goal)
            self._known[key] = Extremes(cases, self._users, self._budget)
        seat = partial(self._seats, finished + tied)
        return extreme_shapes(self._known[key], users, self._unit, seat)

    def _cases(
        self, finished: list[_Block], tied: list[_Block], goal: Goal
    ) -> Iterator[tuple[int, list[Menu]]]:
        """One knapsack for each kind of machine that may hold the unfinished block."""
        stops = [[0] for _ in self._fleet]
        for block in finished:
            stops[block.machine] = [block.end]
        for block in tied:
            stops[block.machine].append(block.end)
        candidates = {self._kinds[block.machine]: block.machine for block in tied}
        span = min(self._users[-1], sum(block.end - block.start for block in tied))
        self._budget.require(knapsack_seconds(2 * len(tied) * len(candidates) + span, span))
        whole_blocks = list(map(partial(self._menu, goal), self._kinds, stops))
        for kind, machine in candidates.items():
            menus, own = list(whole_blocks), stops[machine]
            menus[machine] = self._menu(goal, kind, range(own[0], own[-1] + 1))
            yield machine, menus

    def _menu(
        self, goal: Goal, kind: tuple[CostFunction, CostFunction], loads: Iterable[int]
    ) -> Menu:
        return [(load, self._price(goal, *kind, load)) for load in loads]

    def _whole(self, goal: Goal, takings: CostFunction, cost: CostFunction, load: int) -> int:
        value = goal.of(takings(load).amount, cost(load).amount)
        return whole(Fraction(value), self._unit)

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

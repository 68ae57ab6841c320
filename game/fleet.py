"""Users, machines and the fleet that they form."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import repeat
from typing import TypeAlias

from .costs import CostFunction
from .optimum import Optimizer
from .packing.packer import Packer
from .share import Amount, Share, total

Profile: TypeAlias = Sequence[int | None]
"""Each user's machine by index, or None for a user who is absent."""


@dataclass(frozen=True)
class Machine:
    """A machine: its place in the fleet from 0, its name and its cost at each load."""

    index: int
    name: str
    cost: CostFunction

    @cached_property
    def capacity(self) -> int:
        return self.cost.capacity


class Fleet:
    """All machines of a game, in their fixed order."""

    def __init__(self, costs: Iterable[CostFunction], names: Iterable[str] | None = None) -> None:
        # Equal cost functions become one object, so that work on one serves all.
        distinct: dict[CostFunction, CostFunction] = {}
        self.costs = tuple(distinct.setdefault(cost, cost) for cost in costs)
        self.kinds = tuple(distinct)
        if names is None:
            names = (f"m{index + 1}" for index in range(len(self.costs)))
        self.names = tuple(names)
        self.machines = tuple(
            Machine(index, name, cost)
            for index, (name, cost) in enumerate(zip(self.names, self.costs, strict=True))
        )
        self.capacity = sum(cost.capacity for cost in self.costs)

    def __len__(self) -> int:
        return len(self.machines)

    def __iter__(self) -> Iterator[Machine]:
        return iter(self.machines)

    def __getitem__(self, index: int) -> Machine:
        return self.machines[index]

    @cached_property
    def denominator(self) -> int:
        """The least number that makes every cost of every machine whole."""
        return math.lcm(*(cost.denominator for cost in self.kinds))

    def loads(self, profile: Profile, sizes: Iterable[int] | None = None) -> list[int]:
        """By default every job has size 1. `Game.loads` knows its users' sizes."""
        loads = [0] * len(self)
        for machine, size in zip(profile, sizes or repeat(1), strict=False):
            if machine is not None:
                loads[machine] += size
        return loads

    def cost(self, loads: Iterable[int]) -> Amount:
        """The social cost C of these loads."""
        costs: Iterable[Share] = (cost(load) for cost, load in zip(self.costs, loads, strict=True))
        return total(costs)

    def optimum(self, jobs: int) -> Fraction:
        """The least social cost of this many jobs of size 1, C(OPT(n))."""
        return self.optimizer.cost(jobs)

    @cached_property
    def optimizer(self) -> Optimizer:
        return Optimizer(self.costs, self.denominator)

    @cached_property
    def packer(self) -> Packer:
        return Packer(self.costs, self.denominator, self.optimizer)

    @cached_property
    def rounded_up(self) -> Fleet:
        """The fleet with 4-step costs: this very fleet if it has them already."""
        if all(cost.is_four_step for cost in self.kinds):
            return self
        return self._with_costs(CostFunction.rounded_up)

    def _with_costs(self, change: Callable[[CostFunction], CostFunction]) -> Fleet:
        changed = {cost: change(cost) for cost in self.kinds}
        return Fleet((changed[cost] for cost in self.costs), self.names)

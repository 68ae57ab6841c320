"""Cost functions as exact step functions."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

from .share import INFINITY, ZERO, Amount, Share, ratio

STEP = 4
"""The shortest segment that the enforcer mechanisms allow."""


@dataclass(frozen=True)
class CostFunction:
    """A machine's cost c(ℓ): 0 when empty, constant within a segment, ∞ past capacity.

    Segment k ends at load `ends[k]` and costs `costs[k]`. Both rise strictly.

    >>> CostFunction.from_steps([(4, 1), (2, 1), (5, 3)]).steps
    [(6, Fraction(1, 1)), (5, Fraction(3, 1))]
    """

    ends: tuple[int, ...]
    costs: tuple[Fraction, ...]

    @staticmethod
    def from_steps(steps: Iterable[tuple[int, Fraction | int]]) -> CostFunction:
        """From (length, cost) pairs. Neighbours of equal cost merge."""
        ends: list[int] = []
        costs: list[Fraction] = []
        load = 0
        for length, cost in steps:
            if length < 1 or cost < (costs[-1] if costs else 0):
                raise ValueError("segments need a length of at least 1 and costs that never fall")
            load += length
            if costs and cost == costs[-1]:
                ends[-1] = load
            else:
                ends.append(load)
                costs.append(cost if isinstance(cost, Fraction) else Fraction(cost))
        if not ends:
            raise ValueError("a cost function needs at least one segment")
        return CostFunction(tuple(ends), tuple(costs))

    @staticmethod
    def from_values(values: Iterable[Fraction | int]) -> CostFunction:
        """From the costs at load 1, 2, ..."""
        return CostFunction.from_steps((1, value) for value in values)

    @staticmethod
    def from_curve(
        points: Sequence[Fraction], capacity: int, at: Sequence[Fraction] | None = None
    ) -> CostFunction:
        """From costs joined by straight lines, `at` rising parts of `capacity` from 0 to 1.

        By default they are evenly spaced.
        """
        parts = at or [Fraction(step, len(points) - 1) for step in range(len(points))]
        values: list[Fraction] = []
        for (left, low), (right, high) in pairwise(zip(parts, points, strict=True)):
            slope = (high - low) / ((right - left) * capacity)
            base = low - slope * left * capacity
            loads = range(len(values) + 1, math.floor(right * capacity) + 1)
            values += (base + slope * load for load in loads)
        return CostFunction.from_values(values)

    @property
    def capacity(self) -> int:
        return self.ends[-1]

    @property
    def steps(self) -> list[tuple[int, Fraction]]:
        """The segments as (length, cost)."""
        lengths = (end - start for start, end in pairwise((0, *self.ends)))
        return list(zip(lengths, self.costs, strict=True))

    @cached_property
    def denominator(self) -> int:
        """The least number that makes every cost whole."""
        return math.lcm(*{cost.denominator for cost in self.costs})

    @cached_property
    def is_four_step(self) -> bool:
        return all(end - start >= STEP for start, end in pairwise((0, *self.ends)))

    def segment(self, load: int) -> int:
        """The last segment in use (ϰ), from 0. Past capacity it is the number of segments."""
        return bisect_left(self.ends, load)

    def __call__(self, load: int) -> Share:
        return self._shares[bisect_left(self.ends, load)] if load > 0 else ZERO

    def rounded_up(self) -> CostFunction:
        """The 4-step function that the enforcer mechanisms plan and charge on.

        Each block of four loads costs what its last load costs. A shorter last block joins the
        one before.
        """
        if self.is_four_step:
            return self
        # Of the blocks that end in one segment only the last matters: the others merge with it.
        last_full_block = max(0, self.capacity // STEP - 1) * STEP
        block_ends = {min(end - end % STEP, last_full_block) for end in self.ends}
        ends = sorted({0, *block_ends, self.capacity})
        return CostFunction.from_steps(
            (end - start, self.costs[self.segment(end)]) for start, end in pairwise(ends)
        )

    def factor_above(self, lower: CostFunction) -> Amount:
        """The most that this function exceeds `lower` by, as a factor, over all loads."""
        # Within one of these segments `lower` is least at its first load.
        return max(
            ratio(cost, lower.costs[lower.segment(start + 1)])
            for start, cost in zip((0, *self.ends), self.costs, strict=False)
        )

    @cached_property
    def _shares(self) -> list[Share]:
        return [*map(Share, self.costs), INFINITY]

    @cached_property
    def _hash(self) -> int:
        return hash((self.ends, self.costs))

    def __hash__(self) -> int:
        return self._hash

"""An exact mean over days."""

import math
from collections import defaultdict
from fractions import Fraction

from ...game.share import Amount


class Mean:
    """A weighted sum that adds up the huge whole weights of equal values first."""

    def __init__(self, total: int) -> None:
        self._total = total
        self._weights: dict[Amount, int] = defaultdict(int)

    def add(self, value: Amount, weight: int) -> None:
        self._weights[value] += weight

    def value(self) -> Amount:
        if math.inf in self._weights:
            return math.inf
        by_denominator: dict[int, int] = defaultdict(int)
        for value, weight in self._weights.items():
            above, below = value.as_integer_ratio()
            by_denominator[below] += above * weight
        common = math.lcm(*by_denominator)
        whole = sum(above * (common // below) for below, above in by_denominator.items())
        return Fraction(whole, common * self._total)

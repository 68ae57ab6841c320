"""Exact integers in NumPy arrays."""

from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Integers: TypeAlias = NDArray[Any]


def dtype_for(largest: int) -> type:
    """Machine integers where sums of a few such values fit, else Python's unbounded ones."""
    return np.int64 if abs(largest) < 1 << 60 else object


def whole(amount: Fraction, denominator: int) -> int:
    """An amount in units of 1/denominator."""
    return amount.numerator * (denominator // amount.denominator)

"""Exact amounts of money, with the paper's ε and ∞ kept symbolic."""

from __future__ import annotations

import math
import re
import sys
from collections.abc import Iterable, Sequence
from fractions import Fraction
from numbers import Rational, Real
from typing import SupportsFloat, TypeAlias

Amount: TypeAlias = Fraction | float
"""An exact rational, or `math.inf`: the only float that an amount ever is."""

# Infinitesimals are ordered by one integer: each ε lies below this mark, zero costs above it.
TINY_MARK = 1 << 40


class Share:
    """What one user pays: a rational, an ε or ∞. Shares compare exactly.

    Arithmetic works on the real amounts and drops ε, as totals do. `scaled` keeps it.

    >>> Share(1) / 3 + Share(0.1)
    Share(13/30)
    >>> round(Share(2) / 3, 2), f"{Share(2) / 3:.1%}"
    (Share(67/100), '66.7%')
    >>> ZERO < Share.epsilon(2) < Share.epsilon(1) < Share(1e-30) < INFINITY
    True
    """

    # Bare integers compare several times faster than Fraction. Infinity is 1/0.
    __slots__ = ("denominator", "numerator", "tiny")
    numerator: int
    denominator: int
    tiny: int | Fraction

    def __init__(self, amount: Share | Fraction | float = 0) -> None:
        self.numerator, self.denominator = _terms(amount)
        self.tiny = amount.tiny if isinstance(amount, Share) else 0

    @staticmethod
    def epsilon(order: int) -> Share:
        """The ε of the segment with this place in φ: a later segment has a smaller one."""
        return _build(0, 1, TINY_MARK - order)

    @staticmethod
    def with_zero_costs(amount: Fraction, count: int) -> Share:
        """A sum of costs of which `count` are zero, each an infinitesimal above every ε."""
        return _build(amount.numerator, amount.denominator, TINY_MARK + count if count else 0)

    @property
    def amount(self) -> Amount:
        """The real part: ε is 0 and ∞ is `math.inf`."""
        return Fraction(self.numerator, self.denominator) if self.denominator else math.inf

    @property
    def zero_costs(self) -> int | Fraction:
        """How many zero costs it sums, each an infinitesimal δ."""
        return max(0, self.tiny - TINY_MARK)

    @property
    def symbol(self) -> str:
        """The infinitesimal part as text: `ε3`, `2δ` for two zero costs, or nothing."""
        if self.zero_costs:
            return f"{self.zero_costs}δ"
        if not self.tiny:
            return ""
        order, multiple = self._epsilon
        return f"{'' if multiple == 1 else multiple}ε{order}"

    @property
    def _epsilon(self) -> tuple[int, Fraction]:
        """Its order, and what it was scaled by. A multiple shifts `tiny` by less than a half."""
        shift = 2 * Fraction(self.tiny - round(self.tiny))
        return TINY_MARK - round(self.tiny), (1 + shift) / (1 - shift)

    def scaled(self, factor: Share | Fraction | float) -> Share:
        """This share times a factor, its ε included. No multiple of an ε reaches an earlier one.

        >>> epsilon = Share.epsilon(2)
        >>> epsilon * 10, epsilon.scaled(10), epsilon < epsilon.scaled(10) < Share.epsilon(1)
        (Share(0), Share(10ε2), True)
        """
        real, times = self * factor, Share(factor).amount
        if not self.tiny or not times:
            return real
        if not isinstance(times, Fraction) or times < 0:
            raise ArithmeticError("an ε can only be scaled by a finite number that is not negative")
        if self.zero_costs:
            tiny = TINY_MARK + self.zero_costs * times
        else:
            order, multiple = self._epsilon
            tiny = TINY_MARK - order + (multiple * times - 1) / (multiple * times + 1) / 2
        return _build(real.numerator, real.denominator, tiny)

    def __add__(self, other: Share | Fraction | float) -> Share:
        top, bottom = _terms(other)
        if not (bottom and self.denominator):
            return INFINITY
        return _reduced(self.numerator * bottom + top * self.denominator, self.denominator * bottom)

    def __sub__(self, other: Share | Fraction | float) -> Share:
        top, bottom = _terms(other)
        if not self.denominator:
            return INFINITY  # past capacity every further job costs ∞ too
        if not bottom:
            raise ArithmeticError("cannot subtract ∞ from a finite share")
        return _reduced(self.numerator * bottom - top * self.denominator, self.denominator * bottom)

    def __rsub__(self, other: Fraction | float) -> Share:
        return Share(other) - self

    def __mul__(self, other: Share | Fraction | float) -> Share:
        top, bottom = _terms(other)
        if bottom and self.denominator:
            return _reduced(self.numerator * top, self.denominator * bottom)
        if self.numerator * top < 0:
            raise ArithmeticError("cannot multiply ∞ by a negative number")
        return INFINITY if self.numerator and top else ZERO

    def __truediv__(self, other: Share | Fraction | float) -> Share:
        top, bottom = _terms(other)
        if not top:
            raise ZeroDivisionError("a share was divided by zero")
        if self.denominator:
            return _reduced(self.numerator * bottom, self.denominator * top)
        if top < 0 or not bottom:
            raise ArithmeticError("∞ can only be divided by a positive, finite number")
        return INFINITY

    def __neg__(self) -> Share:
        return self * -1

    def __abs__(self) -> Share:
        return -self if self.numerator < 0 else self

    def __round__(self, digits: int | None = None) -> Share | int:
        """As for a `Fraction`: a whole number, or with `digits` an exact share. ∞ stays."""
        if not self.denominator:
            return self
        return round(self.amount) if digits is None else Share(round(self.amount, digits))

    def __floor__(self) -> Share | int:
        return math.floor(self.amount) if self.denominator else self

    def __ceil__(self) -> Share | int:
        return math.ceil(self.amount) if self.denominator else self

    def __int__(self) -> int:
        return int(self.amount)

    def __format__(self, spec: str) -> str:
        """With a precision or a type as a number, and otherwise exactly."""
        if not re.fullmatch(r"(.?[<>^])?([1-9]\d*)?", spec):
            whole = self.denominator == 1 and spec[-1] in "d,_"
            return format(self.numerator if whole else float(self), spec)
        return format(str(self), f">{spec}" if spec.isdigit() else spec)

    __radd__ = __add__
    __rmul__ = __mul__

    def _minus(self, other: Share | Fraction | float) -> int | Fraction:
        """A number with the sign of self − other."""
        if not isinstance(other, Share):
            other = Share(other)
        gap = self.numerator * other.denominator - other.numerator * self.denominator
        return gap or self.tiny - other.tiny

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Share):
            return (
                self.numerator == other.numerator
                and self.denominator == other.denominator
                and self.tiny == other.tiny
            )
        if isinstance(other, float) and math.isfinite(other) and self.amount == decimal(other):
            return not self.tiny
        return not self.tiny and self.amount == other

    def __lt__(self, other: Share | Fraction | float) -> bool:
        return self._minus(other) < 0

    def __le__(self, other: Share | Fraction | float) -> bool:
        return self._minus(other) <= 0

    def __gt__(self, other: Share | Fraction | float) -> bool:
        return self._minus(other) > 0

    def __ge__(self, other: Share | Fraction | float) -> bool:
        return self._minus(other) >= 0

    def __hash__(self) -> int:
        return hash(self.numerator if self.denominator == 1 else self.amount) + hash(self.tiny)

    def __bool__(self) -> bool:
        return bool(self.numerator or self.tiny)

    def __float__(self) -> float:
        return self.numerator / self.denominator if self.denominator else math.inf

    def __str__(self) -> str:
        if not self.denominator:
            return "∞"
        if not self.tiny:
            return str(self.amount)
        return f"{self.amount}+{self.symbol}" if self.numerator else self.symbol

    def __repr__(self) -> str:
        return f"Share({self})"


def decimal(value: SupportsFloat) -> Fraction:
    """The decimal that a float prints as: 0.1 is 1/10."""
    return Fraction(str(value))


def _terms(value: object) -> tuple[int, int]:
    if isinstance(value, (Share, int, Fraction)):
        return value.numerator, value.denominator
    if isinstance(value, float):
        if value == math.inf:
            return 1, 0
        # A float means the decimal that it prints as, 0.1 being 1/10, unless it looks rounded.
        if math.isfinite(value) and float(f"{value:.12g}") != value:
            raise ValueError(f"the float {value} is not exact: compute with Fraction instead")
        return decimal(value).as_integer_ratio()
    if isinstance(value, Rational):
        return int(value.numerator), int(value.denominator)
    if isinstance(value, Real):  # NumPy's narrow floats
        return _terms(float(str(value)))
    raise TypeError(f"a share must be a number, not {type(value).__name__}")


def _build(numerator: int, denominator: int, tiny: int | Fraction) -> Share:
    share = object.__new__(Share)
    share.numerator, share.denominator, share.tiny = numerator, denominator, tiny
    return share


def _reduced(numerator: int, denominator: int) -> Share:
    common = math.gcd(numerator, denominator)
    if denominator < 0:
        common = -common
    return _build(numerator // common, denominator // common, 0)


ZERO = Share(0)
INFINITY = Share(math.inf)


def total(shares: Iterable[Share]) -> Amount:
    """The sum of the real amounts."""
    by_denominator: dict[int, int] = {}
    for share in shares:
        if share.numerator:
            below = share.denominator
            by_denominator[below] = by_denominator.get(below, 0) + share.numerator
    if 0 in by_denominator:
        return math.inf
    return sum((Fraction(above, below) for below, above in by_denominator.items()), Fraction(0))


def summed(shares: Sequence[Share]) -> Share:
    """What a job pays for these seats. Of their infinitesimals it keeps the largest kind.

    >>> summed([Share(3), Share.epsilon(2), Share.epsilon(1), Share.epsilon(1)])
    Share(3+2ε1)
    """
    real = sum(shares, ZERO)
    if not (real.denominator and (small := [share for share in shares if share.tiny])):
        return real
    if zero_costs := sum(share.zero_costs for share in small):
        return _build(real.numerator, real.denominator, TINY_MARK + zero_costs)
    epsilons = [share._epsilon for share in small]
    first = min(epsilons)[0]
    multiple = sum(times for order, times in epsilons if order == first)
    return _build(real.numerator, real.denominator, Share.epsilon(first).scaled(multiple).tiny)


def ratio(paid: Amount, reference: Amount) -> Amount:
    """`paid / reference`, where paying nothing, or less, for nothing counts as 1."""
    if reference == 0:
        return Fraction(1) if paid <= 0 else math.inf
    return math.inf if paid == math.inf else paid / reference


Price: TypeAlias = tuple[float, Share]
"""A share behind its nearest float. Prices order as their shares do, and mostly by the float."""


def price_of(share: Share) -> Price:
    try:
        return float(share), share
    except OverflowError:
        return sys.float_info.max * (1 if share.numerator > 0 else -1), share


def ranks(shares: Iterable[Share]) -> tuple[list[int], list[Share]]:
    """Each share's place among the distinct ones, and those in rising order."""
    terms = [(share.numerator, share.denominator, share.tiny) for share in shares]
    rising = sorted((_build(*distinct) for distinct in set(terms)), key=price_of)
    place = {(s.numerator, s.denominator, s.tiny): rank for rank, s in enumerate(rising)}
    return [place[term] for term in terms], rising

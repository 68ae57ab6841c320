"""An axis with readable ticks, and a place of its own for ∞."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from ..words.numbers import amount_text

LOG_SPREAD = 30
"""Values further apart than this factor get a logarithmic axis."""


@dataclass(frozen=True)
class Scale:
    label: str
    log: bool
    limits: tuple[float, float]
    ticks: list[float]
    texts: list[str]
    strip: float | None
    """Where the shaded strip for ∞ begins, if any value is infinite. Its tick is the last."""

    def place(self, value: float | None) -> float | None:
        if value is None:
            return None
        return self.ticks[-1] if value == math.inf else float(value)


def scale_for(label: str, values: Iterable[float | None], counts: bool = False) -> Scale:
    """A linear axis includes 0. `counts` keeps it linear, with whole ticks."""
    known = [float(value) for value in values if value is not None]
    finite = [value for value in known if value != math.inf] or [1.0]
    least, most = min(finite), max(finite)
    log = not counts and least > 1e-200 and least * LOG_SPREAD < most < 1e250
    # Positions along the axis: the values themselves, or their logarithms.
    low, high = (math.log10(least), math.log10(most)) if log else (min(0, least), max(0, most))
    high = high if high - low > 1e-200 else low + 1
    span = high - low
    step = _round_step(max(span / 5, Fraction(1) if log or counts else 0))
    low, high = low - 0.04 * span, high + 0.06 * span
    marks = [k * step for k in range(math.ceil(low / step), math.floor(high / step) + 1)]
    if log:
        marks = [Fraction(10) ** int(mark) for mark in marks]
        if span < 3:
            spread = (mark * k for mark in (marks[0] / 10, *marks) for k in (1, 2, 5))
            marks = [mark for mark in spread if low <= math.log10(mark) <= high]

    def value_at(position: float) -> float:
        return 10**position if log else position

    ticks, texts, strip = [*map(float, marks)], [*map(amount_text, marks)], None
    if math.inf in known:
        strip, high = value_at(high + 0.04 * span), high + 0.2 * span
        ticks.append(value_at(high - 0.08 * span))
        texts.append("∞")
    label += " (log scale)" * log
    return Scale(label, log, (value_at(low), value_at(high)), ticks, texts, strip)


def _round_step(least: float | Fraction) -> Fraction:
    """The first of 1, 2, 5, 10, 20, ... times a power of ten that is at least this."""
    power = Fraction(10) ** math.floor(math.log10(least))
    return next(power * k for k in (1, 2, 5, 10, 20) if power * k >= least)

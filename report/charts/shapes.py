"""The two shapes of chart: lines, and a bar for each mechanism."""

import math
from dataclasses import dataclass, field
from typing import TypeAlias

from ...storage.reading.entries import Curve
from ..words.numbers import amount_text
from .scales import Scale

# Okabe and Ito's palette, which colour-blind readers can tell apart. Markers differ too.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#222222")
REFERENCE_STYLE = len(COLOURS) - 1

Values: TypeAlias = list[float | None]


@dataclass(frozen=True)
class Line:
    name: str
    style: int
    dashed: bool
    x: list[float]
    y: Values
    """None breaks the line."""
    texts: list[str]
    infinite: list[float]
    """Where the value is ∞. These are marked in the scale's strip, apart from the line."""
    band: list[tuple[float, float, float]]
    """The intervals, as (x, low, high)."""


@dataclass(frozen=True)
class LineChart:
    x_label: str
    scale: Scale
    lines: list[Line]
    steps: bool = False
    log_x: bool = False
    categories: list[str] = field(default_factory=list)
    """The names of x = 0, 1, ..., if x is no number."""
    marks: list[tuple[float, str]] = field(default_factory=list)


@dataclass(frozen=True)
class Bar:
    name: str
    text: str
    point: float | None = None
    low: float | None = None
    high: float | None = None


@dataclass(frozen=True)
class BarChart:
    """A point, an interval or both for each mechanism."""

    title: str
    scale: Scale
    bars: list[Bar]


def position_of(x: float | str, categories: list[str]) -> float:
    return float(categories.index(str(x)) if categories else x)


def line_of(
    curve: Curve, style: int, scale: Scale, categories: list[str], steps: bool = False
) -> Line:
    line = Line(curve.name, style, curve.dashed, [], [], [], [], [])
    blank = [None] * len(curve.x)
    for place, y, *ends in zip(
        curve.x, curve.y, curve.low or blank, curve.high or blank, strict=True
    ):
        x = position_of(place, categories)
        points: list[tuple[float | None, str]] = [
            (None, "") if y is None or y == math.inf else (float(y), amount_text(y))
        ]
        if y == math.inf:
            line.infinite.append(x)
            if steps and line.y:
                points.insert(0, (line.y[-1], ""))  # the value before holds until here
        for value, text in points:
            line.x.append(x)
            line.y.append(value)
            line.texts.append(text)
        low, high = map(scale.place, ends)
        if low is not None and high is not None and ends[0] != math.inf:
            line.band.append((x, low, high))
    return line

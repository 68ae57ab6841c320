"""What each chart shows. The page and the figures draw these same descriptions."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from .headlines import anarchy_bounds, price_text
from .saved_result import Comparison, Contender, Curve, Curves, Estimate
from .scales import Scale, scale_for
from .text import amount_text
from .timeline import Moment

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


def convergence_charts(moments: Sequence[Moment], cycle: int | None) -> list[LineChart]:
    def curve(name: str, key: str, dashed: bool = False) -> Curve:
        known = [moment for moment in moments if getattr(moment, key) is not None]
        y = [getattr(moment, key) for moment in known]
        return Curve(name=name, x=[moment.position for moment in known], y=y, dashed=dashed)

    days = moments[-1].day > 1
    x_label = "step (a move, an arrival or a departure)" if days else "move"
    marks = [] if cycle is None else [(float(cycle), "cycle begins")]
    amounts = [
        (curve("total charged", "charged"), 1),
        (curve("true cost", "cost"), 0),
        (curve("optimum", "optimum", dashed=True), REFERENCE_STYLE),
    ]
    crowds = [
        (curve("unhappy users", "unhappy"), 4),
        (curve("distance from the plan", "misplaced", dashed=True), 2),
    ]
    charts = []
    for label, styled in (("cost", amounts), ("users", crowds)):
        scale = scale_for(label, (y for c, _ in styled for y in c.y), counts=label == "users")
        if lines := [_line(c, style, scale, [], steps=True) for c, style in styled if c.x]:
            charts.append(LineChart(x_label, scale, lines, steps=True, marks=marks))
    return charts


def sweep_charts(curves: Curves) -> list[LineChart]:
    series = [curve for panel in curves.panels for curve in panel.series]
    places = [x for curve in series for x in curve.x]
    named = any(isinstance(x, str) for x in places)
    categories = list(dict.fromkeys(map(str, places))) if named else []
    log_x = curves.log_x and not named and all(float(x) > 0 for x in places)
    x_label = curves.x_label + " (log scale)" * log_x
    names = list(dict.fromkeys(curve.name for curve in series))
    charts = []
    for panel in curves.panels:
        values = (y for c in panel.series for row in (c.y, c.low, c.high) for y in row or ())
        scale = scale_for(panel.y_label, values)
        lines = [_line(c, names.index(c.name), scale, categories) for c in panel.series]
        marks = [
            (_position(mark.x, categories), mark.label)
            for mark in panel.marks
            if (str(mark.x) in categories if named else not isinstance(mark.x, str))
        ]
        charts.append(LineChart(x_label, scale, lines, False, log_x, categories, marks))
    return charts


def _position(x: float | str, categories: list[str]) -> float:
    return float(categories.index(str(x)) if categories else x)


def _line(
    curve: Curve, style: int, scale: Scale, categories: list[str], steps: bool = False
) -> Line:
    line = Line(curve.name, style, curve.dashed, [], [], [], [], [])
    blank = [None] * len(curve.x)
    for place, y, *ends in zip(
        curve.x, curve.y, curve.low or blank, curve.high or blank, strict=True
    ):
        x = _position(place, categories)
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


_ESTIMATES = {
    "cost_ratio": ("True cost", "true cost / optimum"),
    "overcharge": ("Overcharging", "total charged / true cost"),
    "largest_share": ("Largest share", "what one user pays"),
    "moves": ("Moves to settle", "moves"),
    "converged": ("Runs that settled", "fraction of runs"),
    "converged_random": ("Random-order runs that settled", "fraction of runs"),
}


def comparison_charts(comparison: Comparison) -> list[BarChart]:
    contenders, price = comparison.results, "Expected price" if comparison.stochastic else "Price"
    worst = [_bounds_bar(c, anarchy_bounds(c)) for c in contenders]
    best = [_bounds_bar(c, c.expected_pos_bounds or c.pos_bounds) for c in contenders]
    charts = [
        _bar_chart(f"{price} of anarchy", "worst total charge / optimum", worst),
        _bar_chart(f"{price} of stability", "best total charge / optimum", best),
    ]
    for key, (title, label) in _ESTIMATES.items():
        bars = [_estimate_bar(c.mechanism, getattr(c, key)) for c in contenders]
        charts.append(_bar_chart(title, label, bars))
    return [c for c in charts if any((bar.point, bar.low) != (None, None) for bar in c.bars)]


def _bounds_bar(contender: Contender, bounds: tuple[float, float] | None) -> Bar:
    if bounds is None:
        return Bar(
            contender.mechanism, "no equilibrium" if contender.stable is False else "unknown"
        )
    low, high = bounds
    return Bar(contender.mechanism, price_text(bounds), low if low == high else None, low, high)


def _estimate_bar(name: str, estimate: Estimate | None) -> Bar:
    if estimate is None:
        return Bar(name, "none settled")
    return Bar(name, amount_text(estimate.mean, 4), estimate.mean, estimate.low, estimate.high)


def _bar_chart(title: str, label: str, bars: list[Bar]) -> BarChart:
    scale = scale_for(label, (value for bar in bars for value in (bar.point, bar.low, bar.high)))
    placed = [Bar(b.name, b.text, *map(scale.place, (b.point, b.low, b.high))) for b in bars]
    return BarChart(title, scale, placed)

"""A panel for each measure of a comparison."""

from ...storage.reading.entries import ComparisonEntry, Contender, EstimateEntry
from ..words.headlines import anarchy_bounds, price_text
from ..words.numbers import amount_text
from .scales import scale_for
from .shapes import Bar, BarChart

_ESTIMATES = {
    "cost_ratio": ("True cost", "true cost / optimum"),
    "overcharge": ("Overcharging", "total charged / true cost"),
    "largest_share": ("Largest share", "what one user pays"),
    "moves": ("Moves to settle", "moves"),
    "converged": ("Runs that settled", "fraction of runs"),
    "converged_random": ("Random-order runs that settled", "fraction of runs"),
}


def comparison_charts(comparison: ComparisonEntry) -> list[BarChart]:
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


def _estimate_bar(name: str, estimate: EstimateEntry | None) -> Bar:
    if estimate is None:
        return Bar(name, "none settled")
    return Bar(name, amount_text(estimate.mean, 4), estimate.mean, estimate.low, estimate.high)


def _bar_chart(title: str, label: str, bars: list[Bar]) -> BarChart:
    scale = scale_for(label, (value for bar in bars for value in (bar.point, bar.low, bar.high)))
    placed = [Bar(b.name, b.text, *map(scale.place, (b.point, b.low, b.high))) for b in bars]
    return BarChart(title, scale, placed)

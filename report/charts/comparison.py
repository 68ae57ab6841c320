"""A panel for each measure of a comparison."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from ...storage.reading.entries import ComparisonEntry, Contender, EstimateEntry
from ..words.headlines import anarchy_bounds, price_text
from ..words.numbers import amount_text, percent_text
from .scales import Kind, scale_for
from .shapes import Bar, BarChart

_WORST, _BEST = "worst total charge / optimum", "best total charge / optimum"
_ESTIMATES: dict[str, tuple[str, str, Kind]] = {
    "cost_ratio": ("True cost", "true cost / optimum", "ratio"),
    "overcharge": ("Overcharging", "total charged / true cost", "ratio"),
    "largest_share": ("Largest share", "what one user pays", "amount"),
    "moves": ("Moves to settle", "moves", "amount"),
}
_LONG_RUN: dict[str, tuple[str, str, Kind]] = {
    "overloaded": ("Unsettled random runs: overloaded", "part of the time", "part"),
    "cost": ("Unsettled random runs: true cost", "while not overloaded", "amount"),
    "charged": (
        "Unsettled random runs: total charged",
        "while not overloaded",
        "amount",
    ),
}


def comparison_charts(comparison: ComparisonEntry) -> list[BarChart]:
    """Only those for which some mechanism has a number."""

    def chart(title: str, label: str, kind: Kind, bar_of: Callable[[Contender], Bar]) -> BarChart:
        bars = list(map(bar_of, comparison.results))
        scale = scale_for(label, (x for bar in bars for x in (bar.point, bar.low, bar.high)), kind)
        at = scale.place
        placed = [replace(b, point=at(b.point), low=at(b.low), high=at(b.high)) for b in bars]
        return BarChart(title, scale, placed)

    price = "Expected price" if comparison.stochastic else "Price"
    prices: list[tuple[str, str, Callable[[Contender], tuple[float, float] | None]]] = [
        (f"{price} of anarchy", _WORST, anarchy_bounds),
        (f"{price} of stability", _BEST, lambda c: c.expected_pos_bounds or c.pos_bounds),
        ("Price of anarchy on the logged days", _WORST, lambda c: c.replayed_poa_bounds),
        ("Price of stability on the logged days", _BEST, lambda c: c.replayed_pos_bounds),
    ]
    # The scenario's own scheduler may be one of the other two.
    schedulers = {comparison.scheduler: "converged"}
    for name in ("random", "urgent"):
        schedulers.setdefault(name, f"converged_{name}")
    charts = [
        *(chart(title, label, "ratio", partial(_bounds_bar, of)) for title, label, of in prices),
        *(chart(*panel, partial(_estimate_bar, key)) for key, panel in _ESTIMATES.items()),
        *(
            chart(f"Runs that settled: {name}", "part of the runs", "part", bar_of)
            for name, key in schedulers.items()
            for bar_of in [partial(_settled_bar, key, name)]
        ),
        *(chart(*panel, partial(_long_run_bar, key)) for key, panel in _LONG_RUN.items()),
    ]
    return [c for c in charts if any((bar.point, bar.low) != (None, None) for bar in c.bars)]


def _bounds_bar(of: Callable[[Contender], tuple[float, float] | None], contender: Contender) -> Bar:
    if (bounds := of(contender)) is None:
        return Bar(
            contender.mechanism, "no equilibrium" if contender.stable is False else "unknown"
        )
    low, high = bounds
    if low == high:
        return Bar(contender.mechanism, price_text(bounds), low)
    return Bar(contender.mechanism, price_text(bounds), None, low, high)


def _estimate_bar(key: str, contender: Contender) -> Bar:
    found: EstimateEntry | None = getattr(contender, key)
    if found is None:
        return Bar(contender.mechanism, "none settled")
    # A few runs can give an interval that reaches below what is possible.
    least = min(found.mean, int(key == "cost_ratio"))
    low = None if found.low is None else max(least, found.low)
    return Bar(contender.mechanism, amount_text(found.mean, 4), found.mean, low, found.high)


def _settled_bar(key: str, scheduler: str, contender: Contender) -> Bar:
    bar, why = _estimate_bar(key, contender), contender.unsettled.get(scheduler, "")
    if bar.point is None:
        return replace(bar, text=why or "not run")
    return replace(bar, text=percent_text(bar.point), remark=why)


def _long_run_bar(key: str, contender: Contender) -> Bar:
    if contender.long_run is None:
        settled = contender.converged_random and contender.converged_random.mean == 1
        return Bar(contender.mechanism, "all settled" if settled else "not measured")
    if (value := getattr(contender.long_run, key)) is None:
        return Bar(contender.mechanism, "always overloaded")
    text = percent_text(value) if key == "overloaded" else amount_text(value, 4)
    return Bar(contender.mechanism, text, value)

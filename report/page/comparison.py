"""The page of a comparison."""

import math

from ...storage.reading.entries import ComparisonEntry
from ..charts.comparison import comparison_charts
from ..words.headlines import anarchy_bounds, comparison_headline, proven_best
from .bills import bills_table
from .rendering import render


def comparison_page(comparison: ComparisonEntry) -> str:
    """The lowest price of anarchy comes first, where a phone shows it without scrolling."""
    headline, unknown = comparison_headline(comparison), (math.inf, math.inf)
    ranked = sorted(comparison.results, key=lambda c: (anarchy_bounds(c) or unknown)[::-1])
    comparison = comparison.model_copy(update={"results": ranked})
    charts = comparison_charts(comparison)
    more = {"charts": charts, "best": proven_best(comparison), "bills": bills_table(ranked)}
    return render("comparison", headline, comparison, {"charts": charts}, **more)

"""The page of a comparison."""

from ...storage.reading.entries import ComparisonEntry
from ..charts.comparison import comparison_charts
from ..words.headlines import comparison_headline
from .rendering import render


def comparison_page(comparison: ComparisonEntry) -> str:
    charts = comparison_charts(comparison)
    headline = comparison_headline(comparison)
    return render("comparison", headline, comparison, {"charts": charts}, charts=charts)

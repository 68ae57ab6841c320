"""A grid of games, run on all cores or on a cluster."""

from collections.abc import Iterator, Mapping, Sequence

from ..scenarios import Scenario
from .cluster import run_on_cluster
from .sweep_cells import Cell, Row, run_cell
from .workers import run_tasks


def with_axes(scenario: Scenario, flags: Mapping[str, Sequence[str] | None]) -> Scenario:
    """The scenario with these axes in place of its own. A text may list values with commas."""
    given = {
        axis: [value.strip() for text in texts for value in text.split(",")]
        for axis, texts in flags.items()
        if texts
    }
    return scenario.changed(sweep={**scenario.sweep, **given}) if given else scenario


def varied_axes(scenario: Scenario) -> list[str]:
    axes = {"mechanism": scenario.mechanisms, **scenario.sweep}
    return [axis for axis, values in axes.items() if len(values) > 1]


def run_cells(cells: Sequence[Cell], workers: int | None, cluster: str | None) -> Iterator[Row]:
    """The rows in the order in which they end."""
    if cluster is not None:
        return run_on_cluster(run_cell, cells, cluster)
    return run_tasks(run_cell, cells, 1 if len(cells) < 2 else workers, ordered=False)

"""A grid of games, run on all cores or on a cluster."""

from collections.abc import Iterator, Sequence

from ...scenarios import Scenario
from ...scenarios.schema.grid import flat_axes
from ..workers.cluster import run_on_cluster
from ..workers.local import run_tasks
from .cells import Cell, Row, run_cell


def varied_axes(scenario: Scenario) -> list[str]:
    axes = {"mechanism": scenario.mechanisms, **flat_axes(scenario.sweep)}
    return [axis for axis, values in axes.items() if len(values) > 1]


def run_cells(cells: Sequence[Cell], workers: int | None, cluster: str | None) -> Iterator[Row]:
    """The rows in the order in which they end."""
    if cluster is not None:
        return run_on_cluster(run_cell, cells, cluster)
    return run_tasks(run_cell, cells, 1 if len(cells) < 2 else workers, ordered=False)

"""`compare`: which mechanism is better here."""

from __future__ import annotations

import math
from functools import cached_property
from typing import Any

from ..analysis.budget import DEFAULT_SECONDS
from ..experiments.comparison import DEFAULT_RUNS, Comparison, compare_games, contestants, steps_of
from ..experiments.estimates import Estimate
from ..experiments.horizon import Horizon, horizon_under
from ..experiments.measures import MEASURES, RATES
from ..experiments.standing import Standing
from ..mechanisms import PostedPrices
from ..report import figures, page
from ..report.charts.comparison import comparison_charts
from ..report.tables.bills import BILL_COLUMNS, BILLS, bill_rows
from ..report.tables.comparison import flat_rows, html_table, table_files
from ..report.terminal.comparison import show_comparison
from ..report.terminal.game import show_horizons
from ..report.terminal.progress import progress
from ..report.terminal.solution import solution_line
from ..scenarios import Scenario
from ..storage.csv_cells import csv_text
from ..storage.folder import Label, StagedFiles
from ..storage.manifest import PAGE, RESULT
from ..storage.reading.entries import ComparisonEntry, parse
from ..storage.reading.folder import SavedFolder
from .arguments import (
    Folder,
    Parameters,
    Plugins,
    Several,
    Source,
    read_scenario,
    seconds,
    unplaced,
    whole_number,
    worker_count,
)
from .keys import bills_keys, envelope, horizon_keys, long_run_keys
from .price_lists import priced
from .result import EachMechanism, Figures, produce
from .solution_keys import solution_keys


def compare(
    scenario: Source,
    mechanisms: Several = None,
    *,
    parameters: Parameters = None,
    runs: int = DEFAULT_RUNS,
    time_limit: float = DEFAULT_SECONDS,
    workers: int | None = None,
    seed: int | None = None,
    out: Folder | None = None,
    force: bool = False,
    plugins: Plugins = None,
) -> CompareResult:
    """Solve and simulate several mechanisms on the same machines, users, seeds and starts.

    Args:
        scenario: A `Scenario`, the path of a file, or a mapping of the same form.
        mechanisms: Names or classes. By default the scenario's, or all if it names none.
        parameters: Of the mechanism, as {"rate": 0.1}; or nested by its name or class.
        runs: How many seeds each mechanism is simulated with.
        time_limit: Seconds for solving each mechanism's game. Past them the result gives bounds.
        workers: Processes. By default all cores.
        seed: The first seed, in place of the scenario's.
        out, force: Save the result in this folder; replace another run's results there.
        plugins: Files or classes that define mechanisms and schedulers.

    Returns:
        A result with `standings`, `left_out` and `runs`. `result["equal"]` is one `Standing`.

    >>> fleet = [{"cost": 1, "capacity": 4}, {"cost": 3, "capacity": 4}]
    >>> result = compare({"machines": fleet, "users": 4}, ["equal", "enforcer"], runs=2)
    >>> result.to_frame().poa.tolist()
    [3, 1]
    """
    runs, time_limit = whole_number("--runs", runs, 1, 100_000), seconds(time_limit)
    workers = worker_count(workers)
    scenario = read_scenario(scenario, plugins, mechanisms, parameters=parameters, seed=seed)
    scenario = priced(unplaced(scenario), scenario.mechanisms or [PostedPrices.name])
    games, left_out = contestants(scenario)
    label = Label(
        "compare", scenario, {"runs": runs, "time_limit": time_limit}, [PAGE, "compare.csv", BILLS]
    )

    def work() -> CompareResult:
        with progress("comparing", steps_of(games, runs)) as report:
            found = compare_games(scenario, games, left_out, runs, time_limit, workers, report)
        return CompareResult(label, scenario, found)

    return produce(label, out, force, work)


class CompareResult(EachMechanism[Standing]):
    """A standing for each mechanism. `plot()` draws them side by side."""

    def __init__(self, label: Label, scenario: Scenario, comparison: Comparison) -> None:
        super().__init__(label, {each.mechanism: each for each in comparison.standings})
        self._scenario, self._comparison = scenario, comparison
        self.standings, self.left_out = comparison.standings, comparison.left_out
        self.runs, self.scheduler = comparison.runs, comparison.scheduler

    def show(self, everything: bool = False) -> None:
        show_comparison(self._comparison, everything)
        show_horizons([each.solution.game for each in self.standings], self._horizons)

    @cached_property
    def _horizons(self) -> list[Horizon]:
        return [horizon_under(self._scenario, each.solution.game) for each in self.standings]

    def _document(self) -> dict[str, Any]:
        results = [
            solution_keys(standing.solution)
            | {key: _estimate(getattr(standing, key)) for key in (*MEASURES, *RATES)}
            | {
                "unsettled": standing.unsettled,
                "long_run": standing.long_run and long_run_keys(standing.long_run),
                "bills": bills_keys(standing.bills),
                **horizon_keys(horizon),
            }
            for standing, horizon in zip(self.standings, self._horizons, strict=True)
        ]
        return envelope(
            "compare",
            self._scenario,
            results,
            left_out=[{"mechanism": name, "reason": why} for name, why in self.left_out.items()],
            runs=self.runs,
            scheduler=self.scheduler,
            stochastic=self._scenario.probabilities is not None,
        )

    def _summary(self) -> list[str]:
        lines = [solution_line(standing.solution) for standing in self.standings]
        return lines + [f"{name}: left out" for name in self.left_out]

    def _rows(self) -> list[dict[str, Any]]:
        return flat_rows(self.to_dict()["results"])

    def _repr_html_(self) -> str:
        return html_table(self._comparison)

    def _write(self, files: StagedFiles) -> None:
        document = self.to_dict()
        for name, text in table_files(self._comparison, document["results"]).items():
            files.text(name, text)
        files.text(BILLS, csv_text(BILL_COLUMNS, bill_rows([s.bills for s in self.standings])))
        files.text(PAGE, page.comparison_page(parse(ComparisonEntry, document, RESULT)))

    def _figures(self) -> Figures:
        return _figures_of(parse(ComparisonEntry, self.to_dict(), RESULT))


def present(saved: SavedFolder) -> tuple[str, Figures]:
    comparison = saved.parsed(ComparisonEntry)
    return page.comparison_page(comparison), _figures_of(comparison)


def _figures_of(comparison: ComparisonEntry) -> Figures:
    return {"comparison": lambda: figures.draw_bars(comparison_charts(comparison))}


def _estimate(estimate: Estimate | None) -> dict[str, Any] | None:
    if estimate is None:
        return None
    return {key: "inf" if value == math.inf else value for key, value in vars(estimate).items()}

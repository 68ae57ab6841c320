"""`simulate`: where selfish moves lead."""

from __future__ import annotations

import threading
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, Literal

from ..experiments.fairness import Fairness, Inequality, measure_fairness
from ..experiments.simulation import run_scenario
from ..game import InputError
from ..game.errors import suggest
from ..mechanisms import Game
from ..model import Run
from ..report import figures, page
from ..report.charts.convergence import convergence_charts
from ..report.charts.timeline import Timeline
from ..report.terminal.console import progress, show_each
from ..report.terminal.simulation import show_run
from ..report.terminal.trace import warn_of_edits
from ..report.words.headlines import cycle_start, run_headline
from ..scenarios import Scenario
from ..storage.folder import Label, StagedFiles
from ..storage.json_format import number, optional_number
from ..storage.manifest import PAGE, RESULT
from ..storage.reading.entries import Simulation, parse
from ..storage.reading.folder import SavedFolder
from ..storage.reading.trace import Trace
from ..storage.run_files import ATTEMPTS, GRAPH, MOVE_COLUMNS, MOVES, move_rows, write_run
from .arguments import Folder, Named, Plugins, Several, Source, read_scenario
from .interrupts import Interrupted, deferred_interrupt
from .keys import envelope, game_keys
from .result import EachMechanism, Figures, frame_of, produce, scalars

if TYPE_CHECKING:
    import pandas as pd


def simulate(
    scenario: Source,
    mechanism: Several = None,
    *,
    seed: int | None = None,
    scheduler: Named | None = None,
    start: str | Sequence[str] | Mapping[str, str] | None = None,
    max_moves: int | None = None,
    restarts: int | None = None,
    days: int | None = None,
    out: Folder | None = None,
    force: bool = False,
    plugins: Plugins = None,
) -> SimulateResult:
    """Let the users make best responses, one at a time, until nobody gains.

    Args:
        scenario: A `Scenario`, the path of a file, or a mapping of the same form.
        mechanism: A name or a class, or a list of them. By default the scenario's.
        seed, scheduler, start, max_moves, restarts, days: In place of the scenario's keys. A
            scheduler is a name or a class.
        out, force: Save the result in this folder; replace another run's results there.
        plugins: Files or classes that define mechanisms and schedulers.

    Returns:
        A result with the attributes of a `Run`: `status`, `moves`, `profile`, `loads`, `cost`,
        `charged`, `optimum` and more. Ctrl-C saves the moves so far under `out`.

    >>> fleet = [{"cost": 1, "capacity": 4}, {"cost": 3, "capacity": 4}]
    >>> run = simulate({"machines": fleet, "users": 4}, "equal", start="optimum")
    >>> run.status, run.loads
    ('equilibrium', [4, 0])
    """
    dynamics = {
        "scheduler": scheduler,
        "start": start,
        "max_moves": max_moves,
        "restarts": restarts,
    }
    scenario = read_scenario(scenario, plugins, mechanism, seed=seed, days=days, **dynamics)
    games = scenario.games()
    files = [f"{game.mechanism.name}/{name}" for game in games for name in (MOVES, GRAPH, ATTEMPTS)]
    label = Label("simulate", scenario, {}, [PAGE, *files])
    with deferred_interrupt() as interrupted:
        result = produce(label, out, force, partial(_run_each, label, scenario, games, interrupted))
    if interrupted.is_set():
        raise Interrupted(result)
    return result


def _run_each(
    label: Label, scenario: Scenario, games: list[Game], interrupted: threading.Event
) -> SimulateResult:
    runs, fairness = [], []
    for game in games:
        with progress(f"{game.mechanism.name}: moves") as show_moves:

            def pause(moves: int) -> bool:
                show_moves(moves)
                return interrupted.is_set()

            runs.append(run_scenario(scenario, game, pause))
            fairness.append(measure_fairness(runs[-1], pause) if scenario.days else None)
        if interrupted.is_set():
            break
    return SimulateResult(label, scenario, runs, fairness)


class SimulateResult(EachMechanism[Run]):
    """A `Run` for each mechanism. `plot()` draws the first one's way to its end."""

    def __init__(
        self, label: Label, scenario: Scenario, runs: list[Run], fairness: list[Fairness | None]
    ) -> None:
        super().__init__(label, {run.game.mechanism.name: run for run in runs})
        self._scenario, self._runs, self._fairness = scenario, runs, fairness

    def to_frame(self, table: Literal["runs", "users", "moves"] = "runs") -> pd.DataFrame:
        """A row for each mechanism and day; or for each user, in the last profile; or each move."""
        tables = {"runs": self._rows, "users": self._user_rows, "moves": self._move_rows}
        if table not in tables:
            raise InputError(f"there is no table '{table}'", suggest(table, tables))
        return frame_of(tables[table]())

    def show(self, everything: bool = False) -> None:
        by_day = bool(self._scenario.days)
        show_each(show_run, self._runs, self._fairness, by_day=by_day, everything=everything)

    def _document(self) -> dict[str, Any]:
        results = [_run_keys(run, by_day=self._scenario.days is not None) for run in self._runs]
        for result, found in zip(results, self._fairness, strict=True):
            if found:
                result["fairness"] = {
                    order: {role: _inequality_keys(measure) for role, measure in roles.items()}
                    for order, roles in found.items()
                }
        return envelope("simulate", self._scenario, results)

    def _summary(self) -> list[str]:
        return [run_headline(trace.entry) for trace in self._saved[1]]

    def _rows(self) -> list[dict[str, Any]]:
        entries = self.to_dict()["results"]
        return [scalars(run) | scalars(day) for run in entries for day in run.get("days", [{}])]

    def _user_rows(self) -> Iterator[dict[str, Any]]:
        for run in self._runs:
            names = run.game.fleet.names
            for user, machine, share in zip(run.game.users, run.profile, run.shares, strict=True):
                yield {
                    "mechanism": run.game.mechanism.name,
                    "user": user.name,
                    "enforcer": user.enforcer,
                    "machine": None if machine is None else names[machine],
                    "share": None if share is None else float(share),
                }

    def _move_rows(self) -> Iterator[dict[str, Any]]:
        for run in self._runs:
            for row in move_rows(run):
                yield {
                    "mechanism": run.game.mechanism.name,
                    **dict(zip(MOVE_COLUMNS, row, strict=True)),
                }

    @cached_property
    def _saved(self) -> tuple[Simulation, list[Trace]]:
        """Through JSON, so that `report` later makes the same page from the file."""
        saved = parse(Simulation, self.to_dict(), RESULT)
        pairs = zip(self._runs, saved.results, strict=True)
        return saved, [Trace(run.game, run.attempts, run.rotation, entry) for run, entry in pairs]

    def _write(self, files: StagedFiles) -> None:
        for run in self._runs:
            write_run(files, run)
        files.text(PAGE, page.simulation_page(*self._saved))

    def _figures(self) -> Figures:
        return _figures_of(self._saved[1])


def present(saved: SavedFolder) -> tuple[str, Figures]:
    """The page and the figures of a saved run."""
    traces = [saved.trace(entry)[0] for entry in saved.runs]
    warn_of_edits(saved)
    return page.simulation_page(saved.parsed(Simulation), traces), _figures_of(traces)


def _figures_of(traces: Sequence[Trace]) -> Figures:
    drawn = {}
    for trace in traces:
        timeline, name = Timeline(trace, len(trace.attempts) - 1), trace.entry.mechanism
        drawn[f"{name}/convergence"] = partial(_draw_convergence, timeline)
        if timeline.plan:
            jobs = min(sum(trace.entry.loads), len(trace.game.users))
            drawn[f"{name}/plan"] = partial(figures.draw_plan, timeline.plan, jobs)
    return drawn


def _draw_convergence(timeline: Timeline) -> figures.Drawing:
    moments = [moment for _, moment in timeline.play()]
    cycle = cycle_start(timeline.trace, timeline.attempt)
    return figures.draw_lines(convergence_charts(moments, cycle))


def _run_keys(run: Run, by_day: bool) -> dict[str, Any]:
    users, machines = [user.name for user in run.game.users], run.game.fleet.names
    keys = game_keys(run.game, run.optimum) | {
        "scheduler": run.dynamics.scheduler,
        "status": run.status,
        "restarts": run.restarts,
        "start": list(run.start),
        "moves": run.moves,
        "profile": list(run.profile),
        "loads": run.loads,
        "cost": number(run.cost),
        "charged": number(run.charged),
    }
    if run.cycle:
        keys["cycle"] = [
            {"user": users[move.user], "from": machines[move.source], "to": machines[move.target]}
            for move in run.cycle
            if move.source is not None and move.target is not None
        ]
    if by_day:
        keys["days"] = [
            {
                "day": day.day,
                "status": day.status,
                "users": day.users,
                "enforcers": day.enforcers,
                "arrived": [users[user] for user in day.arrived],
                "left": [users[user] for user in day.left],
                "moves": day.moves,
                "cost": number(day.cost),
                "charged": number(day.charged),
                "optimum": number(day.optimum),
            }
            for day in run.days
        ]
    return keys


def _inequality_keys(measure: Inequality) -> dict[str, Any]:
    return {
        "paid": {name: number(amount) for name, amount in measure.paid.items()},
        "least": number(measure.least),
        "most": number(measure.most),
        "spread": number(measure.spread),
        "gini": optional_number(measure.gini),
    }

"""The page and the figures that go with each command's result."""

from collections.abc import Sequence
from typing import Any

from ..mechanisms import Game
from .charts import comparison_charts, convergence_charts, sweep_charts
from .folder import StagedFiles
from .headlines import cycle_start
from .html_page import comparison_page, simulation_page, sweep_page
from .playhead import Trace
from .saved_result import Comparison, Simulation, Sweep, parse
from .timeline import Timeline


def page_of(result: dict[str, Any], traces: Sequence[Trace], where: object) -> str:
    """`where` names the result if it turns out to be damaged."""
    if result["command"] == "simulate":
        return simulation_page(parse(Simulation, result, where), traces)
    if result["command"] == "compare":
        return comparison_page(parse(Comparison, result, where))
    return sweep_page(parse(Sweep, result, where))


def draw_figures(
    files: StagedFiles, suffix: str, result: dict[str, Any], traces: Sequence[Trace], where: object
) -> None:
    # Only figures pay for importing matplotlib.
    from .figure_charts import draw_bars, draw_lines

    if result["command"] == "compare":
        charts = comparison_charts(parse(Comparison, result, where))
        draw_bars(charts, files.path(f"comparison.{suffix}"))
    if result["command"] == "sweep":
        draw_lines(sweep_charts(parse(Sweep, result, where).curves), files.path(f"sweep.{suffix}"))
    for trace in traces:
        last = len(trace.attempts) - 1
        timeline = Timeline(trace, last)
        moments = [moment for _, moment in timeline.play()]
        path = files.path(f"{trace.entry.mechanism}/convergence.{suffix}")
        draw_lines(convergence_charts(moments, cycle_start(trace, last)), path)
        if timeline.plan:
            draw_plan_of(files, suffix, trace.game, sum(trace.entry.loads))


def draw_plan_of(files: StagedFiles, suffix: str, game: Game, jobs: int) -> None:
    from .figure_plan import draw_plan

    path = files.path(f"{game.mechanism.name}/plan.{suffix}")
    draw_plan(game.mechanism.plan, min(jobs, len(game.users)), path)

"""report.html: one file that holds its data, styles and scripts, and asks the network nothing."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import jinja2
from plotly.offline import get_plotlyjs

from .charts import COLOURS, comparison_charts, convergence_charts, sweep_charts
from .headlines import (
    ENDINGS,
    comparison_headline,
    cycle_start,
    run_headline,
    simulation_headline,
)
from .page_graphs import response_graph, visited_graph
from .page_replay import DETAILED_USERS, Replay
from .playhead import Trace
from .saved_result import Comparison, Simulation, Sweep
from .text import amount_text, counted, some_of
from .timeline import MOST_MOMENTS, Timeline

EARLIER_ATTEMPTS, EARLIER_FRAMES = 4, 300
DAY_ROWS = 366


def simulation_page(simulation: Simulation, traces: Sequence[Trace]) -> str:
    episodes = [
        _episode(trace, attempt) | {"run": run}
        for run, trace in enumerate(traces)
        for attempt in _replayed_attempts(trace)
    ]
    data = {"episodes": episodes, "games": [response_graph(trace) for trace in traces]}
    headline = simulation_headline(simulation.results)
    return _render("simulation", headline, simulation, data, episodes=episodes, day_rows=DAY_ROWS)


def comparison_page(comparison: Comparison) -> str:
    charts = comparison_charts(comparison)
    headline = comparison_headline(comparison)
    return _render("comparison", headline, comparison, {"charts": charts}, charts=charts)


def sweep_page(sweep: Sweep) -> str:
    charts = sweep_charts(sweep.curves)
    return _render("sweep", sweep.curves.summary, sweep, {"charts": charts}, charts=charts)


def _replayed_attempts(trace: Trace) -> list[int]:
    last = len(trace.attempts) - 1
    earlier = min(last, EARLIER_ATTEMPTS) if len(trace.game.users) <= DETAILED_USERS else 0
    return [last, *range(earlier)]


def _episode(trace: Trace, attempt: int) -> dict[str, Any]:
    """One attempt of one mechanism."""
    last, status = len(trace.attempts) - 1, trace.attempts[attempt].status
    timeline = Timeline(trace, attempt)
    replay = Replay(timeline, MOST_MOMENTS if attempt == last else EARLIER_FRAMES)
    which = f", attempt {attempt}{' (the last)' * (attempt == last)}" if last else ""
    cycle = cycle_start(trace, attempt)
    return {
        "label": f"{trace.entry.mechanism}{which}: {ENDINGS[status]}",
        "status": trace.entry.days[-1].status if trace.last_day(attempt) > 1 else status,
        "days": trace.last_day(attempt) > 1,
        "cycle": cycle,
        "notes": _omissions(timeline, replay),
        "replay": replay.data(),
        "charts": convergence_charts(replay.moments, cycle),
        "visited": visited_graph(trace, attempt),
    }


def _omissions(timeline: Timeline, replay: Replay) -> list[str]:
    notes, states, shown = [], len(timeline.events) + 1, len(replay.moments)
    if shown < states:
        notes.append(
            f"The replay and the charts are thinned to {shown:,} of {states:,} states: evenly"
            " spaced, then the last moves one by one. moves.csv has every move."
        )
    if not replay.seated:
        notes.append("There are too many users to draw each seat, so bars show the loads.")
    if replay.group > 1:
        notes.append(f"A bar sums {replay.group:,} machines that follow each other in the fleet.")
    asked = sum(moment.unhappy is not None for moment in replay.moments)
    if asked < shown:
        notes.append(f"Unhappy users are counted in {asked:,} of the {shown:,} states shown.")
    if timeline.plan is None:
        notes.append("The plan is too large to work out, so it is not shown.")
    return notes


def _render(
    kind: str, headline: str, result: Simulation | Comparison | Sweep, data: Any, **more: Any
) -> str:
    pages = jinja2.Environment(
        loader=jinja2.FunctionLoader(_asset),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    pages.filters.update(amount=amount_text, counted=counted, some_of=some_of, story=run_headline)
    text = json.dumps(
        data | {"colours": COLOURS},
        default=vars,
        separators=(",", ":"),
        ensure_ascii=False,
        allow_nan=False,
    )
    return pages.get_template(f"{kind}.html").render(
        headline=headline,
        result=result,
        # Without "<" no name can end the script element that holds the data.
        data=text.replace("<", "\\u003c"),
        plotly=get_plotlyjs(),
        asset=_asset,
        **more,
    )


def _asset(name: str) -> str:
    return (Path(__file__).with_name("page") / name).read_text(encoding="utf-8")

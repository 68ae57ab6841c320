"""The page of a simulation: its replays, charts and graphs."""

from collections.abc import Sequence
from typing import Any

from ...storage.reading.entries import Simulation
from ...storage.reading.trace import Trace
from ..charts.convergence import convergence_charts
from ..charts.timeline import MOST_MOMENTS, Timeline
from ..words.headlines import (
    ENDINGS,
    cycle_start,
    simulation_headline,
)
from .bills import bills_table
from .graphs import response_graph, visited_graph
from .rendering import render
from .replay import DETAILED_USERS, Replay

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
    more = {"episodes": episodes, "day_rows": DAY_ROWS, "bills": bills_table(simulation.results)}
    return render("simulation", headline, simulation, data, **more)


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
    notes += replay.columns.notes()
    asked = sum(moment.unhappy is not None for moment in replay.moments)
    if asked < shown:
        notes.append(f"Unhappy users are counted in {asked:,} of the {shown:,} states shown.")
    if timeline.plan is None:
        notes.append("The plan is too large to work out, so it is not shown.")
    elif timeline.plan.fleet is not timeline.trace.game.fleet:
        notes.append(
            "The machines' costs are shown rounded up to 4-step, as the rule charges them."
        )
    return notes

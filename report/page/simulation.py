"""The page of a simulation: its replays, charts and graphs."""

from collections.abc import Sequence
from typing import Any

from ...storage.reading.entries import Simulation
from ...storage.reading.trace import Trace
from ..charts.convergence import convergence_charts, cost_chart
from ..charts.timeline import MOST_MOMENTS, Timeline
from ..words.headlines import ENDINGS, cycle_start
from ..words.run_verdict import Ending, runs_verdict, shared_start_hint
from ..words.stuck import stuck_in_run
from .bills import bills_table
from .graphs import response_graph, visited_graph
from .rendering import render
from .replay import Replay
from .seats import DETAILED_USERS

EARLIER_ATTEMPTS, EARLIER_FRAMES = 4, 300
DAY_ROWS = 366


def simulation_page(simulation: Simulation, traces: Sequence[Trace]) -> str:
    replays = {
        (run, attempt): _replay(trace, attempt)
        for run, trace in enumerate(traces)
        for attempt in _replayed_attempts(trace, len(traces) > 1)
    }
    episodes = [_episode(replay) | {"run": run} for (run, _), replay in replays.items()]
    if len(traces) > 1:
        episodes.insert(0, _side_by_side(replays))
    data = {"episodes": episodes, "games": [response_graph(trace) for trace in traces]}
    endings = [Ending.of_entry(entry) for entry in simulation.results]
    headline, notes = (
        runs_verdict(endings),
        filter(None, [shared_start_hint(endings), *_stuck(traces)]),
    )
    more = {"episodes": episodes, "day_rows": DAY_ROWS, "bills": bills_table(simulation.results)}
    return render("simulation", headline, simulation, data, notes=notes, **more)


def _stuck(traces: Sequence[Trace]) -> list[str]:
    return [
        f"Under {own.entry.mechanism}: {text}"
        for own in traces
        if (
            text := stuck_in_run(
                own.game, own.attempts[-1], own.rotation, own.entry.days or [own.entry]
            )
        )
    ]


def _side_by_side(replays: dict[tuple[int, int], Replay]) -> dict[str, Any]:
    """The first attempts, to which a seed gives one start. They follow this in the page's list."""
    keys = [(run, attempt) for run, attempt in replays if not attempt]
    timelines = [replays[key].timeline for key in keys]
    starts = {own.trace.attempts[0].start for own in timelines}
    days = any(own.trace.last_day(0) > 1 for own in timelines)
    moments = {
        own.trace.entry.mechanism: replays[key].moments
        for own, key in zip(timelines, keys, strict=True)
    }
    notes = [
        f"Under {own.trace.entry.mechanism} this attempt did not settle, and the run began again."
        for own in timelines
        if own.trace.attempts[1:]
    ]
    thinned = any(len(replays[key].moments) <= len(replays[key].timeline.events) for key in keys)
    notes += ["Long runs are thinned. moves.csv has every move."] * thinned
    return {
        "label": "side by side",
        "lanes": [1 + list(replays).index(key) for key in keys],
        "opening": "All start from the same seats."
        if len(starts) == 1
        else "Each has a start of its own.",
        "days": days,
        "notes": notes,
        "charts": [] if days else [cost_chart(moments)],
    }


def _replay(trace: Trace, attempt: int) -> Replay:
    last = attempt == len(trace.attempts) - 1
    return Replay(Timeline(trace, attempt), MOST_MOMENTS if last else EARLIER_FRAMES)


def _replayed_attempts(trace: Trace, several: bool) -> list[int]:
    last = len(trace.attempts) - 1
    earlier = EARLIER_ATTEMPTS if len(trace.game.users) <= DETAILED_USERS else int(several)
    return [last, *range(min(last, earlier))]


def _episode(replay: Replay) -> dict[str, Any]:
    """One attempt of one mechanism."""
    trace, attempt = replay.timeline.trace, replay.timeline.attempt
    last, status = len(trace.attempts) - 1, trace.attempts[attempt].status
    which = f", attempt {attempt}{' (the last)' * (attempt == last)}" if last else ""
    cycle = cycle_start(trace, attempt)
    return {
        "label": f"{trace.entry.mechanism}{which}: {ENDINGS[status]}",
        "mechanism": trace.entry.mechanism,
        "status": trace.entry.days[-1].status if trace.last_day(attempt) > 1 else status,
        "days": trace.last_day(attempt) > 1,
        "cycle": cycle,
        "notes": _omissions(replay.timeline, replay),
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
    notes += replay.seats.notes()
    asked = sum(moment.unhappy is not None for moment in replay.moments)
    if asked < shown:
        notes.append(f"Unhappy users are counted in {asked:,} of the {shown:,} states shown.")
    if timeline.plan is None and timeline.trace.game.alike:
        notes.append("The plan is too large to work out, so it is not shown.")
    elif timeline.plan and timeline.plan.fleet is not timeline.trace.game.fleet:
        notes.append(
            "Costs are shown as the rule bills them: rounded up to steps of at least 4 jobs."
        )
    return notes

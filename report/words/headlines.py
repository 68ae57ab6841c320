"""The answer of a saved result, in a sentence."""

from ...model.trace.state_graph import node_names
from ...storage.reading.entries import ComparisonEntry, Contender, RunEntry
from ...storage.reading.trace import Trace
from .numbers import bounds_text
from .run_verdict import Ending, run_verdict

ENDINGS = {
    "equilibrium": "equilibrium",
    "cycle": "a cycle",
    "trapped": "trapped",
    "scheduler-trap": "trapped by its scheduler",
    "move-limit": "the move limit",
    "interrupted": "interrupted",
}


def cycle_start(trace: Trace, attempt: int) -> int | None:
    """After how many events the moves begin to repeat, if a cycle ended this attempt."""
    events = len(trace.attempts[attempt].events)
    if attempt == len(trace.attempts) - 1:
        return max(0, events - len(trace.entry.cycle)) if trace.entry.cycle else None
    if trace.attempts[attempt].status != "cycle":
        return None
    path = list(node_names(trace.attempts[attempt]))
    return next((i for i in reversed(range(events)) if path[i] == path[-1]), None)


def run_headline(entry: RunEntry) -> str:
    return run_verdict(Ending.of_entry(entry))


def anarchy_bounds(contender: Contender) -> tuple[float, float] | None:
    return contender.expected_poa_bounds or contender.poa_bounds


def price_text(bounds: tuple[float, float]) -> str:
    """Saved bounds are equal only if the price is known."""
    return bounds_text(bounds, bounds[0] == bounds[1], 4)


def proven_best(comparison: ComparisonEntry) -> list[str]:
    """The mechanisms whose price of anarchy no other's can be below, unless that is all of them."""
    known = {c.mechanism: bounds for c in comparison.results if (bounds := anarchy_bounds(c))}
    best = [
        name
        for name, (_, high) in known.items()
        if all(high <= low for other, (low, _) in known.items() if other != name)
    ]
    return best if len(best) < len(comparison.results) else []


def comparison_headline(comparison: ComparisonEntry) -> str:
    measure = "expected price of anarchy" if comparison.stochastic else "price of anarchy"
    known = {c.mechanism: bounds for c in comparison.results if (bounds := anarchy_bounds(c))}
    if not known:
        return f"No mechanism has a known {measure} here."
    best = min(known.values(), key=lambda bounds: bounds[::-1])
    leaders = [name for name, bounds in known.items() if bounds == best]
    rivals = [name for name, bounds in known.items() if bounds != best and bounds[0] < best[1]]
    who = f"{' and '.join(leaders)} {'has' if len(leaders) == 1 else 'have'}"
    if rivals:
        return (
            f"{who} the lowest proven {measure} here, {price_text(best)}, but the bounds leave"
            f" open whether {' or '.join(rivals)} does better."
        )
    return f"{who} the lowest {measure} here: {price_text(best)}."

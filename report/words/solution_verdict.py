"""What the worst equilibrium costs, in a sentence."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

from ...analysis.equilibria.solution import Bounds, Solution
from .numbers import bound_text, bounds_text
from .shortfall import shortfall_clause

if TYPE_CHECKING:
    from ...analysis import ExpectedSolution
    from ...storage.reading.solutions import SolutionEntry

TERMS = (
    "In an equilibrium nobody can pay less by moving to another machine. The optimum is the"
    " cheapest way to place the jobs."
)
_DAYS, _PERIODS = "days", "of the log's periods"


class Worst(NamedTuple):
    """The same of a solution that has just been found, and of a saved one."""

    mechanism: str
    stable: bool | None
    charged: Bounds | None
    cost: Bounds | None
    """Both over the optimum."""
    deficit: Bounds | None
    over: str = ""
    """What they are means over."""
    fitting: Bounds | None = None
    """The highest bills among equilibria in which every job fits, where some have one stuck."""
    only: bool = False
    """Whether the equilibria were counted, and there is one."""

    @classmethod
    def of_solution(cls, found: Solution | ExpectedSolution) -> Worst:
        name, deficit, over = found.game.mechanism.name, found.deficit_bounds, ""
        fitting = found.fitting_poa_bounds if isinstance(found, Solution) else None
        only = isinstance(found, Solution) and found.equilibria == 1
        if not isinstance(found, Solution):
            found, over = (found.replayed, _PERIODS) if found.replayed else (found, _DAYS)
        ratios = found.prices[0], found.cost_prices
        return cls(name, found.stable, *ratios, deficit, over, fitting, only)

    @classmethod
    def of_entry(cls, entry: SolutionEntry) -> Worst:
        stable, over, ratios = entry.stable, "", (entry.poa_bounds, entry.cost_poa_bounds)
        if entry.replayed_no_equilibrium is not None:
            stable, over = not entry.replayed_no_equilibrium, _PERIODS
            ratios = entry.replayed_poa_bounds, entry.replayed_cost_poa_bounds
        elif entry.expected_users is not None:
            over, ratios = _DAYS, (entry.expected_poa_bounds, entry.expected_cost_poa_bounds)
        fitting, only = entry.fitting_poa_bounds, entry.equilibria == 1
        return cls(entry.mechanism, stable, *ratios, entry.deficit_bounds, over, fitting, only)


def solution_verdict(worst: Worst) -> str:
    under = f"Under {worst.mechanism}"
    if worst.stable is False or worst.charged is None:
        some = f" on some {worst.over}" if worst.over else ""
        return f"{under} there is no equilibrium{some}: somebody can always pay less by moving."
    if worst.stable is None and not worst.over:
        return f"{under} no equilibrium was found, nor was one ruled out."
    mean = f", on average over the {worst.over.removeprefix('of the ')}" if worst.over else ""
    if worst.cost is None:  # the first releases saved none
        return f"{under} the worst equilibrium bills {_times(worst.charged)}{mean}."
    if worst.fitting and worst.cost[0] == math.inf:
        return (
            f"{under} the worst equilibrium leaves a job with no room, at an infinite cost."
            f" The worst in which every job fits bills {_times(worst.fitting)}."
        )
    which = "the only" if worst.only else "every" if worst.cost == (1, 1) else "the worst"
    text = f"{under} {which} equilibrium costs {_times(worst.cost)}{mean * (which != 'every')}."
    if worst.charged != worst.cost and worst.charged[0] > worst.cost[0]:
        whose = "Its" if worst.only else "The highest"
        text += f" {whose} bills come to {_times(worst.charged)}{mean}."
    if short := shortfall_clause(worst.deficit):
        text += f" {short[0].upper()}{short[1:]}."
    return text


def _times(bounds: Bounds) -> str:
    low, high = bounds
    if low == math.inf:
        return "infinitely many times the optimum"
    if low == high == 1:
        return "the optimum"
    if low == high:
        times = bounds_text(bounds, True, 4)
        return "very nearly the optimum" if times == "1" else f"{times} times the optimum"
    if high == math.inf:
        return f"at least {bound_text(low, -1, 4)} times the optimum"
    return f"between {bounds_text(bounds, False, 4).replace(' to ', ' and ')} times the optimum"

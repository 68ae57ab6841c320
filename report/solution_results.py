"""The JSON results of `solve` and `compare`."""

import math
from collections.abc import Sequence
from typing import Any

from ..analysis import ExpectedSolution, Solution, Witness
from ..analysis.response_graph import ResponseGraph
from ..analysis.solution import Bounds
from ..experiments import Comparison, Estimate
from ..experiments.comparison import MEASURES
from ..scenarios import Scenario
from .results import envelope, game_keys, number, optional_number

MAX_LISTED_BASINS = 1_000


def solve_result(
    scenario: Scenario,
    solutions: Sequence[Solution | ExpectedSolution],
    graphs: Sequence[ResponseGraph | None],
) -> dict[str, Any]:
    results = [solution_keys(solution) for solution in solutions]
    for result, solution, graph in zip(results, solutions, graphs, strict=True):
        if isinstance(solution, Solution):
            result |= {"worst": _witness(solution.worst), "best": _witness(solution.best)}
        if graph:
            result["response_graph"] = _graph_keys(graph)
    return envelope("solve", scenario, results)


def comparison_result(scenario: Scenario, comparison: Comparison) -> dict[str, Any]:
    results = [
        solution_keys(standing.solution)
        | {
            key: _estimate(getattr(standing, key))
            for key in (*MEASURES, "converged", "converged_random")
        }
        for standing in comparison.standings
    ]
    return envelope(
        "compare",
        scenario,
        results,
        left_out=[{"mechanism": name, "reason": why} for name, why in comparison.left_out.items()],
        runs=comparison.runs,
        scheduler=comparison.scheduler,
        stochastic=scenario.probabilities is not None,
    )


def solution_keys(solution: Solution | ExpectedSolution) -> dict[str, Any]:
    keys = game_keys(solution.game, solution.optimum) | {
        "stable": solution.stable,
        "exact": solution.exact,
        "method": solution.method,
        "note": solution.note,
    }
    if isinstance(solution, Solution):
        return keys | {
            "poa": optional_number(solution.poa),
            "pos": optional_number(solution.pos),
            "poa_bounds": _bounds(solution.poa_bounds),
            "pos_bounds": _bounds(solution.pos_bounds),
            "equilibria": solution.equilibria,
        }
    return keys | {
        "optimum": optional_number(solution.optimum),
        "expected_users": number(sum(solution.game.probabilities or ())),
        "expected_poa": optional_number(solution.expected_poa),
        "expected_pos": optional_number(solution.expected_pos),
        "expected_poa_bounds": _bounds(solution.expected_poa_bounds),
        "expected_pos_bounds": _bounds(solution.expected_pos_bounds),
        "plan_ratio": optional_number(solution.plan_ratio),
        "plan_ratio_bounds": _bounds(solution.plan_ratio_bounds),
        "paper_bound": solution.paper_bound,
        "no_equilibrium_probability": number(solution.no_equilibrium_probability),
        "unsolved_probability": number(solution.unsolved_probability),
    }


def _bounds(bounds: Bounds | None) -> list[int | float | str] | None:
    if bounds is None:
        return None
    low, high = shown = [number(bound) for bound in bounds]
    if bounds[0] == bounds[1]:
        return shown
    # Rounded outward, so that they remain bounds.
    if isinstance(low, float) and low > bounds[0]:
        low = math.nextafter(low, -math.inf)
    if isinstance(high, float) and high < bounds[1]:
        high = math.nextafter(high, math.inf)
    return [low, high]


def _witness(witness: Witness | None) -> dict[str, Any] | None:
    if witness is None:
        return None
    return {
        "profile": list(witness.profile),
        "loads": list(witness.loads),
        "cost": number(witness.cost),
        "charged": number(witness.charged),
    }


def _graph_keys(graph: ResponseGraph) -> dict[str, Any]:
    largest = sorted(graph.basins.items(), key=lambda basin: -basin[1])[:MAX_LISTED_BASINS]
    return {
        "profiles": len(graph.graph),
        "equilibria": len(graph.equilibria),
        "profiles_on_a_best_response_cycle": len(graph.on_cycle),
        "trapped_profiles": len(graph.trapped),
        "basins": [{"profile": list(profile), "size": size} for profile, size in largest],
    }


def _estimate(estimate: Estimate | None) -> dict[str, Any] | None:
    if estimate is None:
        return None
    return {key: "inf" if value == math.inf else value for key, value in vars(estimate).items()}

"""A solution in the JSON of `solve` and `compare`."""

from typing import Any

from ..analysis.equilibria.expected_solution import ExpectedSolution
from ..analysis.equilibria.solution import Solution
from ..storage.json_format import number, optional_number, outward
from .keys import game_keys


def solution_keys(solution: Solution | ExpectedSolution) -> dict[str, Any]:
    least = None if solution.optimum is None else (solution.optimum, solution.optimum)
    keys = game_keys(solution.game, solution.optimum_bounds or least) | {
        "optimum": optional_number(solution.optimum),
        "optimum_bounds": outward(solution.optimum_bounds),
        "stable": solution.stable,
        "exact": solution.exact,
        "method": solution.method,
        "note": solution.note,
        "treated_as_seat_rule": solution.treated_as_seat_rule,
        "deficit": optional_number(solution.deficit),
        "deficit_bounds": outward(solution.deficit_bounds),
    }
    if isinstance(solution, Solution):
        return keys | {
            "poa": optional_number(solution.poa),
            "pos": optional_number(solution.pos),
            "poa_bounds": outward(solution.poa_bounds),
            "pos_bounds": outward(solution.pos_bounds),
            "cost_poa": optional_number(solution.cost_poa),
            "cost_poa_bounds": outward(solution.cost_poa_bounds),
            "fitting_poa": optional_number(solution.fitting_poa),
            "fitting_poa_bounds": outward(solution.fitting_poa_bounds),
            "equilibria": solution.equilibria,
        }
    return keys | {
        "expected_users": number(sum(solution.game.probabilities or ())),
        "expected_poa": optional_number(solution.expected_poa),
        "expected_pos": optional_number(solution.expected_pos),
        "expected_poa_bounds": outward(solution.expected_poa_bounds),
        "expected_pos_bounds": outward(solution.expected_pos_bounds),
        "expected_cost_poa": optional_number(solution.expected_cost_poa),
        "expected_cost_poa_bounds": outward(solution.expected_cost_poa_bounds),
        "plan_ratio": optional_number(solution.plan_ratio),
        "plan_ratio_bounds": outward(solution.plan_ratio_bounds),
        "paper_bound": solution.paper_bound,
        "mended_bound": solution.mended_bound,
        "no_equilibrium_probability": number(solution.no_equilibrium_probability),
        "unsolved_probability": number(solution.unsolved_probability),
        **_replayed_keys(solution),
    }


def _replayed_keys(solution: ExpectedSolution) -> dict[str, Any]:
    if solution.replayed is None:
        return {}
    return {
        "replayed_poa": optional_number(solution.replayed_poa),
        "replayed_pos": optional_number(solution.replayed_pos),
        "replayed_poa_bounds": outward(solution.replayed_poa_bounds),
        "replayed_pos_bounds": outward(solution.replayed_pos_bounds),
        "replayed_poa_busy": optional_number(solution.replayed_poa_busy),
        "replayed_poa_busy_bounds": outward(solution.replayed_poa_busy_bounds),
        "replayed_cost_poa": optional_number(solution.replayed_cost_poa),
        "replayed_cost_poa_bounds": outward(solution.replayed_cost_poa_bounds),
        "replayed_no_equilibrium": number(solution.replayed.no_equilibrium_probability),
    }

"""Exact answers for a scenario."""

from collections.abc import Mapping
from typing import Any

from ..analysis import ExpectedSolution, Solution
from ..analysis.budget import DEFAULT_SECONDS
from ..analysis.equilibria.expectation import solve_expected
from ..analysis.equilibria.solving import solve_game
from ..mechanisms import Game
from ..model.dynamics import Start, unplaced
from ..scenarios import Scenario


def solve(
    scenario: Scenario,
    mechanism: str | None = None,
    *,
    parameters: Mapping[Any, Any] | None = None,
    method: str = "auto",
    time_limit: float = DEFAULT_SECONDS,
) -> Solution | ExpectedSolution:
    """The worst and best equilibria, or with probabilities the expected price of anarchy."""
    game = scenario.game(mechanism, parameters)
    return solve_any(game, method, time_limit, scenario.seed, scenario.dynamics.start)


def solve_any(
    game: Game, method: str, time_limit: float, seed: int, start: Start = "random"
) -> Solution | ExpectedSolution:
    if game.probabilities is None:
        return solve_game(game, method, time_limit, seed, unplaced(start))
    return solve_expected(game, method, time_limit)

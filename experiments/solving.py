"""Exact answers for a scenario."""

from ..analysis import ExpectedSolution, Solution
from ..analysis.budget import DEFAULT_SECONDS
from ..analysis.equilibria.expected import solve_expected
from ..analysis.equilibria.solution import solve_game
from ..mechanisms import Game
from ..scenarios import Scenario


def solve(
    scenario: Scenario,
    mechanism: str | None = None,
    *,
    method: str = "auto",
    time_limit: float = DEFAULT_SECONDS,
) -> Solution | ExpectedSolution:
    """The worst and best equilibria, or with probabilities the expected price of anarchy."""
    return solve_any(scenario.game(mechanism), method, time_limit, scenario.seed)


def solve_any(game: Game, method: str, time_limit: float, seed: int) -> Solution | ExpectedSolution:
    if game.probabilities is None:
        return solve_game(game, method, time_limit, seed)
    return solve_expected(game, method, time_limit)

"""One run of a scenario."""

from collections.abc import Callable

from ..mechanisms import Game
from ..model import Run
from ..model.runner import run_once
from ..scenarios import Scenario


def simulate(scenario: Scenario, mechanism: str | None = None) -> Run:
    """Let the users move until nobody gains. The default mechanism is the scenario's first."""
    return run_scenario(scenario, scenario.game(mechanism))


def run_scenario(scenario: Scenario, game: Game, pause: Callable[[int], bool] | None = None) -> Run:
    days = scenario.days or 1
    return run_once(game, scenario.dynamics, scenario.seed, days, scenario.rotation, pause)

"""The JSON keys that several commands share."""

from typing import Any

from ..game.attendance import chance_of_two_or_fewer
from ..game.share import Amount
from ..mechanisms import Game
from ..scenarios import Scenario
from ..storage.json_format import FORMAT, number, version


def envelope(
    command: str, scenario: Scenario, results: list[dict[str, Any]], **more: Any
) -> dict[str, Any]:
    return heading(command) | {
        "seed": scenario.seed,
        "users": list(scenario.users),
        **_priors(scenario),
        "machines": list(scenario.fleet.names),
        "results": results,
        **more,
    }


def game_keys(game: Game, optimum: Amount | None = None) -> dict[str, Any]:
    """The keys that every result has. By default the optimum is that of all registered users."""
    keys = {
        "mechanism": game.mechanism.name,
        "enforcers": [user.name for user in game.enforcers],
        "optimum": number(game.fleet.optimum(len(game.users)) if optimum is None else optimum),
        "rounding_factor": number(game.mechanism.rounding_factor),
    }
    if game.probabilities is not None and game.mechanism.enforcers_needed is None:
        chances = [game.probabilities[user.priority] for user in game.enforcers]
        keys["enforcer_reason"] = game.enforcer_reason
        keys["chance_of_two_or_fewer_enforcers"] = chance_of_two_or_fewer(chances)
    return keys


def heading(command: str) -> dict[str, Any]:
    return {"format": FORMAT, "command": command, "version": version()}


def _priors(scenario: Scenario) -> dict[str, Any]:
    if scenario.history is None:
        return {}
    return {"priors": list(map(number, scenario.probabilities or ()))}

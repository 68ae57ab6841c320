"""The starts `worst` and `best`. The model knows no solver, so it gets them as profiles."""

from dataclasses import replace
from typing import NamedTuple

from ..analysis.equilibria.solving import solve_game
from ..game import InputError
from ..mechanisms import Game
from ..model.dynamics import SOLVED_STARTS, Dynamics, Start
from ..model.run import Run

UNPROVED = " found"
"""Follows the name of a start whose equilibrium is not proved to be the extreme one."""


class Placed(NamedTuple):
    dynamics: Dynamics
    """As the model takes them."""
    name: Start
    """What the run's record calls its start."""


def placed_in(run: Run) -> str | None:
    """The equilibrium in which it began, such as "worst" or "best found", if it was put there."""
    start = run.dynamics.start
    solved = isinstance(start, str) and start.removesuffix(UNPROVED) in SOLVED_STARTS
    return str(start) if solved else None


def placed(game: Game, dynamics: Dynamics, seed: int) -> Placed:
    """The equilibrium is one of the first day's game. Any other start stays as it is."""
    start = dynamics.start
    if not isinstance(start, str) or start not in SOLVED_STARTS:
        return Placed(dynamics, start)
    came = [user for user, here in enumerate(game.present_on(1, seed)) if here]
    # The model ignores the seats of the absent, but wants them allowed.
    profile = [min(user.machines or (0,)) for user in game.users]
    if came:
        solution = solve_game(game.among(came), seed=seed)
        if (witness := getattr(solution, start)) is None:
            day = " on the first day" * (game.probabilities is not None)
            lack = "there is no" if solution.stable is False else "the solver found no"
            raise InputError(
                f"the start `{start}` is an equilibrium, but under '{game.mechanism.name}' "
                f"{lack} equilibrium{day}",
                "Start from `random`, `plan` or `optimum`.",
            )
        for user, machine in zip(came, witness.profile, strict=True):
            profile[user] = machine
        start += UNPROVED * (not solution.exact)
    return Placed(replace(dynamics, start=tuple(profile)), start)

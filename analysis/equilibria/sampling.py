"""Equilibria found by simulation. They bound the price of anarchy from below, and no more."""

from collections.abc import Iterator

from ...mechanisms import Game
from ...model.dynamics import Dynamics
from ...model.runner import run_once
from ..budget import Budget

RUNS = 30
# Fewer runs in large games, so that the count and not the clock decides what is found.
USERS_IN_ALL_RUNS = 60_000


def sample_equilibria(game: Game, seed: int, budget: Budget) -> Iterator[tuple[int, ...]]:
    runs = min(RUNS, max(1, USERS_IN_ALL_RUNS // (len(game.users) + 1)))
    starts = ["random", "plan", "optimum"] + ["random"] * (runs - 1)
    for number, start in enumerate(starts):
        if budget.spent():
            return
        dynamics = Dynamics(start=start, restarts=0)
        run = run_once(game, dynamics, seed * len(starts) + number, pause=lambda _: budget.spent())
        if run.status == "equilibrium":
            yield tuple(machine for machine in run.profile if machine is not None)

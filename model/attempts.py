"""The attempts of a run: where each starts, and whether a stuck one is followed by another."""

from collections.abc import Set
from random import Random

from ..mechanisms import Game
from .dynamics import Dynamics
from .schedulers.base import Scheduler
from .starts import starting_profile
from .trace.events import Attempt

DEFAULT_RESTARTS = 50


class Attempts:
    def __init__(self, game: Game, dynamics: Dynamics, seed: int, dismissed: Set[int]) -> None:
        self._game, self._dynamics, self._seed, self._dismissed = game, dynamics, seed, dismissed
        self.move_limit = dynamics.move_limit(game)
        self.all: list[Attempt] = []

    @property
    def restarts(self) -> int:
        return len(self.all) - 1

    def begin(self) -> Attempt:
        # Starts have dice of their own, so that all mechanisms get the same ones from a seed.
        dice = Random(f"start {self._seed} {len(self.all)}")
        present = self._game.present_on(1, self._seed)
        for user in self._dismissed:
            present[user] = False
        self.all.append(Attempt(starting_profile(self._game, self._dynamics.start, present, dice)))
        return self.all[-1]

    def allow_another(self) -> bool:
        if self._dynamics.start != "random":
            return False
        if self._dynamics.restarts is not None:
            return self.restarts < self._dynamics.restarts
        # A scheduler that never finishes would otherwise spend its whole limit fifty times.
        moves = sum(len(attempt.events) for attempt in self.all)
        return self.restarts < DEFAULT_RESTARTS and moves < max(
            200_000, 3 * Scheduler.move_limit(self._game)
        )

"""Users who wake at equal rates."""

import math
from random import Random

from ...mechanisms import Game
from ..seating.base import Seating
from .base import Move, Scheduler


class PoissonClocks(Scheduler):
    """Each user wakes at rate 1 and moves if she gains, to a random best response."""

    name = "random"

    def __init__(self, seating: Seating, random: Random) -> None:
        super().__init__(seating, random)
        # Clocks have no memory, so those of users who cannot gain need not run.
        self._running = [user for user in seating.present if seating.is_enforcer[user]]
        self._listed = set(self._running)
        self._seen = 0

    @classmethod
    def move_limit(cls, game: Game) -> int:
        # With enforcers such runs settle early or not at all. `incremental` always settles, but
        # each early user's move unsettles those behind her.
        return super().move_limit(game) * (1 if game.enforcers else 20)

    def choose(self) -> Move | None:
        seating, draw, running = self.seating, self.random.random, self._running
        everyone = self._catch_up()
        self.delay = 0.0
        for _ in range(len(running)):
            if not running:
                break
            self.delay -= math.log(1.0 - draw()) / len(running)
            place = int(draw() * len(running))
            user = running[place]
            if seating.is_unhappy(user):
                return user, seating.draw_response(user, self.random)
            if not everyone and seating.rests(user):
                running[place] = running[-1]
                running.pop()
                self._listed.remove(user)
        # From here on only the unhappy users' clocks matter.
        if not (unhappy := list(filter(seating.is_unhappy, running))):
            return None
        self.delay += self.random.expovariate(len(unhappy))
        user = self.random.choice(unhappy)
        return user, seating.draw_response(user, self.random)

    def _catch_up(self) -> bool:
        """Start the clocks that must run now. Returns whether those are all."""
        seating, listed = self.seating, self._listed
        changed, self._seen = seating.changes[self._seen :], len(seating.changes)
        restless = seating.restless(changed)
        if len(listed) < len(seating.present):
            for user in seating.present if restless is None else restless:
                if user not in listed:
                    listed.add(user)
                    self._running.append(user)
        return restless is None

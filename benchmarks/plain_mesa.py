"""The model that one would write first: each activated agent asks every machine for her share."""

from bisect import bisect_left, insort
from collections.abc import Sequence

import mesa

from costshare.game import Share, User
from costshare.mechanisms import Game


class PlainUser(mesa.Agent):
    def __init__(self, model: "PlainModel", user: User, machine: int) -> None:
        super().__init__(model)
        self.user, self.machine = user, machine

    def share_on(self, machine: int) -> Share:
        crowd, game = self.model.crowds[machine], self.model.game
        place = bisect_left(crowd, self.user)
        if machine != self.machine:
            crowd = [*crowd[:place], self.user, *crowd[place:]]
        return game.mechanism.shares(game.fleet[machine], crowd)[place]

    def best_responses(self) -> list[int]:
        offers = [self.share_on(machine) for machine in range(len(self.model.crowds))]
        least = min(offers)
        if offers[self.machine] == least:
            return []
        return [machine for machine, offer in enumerate(offers) if offer == least]

    def go(self, machine: int) -> None:
        self.model.crowds[self.machine].remove(self.user)
        insort(self.model.crowds[machine], self.user)
        self.machine = machine
        self.model.moves += 1

    def step(self) -> None:
        if options := self.best_responses():
            self.go(self.random.choice(options))


class PlainModel(mesa.Model):
    """It uses costshare's own share rules and exact arithmetic, so only the bookkeeping differs."""

    def __init__(self, game: Game, start: Sequence[int], seed: int) -> None:
        super().__init__(rng=seed)
        self.game, self.crowds, self.moves = game, game.crowds(start), 0
        self.users = [PlainUser(self, *seat) for seat in zip(game.users, start, strict=True)]

    def step(self) -> None:
        self.random.choice(self.users).step()

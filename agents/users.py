"""Users as Mesa agents: each knows her priority and works out her own best response."""

from __future__ import annotations

from typing import Protocol, cast

import mesa

from ..game import Share


class Market(Protocol):
    """What a user can ask of the machines. She is known to them by her priority."""

    where: list[int]

    def share(self, user: int) -> Share: ...
    def cheapest(self, user: int) -> list[int]: ...


class World(Protocol):
    """What a user needs from the model."""

    @property
    def seating(self) -> Market: ...
    def relocate(self, agent: UserAgent, machine: int | None) -> None: ...


class UserAgent(mesa.Agent):
    """A selfish user with one job. `priority` is her place in the global order (π), from 0."""

    def __init__(self, model: mesa.Model, index: int, name: str, priority: int) -> None:
        super().__init__(model)
        self.index = index
        self.name = name
        self.priority = priority
        self._world = cast(World, model)

    @property
    def machine(self) -> int | None:
        """The index of her machine, or None while she is away."""
        machine = self._world.seating.where[self.priority]
        return None if machine < 0 else machine

    @property
    def share(self) -> Share | None:
        """What she pays now, or None while she is away."""
        return None if self.machine is None else self._world.seating.share(self.priority)

    def best_responses(self) -> list[int]:
        """The machines where she would pay least, unless she is on one of them already."""
        cheapest = self._world.seating.cheapest(self.priority)
        return [] if self.machine in cheapest else cheapest

    def step(self, suggestion: int | None = None) -> None:  # pyright: ignore[reportIncompatibleMethodOverride]
        """Move if that pays. A suggestion only settles a tie between best responses."""
        if self.machine is not None and (options := self.best_responses()):
            self._go(options, suggestion)

    def arrive(self) -> None:
        """Join the machine that is cheapest for her."""
        self._go(self.best_responses(), None)

    def leave(self) -> None:
        self._world.relocate(self, None)

    def _go(self, options: list[int], suggestion: int | None) -> None:
        target = suggestion if suggestion in options else self.random.choice(options)
        self._world.relocate(self, target)


class RegularUser(UserAgent):
    """A user with no special role (the paper's R)."""


class Enforcer(UserAgent):
    """A user whom the mechanism charges so that she unsettles wasteful machines (D).

    She is as selfish as anyone: only her prices differ.
    """

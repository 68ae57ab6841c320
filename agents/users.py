"""Users as Mesa agents: each knows her priority and works out her own best response."""

from __future__ import annotations

from random import Random
from typing import Protocol, cast

import mesa

from ..game import Share


class Market(Protocol):
    """What a user can ask of the machines. She is known to them by her priority."""

    where: list[int]

    def share(self, user: int) -> Share: ...
    def is_unhappy(self, user: int) -> bool: ...
    def best_responses(self, user: int) -> list[int]: ...
    def is_best_response(self, user: int, machine: int) -> bool: ...
    def draw_response(self, user: int, random: Random) -> int: ...


class World(Protocol):
    """What a user needs from the model."""

    @property
    def seating(self) -> Market: ...
    def relocate(self, agent: UserAgent, machine: int | None) -> None: ...
    def dismiss(self, agent: UserAgent) -> None: ...


class UserAgent(mesa.Agent):
    """A selfish user with one job. `priority` is her place in the global order (π), from 0."""

    def __init__(
        self, model: mesa.Model, index: int, name: str, priority: int, size: int = 1
    ) -> None:
        super().__init__(model)
        self.index = index
        self.name = name
        self.priority = priority
        self.size = size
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
        return self._world.seating.best_responses(self.priority)

    def step(self, suggestion: int | None = None) -> None:  # pyright: ignore[reportIncompatibleMethodOverride]
        """Move if that pays. A suggestion only settles a tie between best responses."""
        if self.machine is None or (suggestion is not None and self.accept(suggestion)):
            return
        if self._world.seating.is_unhappy(self.priority):
            self._take_the_cheapest()

    def accept(self, machine: int) -> bool:
        """Go there if it is one of her best responses, and say whether it was."""
        if gains := self._world.seating.is_best_response(self.priority, machine):
            self._world.relocate(self, machine)
        return gains

    def arrive(self) -> None:
        """Join the machine that is cheapest for her."""
        self._take_the_cheapest()

    def leave(self) -> None:
        self._world.relocate(self, None)

    def remove(self) -> None:
        """Leave the game for good, and take her job along."""
        self._world.dismiss(self)
        super().remove()

    def _take_the_cheapest(self) -> None:
        self._world.relocate(self, self._world.seating.draw_response(self.priority, self.random))


class RegularUser(UserAgent):
    """A user with no special role (the paper's R)."""


class Enforcer(UserAgent):
    """A user whom the mechanism charges so that she unsettles wasteful machines (D).

    She is as selfish as anyone: only her prices differ.
    """

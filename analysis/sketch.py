"""A game as plain values, which a search can edit and send to another process."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, TypeAlias

from ..game import Fleet
from ..game.costs import CostFunction
from ..mechanisms import Game, Mechanism
from ..mechanisms.inducing import induce

Steps: TypeAlias = tuple[tuple[int, Fraction | int], ...]
"""A machine's segments as (length, cost)."""


@dataclass(frozen=True)
class Sketch:
    mechanism: str | type[Mechanism]
    machines: tuple[Steps, ...]
    users: tuple[str, ...]
    enforcers: tuple[str, ...] | None = None
    """None leaves the choice to the mechanism."""
    unchecked: bool = False
    parameters: Mapping[str, Any] = field(default_factory=dict)
    probabilities: tuple[Fraction, ...] | None = None
    machine_names: tuple[str, ...] | None = None

    @staticmethod
    def of(game: Game) -> Sketch:
        """The game with all its users present."""
        return Sketch(
            type(game.mechanism),
            tuple(tuple(cost.steps) for cost in game.fleet.costs),
            tuple(user.name for user in sorted(game.users)),
            tuple(user.name for user in sorted(game.enforcers)),
            game.mechanism.unchecked,
            game.mechanism.parameters,
            machine_names=game.fleet.names,
        )

    def game(self) -> Game:
        """Raises `Unsuitable` outside the mechanism's conditions."""
        chosen = set(self.enforcers or ())
        enforcers = [index for index, name in enumerate(self.users) if name in chosen]
        return induce(
            self.mechanism,
            Fleet(map(CostFunction.from_steps, self.machines), self.machine_names),
            self.users,
            enforcers=None if self.enforcers is None else enforcers,
            probabilities=self.probabilities,
            unchecked=self.unchecked,
            parameters=self.parameters,
        )


def numbered_users(count: int) -> tuple[str, ...]:
    return tuple(f"u{number}" for number in range(1, count + 1))

"""What the structural methods return: an equilibrium's charge, and its seats on demand."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple, TypeAlias, TypeVar

from ....mechanisms import Game
from .knapsack import Extremes

Label = TypeVar("Label")


class Seats(NamedTuple):
    """The machine of each regular and of each enforcer, in priority order."""

    regulars: Sequence[int]
    enforcers: Sequence[int] = ()

    def profile(self, game: Game) -> tuple[int, ...]:
        queues = (iter(self.regulars), iter(self.enforcers))
        seats = {user: next(queues[user.enforcer]) for user in sorted(game.users)}
        return tuple(seats[user] for user in game.users)


class Shape(NamedTuple):
    charged: Fraction
    seats: Callable[[], Seats]


Shapes: TypeAlias = list[Shape]
"""Equilibria that include a worst and a best one. Empty only if there is none."""


def payers_first(payers: Iterable[int], counts: Sequence[int]) -> list[int]:
    """Seat users on the machines in `payers`, in that order, then fill up to `counts`."""
    seats, left = list(payers), list(counts)
    for machine in seats:
        left[machine] -= 1
    return seats + [machine for machine, count in enumerate(left) for _ in range(count)]


def extreme_shapes(
    extremes: Extremes[Label], size: int, unit: int, seat: Callable[[Label, list[int]], Seats]
) -> Shapes:
    """The two extremes of a knapsack whose prices count 1/`unit`."""

    def seats(dearest: bool) -> Seats:
        return seat(*extremes.choice(size, dearest))

    return [
        Shape(Fraction(price, unit), partial(seats, dearest))
        for dearest in (True, False)
        if (price := extremes.price(size, dearest)) is not None
    ]

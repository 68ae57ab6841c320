"""The worst and the best equilibrium of any day, under any rule that goes by the seat."""

import math
from fractions import Fraction
from functools import cached_property, partial
from typing import TYPE_CHECKING, NamedTuple, cast

from ....game.integers import whole
from ....game.share import Amount
from ....mechanisms import Game
from ....mechanisms.pricing.tariffs import TellsApart
from ...budget import Budget, OutOfReach
from ..shape import Shape, Shapes
from .handing_out import hand_out
from .kinds import kinds_of
from .levels import Levels
from .options import Outcome, Picks

if TYPE_CHECKING:
    from .program import Program

MOST_CELLS = 3e7
"""In one table of the quick search."""


class Extreme(NamedTuple):
    """The worst or the best equilibrium that was found."""

    shape: Shape | None
    bound: Amount | None
    """On the charge of any other, if time ran out. None: `shape` is proved extreme, or missing."""


class SeatSolver:
    """For days with at most `most_users` of the game's users. Raises `OutOfReach`."""

    def __init__(self, game: Game, most_users: int, budget: Budget) -> None:
        try:
            if not game.by_seat:
                raise TellsApart
            self._kinds = kinds_of(game, most_users, budget)
        except TellsApart:
            raise OutOfReach(f"'{game.mechanism.name}' may tell its users apart") from None
        self._most_users, self._budget = most_users, budget
        self._options = [option for kind in self._kinds for option in kind.options]
        self._machines = [machine for kind in self._kinds for machine in kind.machines]
        charges = [option.charge for option in self._options]
        self._unit = math.lcm(*{c.denominator for c in charges if isinstance(c, Fraction)})
        finite = [whole(c, self._unit) if isinstance(c, Fraction) else 0 for c in charges]
        # One infinite charge outweighs any finite ones.
        self._most_finite = max(map(abs, finite)) * len(self._machines)
        infinite = 2 * self._most_finite + 1
        self._weights = [
            w if isinstance(c, Fraction) else infinite for w, c in zip(finite, charges, strict=True)
        ]
        self._levels: dict[int, Levels] = {}
        self._quick = not game.enforcers and 4 * len(self._machines) * most_users < MOST_CELLS
        self._program: tuple[int, int, Program] | None = None

    @cached_property
    def charge_bounds(self) -> tuple[Amount, Amount]:
        """On any equilibrium of any of the days."""
        least, most = (
            sum(len(kind.machines) * pick(o.charge for o in kind.options) for kind in self._kinds)
            for pick in (min, max)
        )
        return least, most

    def shapes(self, users: int, enforcers: int) -> Shapes:
        """The worst and the best, or none. Raises `OutOfReach` if time runs out."""
        worst = self.worst(users, enforcers)
        return [worst, cast(Shape, self._proved(users, enforcers, False))] if worst else []

    def worst(self, users: int, enforcers: int) -> Shape | None:
        return self._proved(users, enforcers, True)

    def _proved(self, users: int, enforcers: int, worst: bool) -> Shape | None:
        shape, bound = self.extreme(users, enforcers, worst, self._budget)
        if bound is not None:
            raise self._budget.overrun()
        return shape

    def extreme(self, users: int, enforcers: int, worst: bool, budget: Budget) -> Extreme:
        sign = 1 if worst else -1
        weights = [sign * weight for weight in self._weights]
        choice, bound = None, math.inf
        if self._quick:
            if sign not in self._levels:
                self._levels[sign] = Levels(self._kinds, weights, self._most_users)
            choice, bound = self._levels[sign].maximise(users, budget)
        if bound is not None and not budget.spent():
            choice, own = self._by_program(users, enforcers, weights, budget)
            bound = None if own is None else min(bound, own)
        shape = None if choice is None else self._shape(choice)
        if bound is None:
            return Extreme(shape, None)
        if bound == math.inf or sign * bound > self._most_finite:
            return Extreme(shape, self.charge_bounds[worst])
        return Extreme(shape, Fraction(sign * int(bound), self._unit))

    def _by_program(
        self, users: int, enforcers: int, weights: list[int], budget: Budget
    ) -> Outcome:
        from .program import Program  # OR-Tools takes half a second to import

        if not self._program or self._program[:2] != (users, enforcers):
            try:
                self._program = users, enforcers, Program(self._kinds, users, enforcers, budget)
            except OutOfReach:
                return Outcome(None, math.inf)
        return self._program[2].maximise(weights, budget)

    def _shape(self, choice: Picks) -> Shape:
        options = [
            self._options[place] for _, place in sorted(zip(self._machines, choice, strict=True))
        ]
        return Shape(sum(option.charge for option in options), partial(hand_out, options))

"""The extreme equilibria of a game with sizes or lists, under a seat rule or `shapley`."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING

from ....game.integers import whole
from ....game.share import Amount
from ....mechanisms import Game
from ....mechanisms.pricing.tariffs import TellsApart
from ....mechanisms.shapley import Shapley
from ...budget import Budget, OutOfReach
from ..goals import Goal, goals_needed
from ..shape import Extreme, Shape
from .by_crowds import crowd_options
from .by_seats import seat_options
from .jobs import Workload
from .options import Group, Option, ranked

if TYPE_CHECKING:
    from .search import Outcome


class KindSolver:
    """Raises `OutOfReach`."""

    def __init__(self, game: Game, budget: Budget) -> None:
        self._game, self._workload = game, Workload(game)
        try:
            if game.mechanism.proved and isinstance(game.mechanism, Shapley):
                groups = crowd_options(game, self._workload, budget)
            elif game.by_seat:
                groups = seat_options(game, self._workload, budget)
            else:
                raise TellsApart
        except TellsApart:
            raise OutOfReach(f"'{game.mechanism.name}' may tell its users apart") from None
        self._groups = ranked(groups)
        options = [option for group in groups for option in group.options]
        self.goals = goals_needed(
            all(option.charge == option.cost for option in options),
            all(option.charge >= option.cost for option in options),
        )
        self._proved: dict[tuple, Outcome] = {}

    def extreme(self, goal: Goal, budget: Budget) -> Extreme:
        """An infinite value is looked for first if it is extreme, and else last."""

        def value(option: Option) -> Amount:
            return goal.sign * goal.of(option.charge, option.cost)

        values = [value(option) for group in self._groups for option in group.options]
        endless = None
        if math.inf in values:
            kept = self._keeping(lambda option: value(option) > -math.inf)
            marks = [value(o) == math.inf for group in kept for o in group.options]
            machines, endless = self._search(kept, Budget(budget.left() / 2), one_of=marks)
            if machines is not None:
                return Extreme(self._shape(goal, machines))
        kept = self._keeping(lambda option: isinstance(value(option), Fraction))
        finite = [Fraction(value(option)) for group in kept for option in group.options]
        unit = math.lcm(*{own.denominator for own in finite})
        machines, bound = self._search(kept, budget, weights=[whole(v, unit) for v in finite])
        if (machines, bound) == (None, None) and -math.inf in values:
            machines, open_end = self._search(self._groups, budget)
            if open_end is not None and endless is None:
                return Extreme(None, -goal.sign * math.inf)
        shape = None if machines is None else self._shape(goal, machines)
        if endless is not None:
            return Extreme(shape, goal.sign * math.inf)
        return Extreme(shape, None if bound is None else goal.sign * Fraction(bound, unit))

    def _keeping(self, wanted: Callable[[Option], bool]) -> list[Group]:
        return [Group(own, list(filter(wanted, options))) for own, options in self._groups]

    def _search(
        self,
        groups: list[Group],
        budget: Budget,
        weights: Sequence[int] = (),
        one_of: Sequence[bool] = (),
    ) -> "Outcome":
        from .search import search  # OR-Tools takes half a second to import

        options = tuple(id(option) for group in groups for option in group.options)
        if (key := (options, tuple(weights), tuple(one_of))) in self._proved:
            return self._proved[key]
        outcome = search(self._workload, groups, weights, one_of, budget)
        if outcome.bound is None:
            self._proved[key] = outcome
        return outcome

    def _shape(self, goal: Goal, machines: list[int]) -> Shape:
        game, seats = self._game, partial(self._workload.seats, machines)
        profile = seats().profile(game)
        return Shape(goal.of(game.charged(profile), game.cost(profile)), seats)

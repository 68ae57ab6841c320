"""The extreme equilibria of the built-in mechanisms, from their structure."""

from functools import cache, partial

from ....game.share import Amount
from ....mechanisms import Mechanism
from ....mechanisms.equal import EqualShare
from ....mechanisms.protocol import EnforcerProtocol
from ....mechanisms.seat_rule import SeatRule
from ....mechanisms.shapley import Shapley
from ...budget import Budget, OutOfReach
from ..goals import Goal, goals_needed
from ..shape import Shape, Shapes
from .greedy import Greedy
from .off_plan import OffPlan
from .on_plan import OnPlan
from .price_levels import PriceLevels
from .terms import Market


class Structure:
    """For any day whose number of alike users lies in `users`, sharing work between days."""

    def __init__(
        self, mechanism: Mechanism, users: range, budget: Budget, most_users: int = 0
    ) -> None:
        if mechanism.proved and isinstance(mechanism, Shapley):
            mechanism = EqualShare(mechanism.fleet)  # which it is, among alike users
        if not (mechanism.proved and isinstance(mechanism, SeatRule)):
            raise OutOfReach(f"no structure is known for '{mechanism.name}'")
        self.goals = goals_needed(mechanism.budget_balanced, mechanism.covers_cost)
        self.limits: dict[Goal, Amount] = {}
        """If any are known: no equilibrium of up to `most_users` users is more extreme."""
        if isinstance(mechanism, EnforcerProtocol):
            self._method = _Enforced(mechanism, users, budget)
        elif "load" in mechanism.ignores:
            self._method = Greedy(mechanism, users, budget, max(most_users, users[-1]))
            self.limits = self._method.limits
            covers = mechanism.covers_cost or self.limits[Goal.SHORTEST] <= 0
            self.goals = goals_needed(mechanism.budget_balanced, covers)
        else:
            self._method = PriceLevels(mechanism, users, budget)

    def proved(self, users: int, enforcers: int, goal: Goal) -> Shape | None:
        """The extreme equilibrium, for one of `goals`. None if there is no equilibrium."""
        if isinstance(self._method, _Enforced):
            shapes = self._method.shapes(users, enforcers, goal)
        elif isinstance(self._method, Greedy):
            shapes = self._method.shapes(users, goal)
        else:
            shapes = self._method.shapes(users)
        return max(shapes, key=lambda shape: goal.sign * shape.value, default=None)


class _Enforced:
    def __init__(self, mechanism: EnforcerProtocol, users: range, budget: Budget) -> None:
        self._mechanism, market = mechanism, Market(mechanism)
        placing = cache(partial(OnPlan, market, most_enforcers=mechanism.enforcer_count))
        self._on_plan = cache(lambda n, d: placing(n, budget=budget).shapes(d))
        self._off_plan = cache(partial(OffPlan, market, users, budget=budget))

    def shapes(self, users: int, enforcers: int, goal: Goal) -> Shapes:
        mechanism, by_cost = self._mechanism, goal is Goal.COSTLIEST
        if not mechanism.theorems_apply(enforcers):
            raise OutOfReach("the game is outside the paper's conditions")
        shapes = self._on_plan(users, enforcers)
        if by_cost and shapes:
            shapes = [shapes[0]._replace(value=mechanism.fleet.cost(mechanism.plan.loads(users)))]
        if mechanism.rest_points and enforcers <= 2:
            return shapes + self._off_plan(enforcers, by_cost).shapes(users)
        return shapes

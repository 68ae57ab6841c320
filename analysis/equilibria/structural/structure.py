"""Worst and best equilibria of the built-in mechanisms, from their structure."""

from ....mechanisms import Mechanism
from ....mechanisms.incremental import Incremental
from ....mechanisms.protocol import EnforcerProtocol
from ....mechanisms.seat_rule import SeatRule
from ...budget import Budget, OutOfReach
from ..shape import Shapes
from .greedy import Greedy
from .off_plan import OffPlan
from .on_plan import OnPlan
from .price_levels import PriceLevels
from .terms import Market


class Structure:
    """Answers for any day whose number of users lies in `users`, sharing work between days."""

    def __init__(self, mechanism: Mechanism, users: range, budget: Budget) -> None:
        if not (mechanism.proved and isinstance(mechanism, SeatRule)):
            raise OutOfReach(f"no structure is known for '{mechanism.name}'")
        if isinstance(mechanism, EnforcerProtocol):
            self._method = _Enforced(mechanism, users, budget)
        elif isinstance(mechanism, Incremental):
            self._method = Greedy(mechanism.fleet, users, budget)
        elif mechanism.budget_balanced:
            self._method = PriceLevels(mechanism, users, budget)
        else:
            raise OutOfReach(f"no structure is known for '{mechanism.name}'")

    def shapes(self, users: int, enforcers: int) -> Shapes:
        if isinstance(self._method, _Enforced):
            return self._method.shapes(users, enforcers)
        return self._method.shapes(users)


class _Enforced:
    def __init__(self, mechanism: EnforcerProtocol, users: range, budget: Budget) -> None:
        self._mechanism, self._users, self._budget = mechanism, users, budget
        self._market = Market(mechanism)
        self._on_plan: dict[int, OnPlan] = {}
        self._off_plan: dict[int, OffPlan] = {}

    def shapes(self, users: int, enforcers: int) -> Shapes:
        mechanism, market = self._mechanism, self._market
        if not mechanism.theorems_apply(enforcers):
            raise OutOfReach("the game is outside the paper's conditions")
        if users not in self._on_plan:
            self._on_plan[users] = OnPlan(market, users, mechanism.enforcer_count, self._budget)
        shapes = self._on_plan[users].shapes(enforcers)
        if mechanism.rest_points and enforcers <= 2:
            if enforcers not in self._off_plan:
                self._off_plan[enforcers] = OffPlan(market, self._users, enforcers, self._budget)
            shapes += self._off_plan[enforcers].shapes(users)
        return shapes

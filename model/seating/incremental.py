"""The seating of `incremental`, where each position on a machine has a price of its own."""

from bisect import bisect_left
from fractions import Fraction

from ...game.costs import CostFunction
from ...game.fleet import Profile
from ...game.integers import whole
from ...mechanisms import Game
from .base import Seating


class IncrementalSeating(Seating):
    """Compares marginal costs as whole numbers."""

    def __init__(self, game: Game, profile: Profile) -> None:
        super().__init__(game, profile)
        fleet = game.fleet
        prices = {cost: _Marginals(cost, fleet.denominator) for cost in fleet.kinds}
        self._prices = [prices[cost] for cost in fleet.costs]
        self._crowds = [host.regulars for host in self.hosts]

    def is_unhappy(self, user: int) -> bool:
        machine = self.where[user]
        pays = self._prices[machine][bisect_left(self._crowds[machine], user)]
        return pays > 0 and machine not in self.cheapest(user)

    def _find_cheapest(self, user: int) -> list[int]:
        seats = zip(self._prices, self._crowds, strict=True)
        offers = [prices[bisect_left(crowd, user)] for prices, crowd in seats]
        least = min(offers)
        return [machine for machine, offer in enumerate(offers) if offer == least]


class _Marginals(dict[int, float]):
    """The price of each position from 0, worked out when it is first asked for."""

    def __init__(self, cost: CostFunction, unit: int) -> None:
        self._cost, self._unit = cost, unit

    def __missing__(self, position: int) -> float:
        price = (self._cost(position + 1) - self._cost(position)).amount
        self[position] = whole(price, self._unit) if isinstance(price, Fraction) else price
        return self[position]

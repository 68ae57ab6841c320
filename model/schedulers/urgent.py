"""Users who know only their own bill, and hurry when it is high."""

import math
from collections.abc import Iterator
from random import Random

from ...game.share import INFINITY, price_of
from ...mechanisms import Game
from ..seating.base import Seating
from .base import Move, Scheduler

FASTEST = 1e290
"""Rates stay below this, so that their sum is a float."""


class Urn:
    """Weights that change one at a time, and a draw in proportion to them, each in O(log size)."""

    def __init__(self, size: int) -> None:
        self._leaves = 1 << (size - 1).bit_length()
        self._sums = [0.0] * (2 * self._leaves)

    @property
    def total(self) -> float:
        return self._sums[1]

    def set(self, index: int, weight: float) -> None:
        sums, node = self._sums, self._leaves + index
        if sums[node] != weight:
            sums[node] = weight
            while node > 1:
                weight += sums[node ^ 1]
                node >>= 1
                sums[node] = weight

    def draw(self, random: Random) -> int:
        sums, node, leaves = self._sums, 1, self._leaves
        point = random.random() * sums[1]
        while node < leaves:
            node *= 2
            # Rounding must not lead to a weight of 0.
            if point >= sums[node] and sums[node + 1]:
                point -= sums[node]
                node += 1
        return node - leaves


class _Clocks:
    """Users with their rates, by machine."""

    def __init__(self, machines: int) -> None:
        self.urn = Urn(machines)
        self._groups: list[list[tuple[float, list[int]]]] = [[] for _ in range(machines)]
        self.users = 0
        self._counts = [0] * machines

    def set(self, machine: int, groups: list[tuple[float, list[int]]]) -> None:
        if groups or self._groups[machine]:
            weight, count = 0.0, 0
            for rate, users in groups:
                weight += rate * len(users)
                count += len(users)
            self.users += count - self._counts[machine]
            self._groups[machine], self._counts[machine] = groups, count
            self.urn.set(machine, weight)

    def wake(self, random: Random) -> int:
        groups = self._groups[self.urn.draw(random)]
        users = groups[0][1]
        if len(groups) > 1:
            users = random.choices(groups, [rate * len(own) for rate, own in groups])[0][1]
        return users[int(random.random() * len(users))]

    def rates(self) -> Iterator[tuple[int, float]]:
        return ((user, rate) for own in self._groups for rate, users in own for user in users)


def _payers(seating: Seating) -> list[int]:
    """The unhappy users who pay a real amount above 0, or else all who are unhappy."""
    unhappy = seating.unhappy()
    return [user for user in unhappy if seating.share(user).numerator > 0] or unhappy


def _most_urgent(seating: Seating) -> list[int]:
    payers = _payers(seating)
    return [user for user in payers if seating.share(user) == INFINITY] or payers


class Urgent(Scheduler):
    """Each user wakes at a rate equal to her own share, and takes a random best response.

    Those who pay ∞ go first, evenly and at once. If no unhappy user pays a real amount above 0,
    all wake at rate 1.
    """

    name = "urgent"
    may_move = staticmethod(_most_urgent)
    _rate_at_infinity = math.inf

    def __init__(self, seating: Seating, random: Random) -> None:
        super().__init__(seating, random)
        self._infinite, self._finite = _Clocks(len(seating.hosts)), _Clocks(len(seating.hosts))
        self._seen = 0

    @classmethod
    def move_limit(cls, game: Game) -> int:
        return 20 * super().move_limit(game)

    def choose(self) -> Move | None:
        self._catch_up()
        user = self._first_awake(self._infinite) if self._infinite.users else None
        self.delay = 0.0
        if user is None:
            user = self._first_awake(self._finite)
        if user is None:
            if not (unhappy := self.seating.unhappy()):
                return None
            self.delay += self.random.expovariate(len(unhappy))
            user = self.random.choice(unhappy)
        return user, self.seating.draw_response(user, self.random)

    def _catch_up(self) -> None:
        changes = self.seating.changes
        for machine in set(changes[self._seen :]):
            infinite, finite = [], []
            for share, users in self.seating.bills(machine):
                if not share.denominator and self._rate_at_infinity == math.inf:
                    infinite.append((1.0, users))
                elif share.numerator > 0:
                    rate = price_of(share)[0] if share.denominator else self._rate_at_infinity
                    finite.append((min(FASTEST, max(1 / FASTEST, rate)), users))
            self._infinite.set(machine, infinite)
            self._finite.set(machine, finite)
        self._seen = len(changes)

    def _first_awake(self, clocks: _Clocks) -> int | None:
        """The first of these users to wake while unhappy, with the wait in `delay`."""
        random, is_unhappy, waited = self.random, self.seating.is_unhappy, 0.0
        for _ in range(clocks.users):
            user = clocks.wake(random)
            waited -= math.log(1.0 - random.random()) / clocks.urn.total
            if is_unhappy(user):
                self.delay = waited
                return user
        # Clocks have no memory, so from here on only the unhappy users' clocks matter.
        rates = {user: rate for user, rate in clocks.rates() if is_unhappy(user)}
        if not rates:
            return None
        self.delay = waited + random.expovariate(sum(rates.values()))
        return random.choices(list(rates), list(rates.values()))[0]


class UrgentFinite(Urgent):
    """As `urgent`, but a share of ∞ is a rate of ten times what the full fleet costs.

    Others then sometimes move during an overload, which leads out of the traps of `urgent`.
    """

    name = "urgent-finite"
    may_move = staticmethod(_payers)

    def __init__(self, seating: Seating, random: Random) -> None:
        super().__init__(seating, random)
        full = sum(price_of(cost(cost.capacity))[0] for cost in seating.game.fleet.costs)
        self._rate_at_infinity = min(FASTEST, 10 * full or 1.0)

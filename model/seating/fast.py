"""The seating of mechanisms under which a machine offers each role at most two prices."""

from bisect import bisect_left

import numpy as np

from ...game.fleet import Profile
from ...game.integers import Integers
from ...mechanisms import Game
from ...mechanisms.positional import Positional
from .base import AWAY, Seating
from .tariffs import Tariff, Tariffs

NOBODY = -1


class Offers:
    """What each machine asks of a newcomer of one role: `front` before `cutoff`, else `back`."""

    def __init__(self, machines: int, dtype: type) -> None:
        self.front: Integers = np.zeros(machines, dtype)
        self.back: Integers = np.zeros(machines, dtype)
        self.cutoff: Integers = np.zeros(machines, np.int64)
        self.tiered = False
        """False while no machine has had two prices, so that priority has not mattered."""

    def to(self, user: int) -> Integers:
        if self.tiered:
            return np.where(self.cutoff > user, self.front, self.back)
        return self.back.copy()

    def least_to(self, users: Integers) -> Integers:
        """The lowest offer to each of many users, in O((m + users) log m)."""
        order = np.argsort(self.cutoff)
        passed = np.searchsorted(self.cutoff[order], users, side="right")
        behind = np.minimum.accumulate(self.back[order])
        ahead = np.minimum.accumulate(self.front[order][::-1])[::-1]
        least = np.concatenate([ahead[:1], np.minimum(behind[:-1], ahead[1:]), behind[-1:]])
        return least[passed]


class FastSeating(Seating):
    """Keeps every machine's offers in arrays. A move renews those of its two machines."""

    def __init__(self, game: Game, profile: Profile, mechanism: Positional) -> None:
        super().__init__(game, profile)
        machines = len(self.hosts)
        self._tariffs = Tariffs(mechanism)
        self._is_enforcer = [user.enforcer for user in self.users]
        self._roles = (False, True) if game.enforcers else (False,)
        self.offers = [Offers(machines, self._tariffs.dtype) for _ in (False, True)]
        self._paying = [[Tariff(0, 0, 0)] * machines for _ in (False, True)]
        for machine in range(machines):
            self._touch(machine)

    def paying_regulars(self, machine: int) -> list[int]:
        """The regulars of a machine who pay anything, in priority order."""
        front, seats, back = self._paying[False][machine]
        regulars = self.hosts[machine].regulars
        return regulars if back else regulars[:seats] if front else []

    def is_unhappy(self, user: int) -> bool:
        paid = self._paid(user)
        if not paid:
            return False
        offers = self.offers[self._is_enforcer[user]]
        prices = offers.to(user) if offers.tiered else offers.back
        best = prices.argmin()
        if prices[best] >= paid:
            return False
        return best != self.where[user] or best not in self.cheapest(user)

    def unhappy(self) -> list[int]:
        regulars = [user for j in range(len(self.hosts)) for user in self.paying_regulars(j)]
        enforcers = [user for host in self.hosts for user in host.enforcers]
        return sorted(self._unhappy_among(regulars, False) + self._unhappy_among(enforcers, True))

    def _unhappy_among(self, users: list[int], enforcer: bool) -> list[int]:
        if len(users) < 8:
            return [user for user in users if self.is_unhappy(user)]
        offers, priorities = self.offers[enforcer], np.array(users)
        paid = np.array([self._paid(user) for user in users], self._tariffs.dtype)
        own = np.array([self.where[user] for user in users])
        least = offers.least_to(priorities)
        # Her own machine's offer is for a newcomer, so it proves nothing about her.
        own_offer = np.where(offers.cutoff[own] > priorities, offers.front[own], offers.back[own])
        sure = priorities[(least < paid) & (least < own_offer)].tolist()
        unsure = priorities[(least < paid) & (least == own_offer)].tolist()
        return sure + [user for user in unsure if self.is_unhappy(user)]

    def _paid(self, user: int) -> int:
        machine, enforcer = self.where[user], self._is_enforcer[user]
        front, seats, back = self._paying[enforcer][machine]
        if not seats:
            return back
        host = self.hosts[machine]
        role = host.enforcers if enforcer else host.regulars
        return front if bisect_left(role, user) < seats else back

    def _find_cheapest(self, user: int) -> list[int]:
        prices = self.offers[self._is_enforcer[user]].to(user)
        if self.where[user] != AWAY:
            prices[self.where[user]] = self._paid(user)
        return (prices == prices[prices.argmin()]).nonzero()[0].tolist()

    def _touch(self, machine: int) -> None:
        self._changed.add(machine)
        host, tariff = self.hosts[machine], self._tariffs.get
        enforcers = len(host.enforcers)
        for role in self._roles:
            self._paying[role][machine] = tariff(host.machine, host.load, enforcers, role)
            front, seats, back = tariff(host.machine, host.load + 1, enforcers + role, role)
            offers = self.offers[role]
            offers.front[machine], offers.back[machine] = front, back
            if seats:
                offers.cutoff[machine] = (host.enforcers if role else host.regulars)[seats - 1]
                offers.tiered = True
            elif offers.tiered:
                offers.cutoff[machine] = NOBODY

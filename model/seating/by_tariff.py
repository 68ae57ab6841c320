"""The seating under a rule that goes by the seat: no question asks every machine in Python."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from itertools import product
from random import Random

from ...game import ZERO, Share
from ...game.fleet import Profile
from ...game.share import Price, price_of
from ...mechanisms import Game
from ...mechanisms.pricing.tariffs import NO_SEATS, Tariff, TellsApart
from .base import AWAY, Bill, Seating
from .offers import Book, Offers, Scan, Terms

_NOTHING = price_of(ZERO)


class _Market:
    """One role's prices on all machines. They are brought up to date when that role asks."""

    def __init__(self, seating: Seating, enforcer: bool) -> None:
        self._seating, self._enforcer = seating, enforcer
        self.paying = [NO_SEATS] * len(seating.hosts)
        self.asking: list[Terms] = [([], ())] * len(seating.hosts)
        self.subsidies = False
        """Whether any machine has asked less than nothing."""
        self.offers: Offers = Book(len(seating.hosts))
        self.seen = 0

    def catch_up(self) -> None:
        seating, role = self._seating, self._enforcer
        tariff, changes = seating.game.tariffs.get, seating.changes
        changed = changes[self.seen :]
        for machine in changed if len(changed) < 3 else set(changed):
            host = seating.hosts[machine]
            members, enforcers = host.roles[role], len(host.enforcers)
            self.paying[machine] = tariff(machine, host.load, enforcers, role)
            ends, prices = tariff(machine, host.load + 1, enforcers + role, role)
            self.asking[machine] = terms = [members[end - 1] for end in ends[:-1]], prices
            if not self.offers.post(machine, terms):
                self._give_up_the_book()
        self.seen = len(changes)
        self.subsidies |= self.offers.floor < _NOTHING

    def _give_up_the_book(self) -> None:
        clashes = self._seating.game.tariffs.clashes
        self.offers = Scan(len(self.asking), len(self._seating.where), clashes)
        for machine, terms in enumerate(self.asking):
            if terms[1]:
                self.offers.post(machine, terms)


class TariffSeating(Seating):
    def __init__(self, game: Game, profile: Profile) -> None:
        super().__init__(game, profile)
        self._tariffs = game.tariffs
        self._markets = (_Market(self, False), _Market(self, True))
        self._asker, self._asked_at = AWAY, 0
        self._gain: Price | None = None
        if self._tariffs.presumed:
            self._establish(range(len(self.hosts)))

    def move(self, user: int, target: int) -> None:
        source = self.where[user]
        Seating.move(self, user, target)
        if self._tariffs.presumed:
            self._establish({source, target} - {AWAY})

    def _establish(self, machines: Iterable[int]) -> None:
        """Before any question: once the rule looks at its users, only the plain seating is left."""
        try:
            for machine, more in product(machines, (0, 1)):
                self._tariffs.get(machine, self.hosts[machine].load + more, 0, False)
        except TellsApart:
            self.__class__ = Seating  # pyright: ignore[reportAttributeAccessIssue]

    def offer(self, user: int, machine: int) -> Share:
        host, role = self.hosts[machine], self.is_enforcer[user]
        joins = self.where[user] != machine
        enforcers = len(host.enforcers) + (joins and role)
        ends, prices = self._tariffs.get(machine, host.load + joins, enforcers, role)
        return prices[bisect_right(ends, bisect_left(host.roles[role], user))][1]

    def bills(self, machine: int) -> list[Bill]:
        host, bills = self.hosts[machine], []
        for role, members in enumerate(host.roles):
            if members:
                ends, prices = self._tariffs.get(machine, host.load, len(host.enforcers), role == 1)
                tiers = zip((0, *ends), ends, prices, strict=False)
                bills += [(share, members[start:end]) for start, end, (_, share) in tiers if share]
        return bills

    def is_unhappy(self, user: int) -> bool:
        role, own, now = self.is_enforcer[user], self.where[user], len(self.changes)
        market = self._markets[role]
        if market.seen != now:
            market.catch_up()
        if own == AWAY:
            least = market.offers.least(user, own)
        else:
            ends, prices = market.paying[own]
            paid = prices[bisect_right(ends, bisect_left(self.hosts[own].roles[role], user))]
            if paid <= market.offers.floor:
                return False
            least = market.offers.least(user, own)
            if least is None or least >= paid:
                return False
        self._asker, self._asked_at, self._gain = user, now, least
        return True

    def restless(self, machines: Iterable[int]) -> list[int] | None:
        market, found = self._markets[False], []
        if market.seen != len(self.changes):
            market.catch_up()
        if market.subsidies:
            return None
        for machine in machines:
            found += self.hosts[machine].regulars[: _before_free_seats(market.paying[machine])]
        return found

    def rests(self, user: int) -> bool:
        machine = self.where[user]
        if self.is_enforcer[user]:
            return False
        payers = _before_free_seats(self._markets[False].paying[machine])
        return not payers or self.hosts[machine].regulars[payers - 1] < user

    def _better(self, user: int) -> Price | None:
        """The price of her best responses, if she has any."""
        known = self._asker == user and self._asked_at == len(self.changes)
        return self._gain if known or self.is_unhappy(user) else None

    def unhappy(self) -> list[int]:
        found = []
        for role, market in enumerate(self._markets[: 1 + bool(self.game.enforcers)]):
            market.catch_up()
            floor = market.offers.floor
            for host, (ends, prices) in zip(self.hosts, market.paying, strict=True):
                for start, end, price in zip((0, *ends), ends, prices, strict=False):
                    if price > floor:
                        found += filter(self.is_unhappy, host.roles[role][start:end])
        return sorted(found)

    def cheapest(self, user: int) -> list[int]:
        if responses := self.best_responses(user):
            return responses
        own, offers = self.where[user], self._markets[self.is_enforcer[user]].offers
        least = offers.least(user, own)
        if least is None or least[1] != self.share(user):
            return [own]
        return sorted([own, *offers.ties(user, own, least, len(self.hosts))])

    def best_responses(self, user: int) -> list[int]:
        return sorted(self.some_responses(user, len(self.hosts)))

    def some_responses(self, user: int, most: int) -> list[int]:
        if (least := self._better(user)) is None:
            return []
        offers = self._markets[self.is_enforcer[user]].offers
        return offers.ties(user, self.where[user], least, most)

    def is_best_response(self, user: int, machine: int) -> bool:
        if (least := self._better(user)) is None or machine == self.where[user]:
            return False
        cutoffs, prices = self._markets[self.is_enforcer[user]].asking[machine]
        return prices[bisect_left(cutoffs, user)] == least

    def draw_response(self, user: int, random: Random) -> int:
        least = self._better(user)
        assert least is not None, "only an unhappy user has a best response"
        offers = self._markets[self.is_enforcer[user]].offers
        return offers.draw(user, self.where[user], least, random)


def _before_free_seats(tariff: Tariff) -> int:
    """Only the last tier is looked at: it is the one that is often free, and large."""
    ends, prices = tariff
    if ends and prices[-1] > _NOTHING:
        return ends[-1]
    return ends[-2] if len(ends) > 1 else 0

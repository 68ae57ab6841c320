"""What the machines ask of a newcomer of one role, kept so that the cheapest are quick to find."""

import math
from bisect import bisect_left, insort
from random import Random
from typing import Protocol, TypeAlias

import numpy as np

from ...game import INFINITY, ZERO, Share
from ...game.integers import Integers
from ...game.share import Price, price_of

Terms: TypeAlias = tuple[list[int], tuple[Price, ...]]
"""A tariff by priority: a user behind k of these users gets price k."""

MOST_BOOK_TIERS = 3
_LAST = 1 << 62
_LOWEST: Price = (-math.inf, ZERO)


class Offers(Protocol):
    """`own` is the user's machine, whose offer to a newcomer says nothing of her."""

    floor: Price
    """No offer is lower."""

    def post(self, machine: int, terms: Terms) -> bool:
        """False if terms of this shape cannot be kept here."""
        ...

    def least(self, user: int, own: int) -> Price | None: ...
    def ties(self, user: int, own: int, least: Price, most: int) -> list[int]: ...
    def draw(self, user: int, own: int, least: Price, random: Random) -> int: ...


class Book:
    """For machines with a few prices that fall with the position: a move takes O(log m) steps.

    An entry says that a machine asks at most this price of everyone behind one user. The entries
    are sorted, so a user's best responses are the first ones that hold for her, all in a row.
    """

    def __init__(self, machines: int) -> None:
        self._entries: list[tuple[float, Share, int, int]] = []
        self._posted: list[list[tuple[float, Share, int, int]]] = [[] for _ in range(machines)]
        self.floor = _LOWEST

    def post(self, machine: int, terms: Terms) -> bool:
        cutoffs, prices = terms
        before = prices[0]
        new = [(*before, -1, machine)]
        if cutoffs:
            for cutoff, price in zip(cutoffs, prices[1:], strict=True):
                if before < price or len(new) == MOST_BOOK_TIERS:
                    return False
                new.append((*price, cutoff, machine))
                before = price
        entries, old = self._entries, self._posted[machine]
        for entry in old:
            if entry not in new:
                del entries[bisect_left(entries, entry)]
        for entry in new:
            if entry not in old:
                insort(entries, entry)
        self._posted[machine], self.floor = new, entries[0][:2]
        return True

    def least(self, user: int, own: int) -> Price | None:
        entries, place = self._entries, 0
        while place < len(entries):
            rough, share, cutoff, machine = entries[place]
            place += 1
            if cutoff < user:
                if machine != own:
                    return rough, share
            elif place < len(entries) and entries[place][1] is share:
                place = bisect_left(entries, (rough, share, _LAST), place)
        return None

    def ties(self, user: int, own: int, least: Price, most: int) -> list[int]:
        first, stop = bisect_left(self._entries, least), bisect_left(self._entries, (*least, user))
        tied = self._entries[first : min(stop, first + most + 1)]
        return [machine for _, _, _, machine in tied if machine != own][:most]

    def draw(self, user: int, own: int, least: Price, random: Random) -> int:
        entries = self._entries
        first = 0 if least[1] is self.floor[1] else bisect_left(entries, least)
        count = bisect_left(entries, (*least, user), first) - first
        while (machine := entries[first + int(random.random() * count)][3]) == own:
            pass
        return machine


class Scan:
    """For any prices: one NumPy search finds a user's offer on every machine.

    Each machine has a stretch of one sorted array, for its cutoffs, and of another for its prices
    as floats. Those only shortlist: where two prices have one float, the shares decide.
    """

    def __init__(self, machines: int, users: int, clashes: set[float]) -> None:
        self._span, self._clashes = users + 1, clashes
        self._bases = np.arange(machines) * self._span
        self._keys, self._rough = self._bases + users, np.zeros(machines)
        self._starts = list(range(machines + 1))
        self._terms: list[Terms] = [([], ())] * machines
        self._asked, self._offers = None, self._rough
        self.floor = price_of(INFINITY)

    def post(self, machine: int, terms: Terms) -> bool:
        cutoffs, prices = terms
        start, stop = self._starts[machine : machine + 2]
        base, self._terms[machine], self._asked = machine * self._span, terms, None
        if len(prices) > stop - start:
            more = 2 * len(prices)
            self._keys = np.insert(self._keys, stop, np.zeros(more, np.int64))
            self._rough = np.insert(self._rough, stop, np.zeros(more))
            self._starts[machine + 1 :] = [place + more for place in self._starts[machine + 1 :]]
            stop += more
        middle = start + len(cutoffs)
        self._keys[start:middle] = [base + cutoff for cutoff in cutoffs]
        self._keys[middle:stop] = base + self._span - 1
        self._rough[start : middle + 1] = rough = [price[0] for price in prices]
        if min(rough) <= self.floor[0]:
            self.floor = min(self.floor, *prices)
        return True

    def least(self, user: int, own: int) -> Price | None:
        offers = self._rough.take(self._keys.searchsorted(self._bases + user))
        if own >= 0:
            offers[own] = math.inf
        self._asked, self._offers = user, offers
        machine = int(offers.argmin())
        if machine != own and (least := self._offer(user, machine))[0] not in self._clashes:
            return least
        shortlist = np.flatnonzero(offers == offers[machine]).tolist()
        return min((self._offer(user, other) for other in shortlist if other != own), default=None)

    def ties(self, user: int, own: int, least: Price, most: int) -> list[int]:
        return self._tied(user, own, least)[:most].tolist()

    def draw(self, user: int, own: int, least: Price, random: Random) -> int:
        tied = self._tied(user, own, least)
        return int(tied[int(random.random() * len(tied))])

    def _tied(self, user: int, own: int, least: Price) -> Integers:
        if self._asked != user:
            self.least(user, own)
        tied = (self._offers == least[0]).nonzero()[0]
        if least[0] in self._clashes or least[0] == math.inf:
            return tied[[j != own and self._offer(user, j) == least for j in tied.tolist()]]
        return tied

    def _offer(self, user: int, machine: int) -> Price:
        cutoffs, prices = self._terms[machine]
        return prices[bisect_left(cutoffs, user)]

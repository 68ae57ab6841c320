"""Who sits where, and what each machine charges and asks. A user is her priority here."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...game.compiled import inlined
from ...game.integers import Integers
from ..seating.base import AWAY
from .tables import ENDLESS, FREE, Prices

# An ask is a rank, and below it the first priority for whom it holds.
RANK_SHIFT = 24
ANY_USER = (1 << RANK_SHIFT) - 1
NO_OFFER = (1 << 63) - 1
JOB, ROLE, SIZE, LIST = range(4)


class Floor(NamedTuple):
    users: Integers
    """Each one's `JOB`, which is her type of job, and her `ROLE`, `SIZE` and `LIST`."""
    types: Integers
    """The role and the size of each type of job."""
    barred: Integers
    """By list and machine: 0, or `NO_OFFER`."""
    where: Integers
    paid: Integers
    """Each user's price."""
    seats: NDArray[np.int32]
    """By machine and role: the user of each seat."""
    taken: Integers
    asks: Integers
    """By type of job, tier and machine."""
    offers: Integers
    """Each machine's ask of the user who last looked."""
    state: Integers
    """The job, machine, enforcers and load that were last looked up in vain."""


@inlined
def move(floor: Floor, user: int, target: int) -> None:
    role, size, source = floor.users[user, ROLE], floor.users[user, SIZE], floor.where[user]
    floor.where[user] = target
    if source != AWAY:
        seats, kept = floor.seats[source, role], 0
        for seat in range(floor.taken[source, role]):
            seats[kept] = seats[seat]
            kept += seats[seat] != user
        floor.taken[source, role] = kept
    if target != AWAY:
        seats, seat = floor.seats[target, role], floor.taken[target, role]
        floor.taken[target, role] += size
        while seat and seats[seat - 1] > user:
            seat -= 1
            seats[seat + size] = seats[seat]
        for own in range(seat, seat + size):
            seats[own] = user


@inlined
def _first_tier(
    floor: Floor, prices: Prices, job: int, machine: int, enforcers: int, load: int
) -> int:
    known = prices.first_tier
    if (
        enforcers < known.shape[2]
        and load < known.shape[3]
        and known[job, machine, enforcers, load]
    ):
        return known[job, machine, enforcers, load]
    floor.state[0], floor.state[1], floor.state[2], floor.state[3] = job, machine, enforcers, load
    return 0


@inlined
def reprice(floor: Floor, prices: Prices, machine: int) -> bool:
    """After its users changed. False if the rule must first be asked about `floor.state`."""
    enforcers, tiers = floor.taken[machine, 1], prices.tiers
    load = floor.taken[machine, 0] + enforcers
    for job in range(len(floor.types)):
        role, size = floor.types[job, 0], floor.types[job, 1]
        tier = _first_tier(floor, prices, job, machine, enforcers + role, load + size)
        if not tier:
            return False
        behind = -1
        for layer in range(floor.asks.shape[1]):
            floor.asks[job, layer, machine] = prices.rank[tiers[tier, 1]] << RANK_SHIFT | behind + 1
            if tiers[tier, 0] == ENDLESS:
                behind = ANY_USER - 1
            else:
                behind = floor.seats[machine, role, tiers[tier, 0] - 1]
                tier += 1
    for role in range(2):
        seat, job, tier = 0, -1, 0
        while seat < floor.taken[machine, role]:
            user = floor.seats[machine, role, seat]
            if job != floor.users[user, JOB]:
                job = floor.users[user, JOB]
                tier = _first_tier(floor, prices, job, machine, enforcers, load)
                if not tier:
                    return False
            while tiers[tier, 0] <= seat:
                tier += 1
            floor.paid[user] = tiers[tier, 1]
            seat += floor.users[user, SIZE]
    return True


@inlined
def rebates(floor: Floor, prices: Prices, machine: int) -> bool:
    for job in range(len(floor.asks)):
        for layer in range(floor.asks.shape[1]):
            if floor.asks[job, layer, machine] >> RANK_SHIFT < prices.rank[FREE]:
                return True
    return False


@inlined
def least_offer(floor: Floor, user: int) -> int:
    """The lowest rank that another of her machines asks. The loops have no branches, for SIMD."""
    asks, offers = floor.asks[floor.users[user, JOB]], floor.offers
    barred = floor.barred[floor.users[user, LIST]]
    for machine in range(len(offers)):
        offers[machine] = asks[0, machine]
    for layer in range(1, len(asks)):
        for machine in range(len(offers)):
            ask = asks[layer, machine]
            offers[machine] = ask if ask & ANY_USER <= user else offers[machine]
    if floor.where[user] != AWAY:
        offers[floor.where[user]] = NO_OFFER
    least = NO_OFFER
    for machine in range(len(offers)):
        offers[machine] |= barred[machine]
        least = min(least, offers[machine])
    return least >> RANK_SHIFT


@inlined
def is_unhappy(floor: Floor, prices: Prices, user: int) -> bool:
    return least_offer(floor, user) < prices.rank[floor.paid[user]]


@inlined
def draw_response(floor: Floor, user: int, die: float) -> int:
    """In the order of `Offers.draw`: by the first user for whom a tie holds, then by machine."""
    least, ties, count = least_offer(floor, user), floor.offers, 0
    for machine in range(len(ties)):
        offer = ties[machine]
        ties[count] = (offer & ANY_USER) << RANK_SHIFT | machine
        count += offer >> RANK_SHIFT == least
    return _select(ties, count, int(die * count)) & ANY_USER


@inlined
def _select(values: Integers, count: int, place: int) -> int:
    """What would stand at this place if so many distinct values were sorted."""
    first = 0
    while count - first > 1:
        middle = (first + count) // 2
        pivot, values[middle], split = values[middle], values[count - 1], first
        for index in range(first, count - 1):
            value, values[index] = values[index], values[split]
            values[split] = value
            split += value < pivot
        if split == place:
            return pivot
        values[count - 1] = values[split]
        first, count = (first, split) if place < split else (split + 1, count)
    return values[first]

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
ROLE, SIZE, JOB, LIST = range(4)
PRICE, SEAT, PAYERS, LAST = range(1, 5)


class Floor(NamedTuple):
    users: Integers
    """Each one's `ROLE`, `SIZE`, type of `JOB` and `LIST`."""
    sized: bool
    types: Integers
    """The `ROLE` and `SIZE` of each type of job."""
    barred: Integers
    """By list and machine: 0, or `NO_OFFER`."""
    where: Integers
    seats: NDArray[np.int32]
    """By machine and role: the user of each seat."""
    taken: Integers
    bills: NDArray[np.int32]
    """By machine, as `Seating.bills` has them: the `ROLE` and `PRICE`, the first `SEAT`, how many
    `PAYERS` there are, and the `LAST` of them."""
    billed: Integers
    """How many bills each machine has."""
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
        seats, seat = floor.seats[source, role], floor.taken[source, role] - 1
        floor.taken[source, role] -= size
        while seats[seat] != user:
            seat -= 1
        for later in range(seat + 1, floor.taken[source, role] + size):
            seats[later - size] = seats[later]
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
        role, size = floor.types[job, ROLE], floor.types[job, SIZE]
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
    floor.billed[machine] = 0
    for role in range(2):  # noqa: SIM110  (Numba has no generators)
        if not _bill(floor, prices, machine, role, load):
            return False
    return True


@inlined
def _bill(floor: Floor, prices: Prices, machine: int, role: int, load: int) -> bool:
    seats, taken, bills = (
        floor.seats[machine, role],
        floor.taken[machine, role],
        floor.bills[machine],
    )
    seat, job, tier, before = 0, -1, 0, FREE
    while seat < taken:
        if job != floor.users[seats[seat], JOB]:
            job = floor.users[seats[seat], JOB]
            tier = _first_tier(floor, prices, job, machine, floor.taken[machine, 1], load)
            if not tier:
                return False
        while prices.tiers[tier, 0] <= seat:
            tier += 1
        price, payers = prices.tiers[tier, 1], 1
        if not floor.sized:
            payers = min(prices.tiers[tier, 0], taken) - seat
        if price != FREE:
            floor.billed[machine] += price != before
            bill = bills[floor.billed[machine] - 1]
            if price != before:
                bill[ROLE], bill[PRICE], bill[SEAT], bill[PAYERS] = role, price, seat, 0
            bill[PAYERS] += payers
            bill[LAST] = seats[seat + payers - 1]
        seat, before = seat + payers * floor.types[job, SIZE], price
    return True


@inlined
def payer(floor: Floor, machine: int, bill: NDArray[np.int32], place: int) -> int:
    seats, seat = floor.seats[machine, bill[ROLE]], bill[SEAT]
    if not floor.sized:
        return seats[seat + place]
    for _ in range(place):
        seat += floor.users[seats[seat], SIZE]
    return seats[seat]


@inlined
def price_paid(floor: Floor, user: int) -> int:
    machine, role = floor.where[user], floor.users[user, ROLE]
    for number in range(floor.billed[machine]):
        bill = floor.bills[machine, number]
        if bill[ROLE] == role and user <= bill[LAST]:
            return bill[PRICE] if floor.seats[machine, role, bill[SEAT]] <= user else FREE
    return FREE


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
    return least_offer(floor, user) < prices.rank[price_paid(floor, user)]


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

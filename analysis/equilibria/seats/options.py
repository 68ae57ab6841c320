"""A machine's options, and the few prices of each that decide whom it can stand beside.

An option is a machine's numbers of regulars and enforcers. Hand out a role's seats in priority
order: a seat may be taken only if it *pays* no more than every other machine *asks* at that moment.
A *climb* is the seats by which a machine's ask gets above all its earlier ones. Options form an
equilibrium exactly if no two of them conflict, which they do in two ways:

- one has a seat that pays more than the other ever asks;
- each has a climb that pays more than the other asks during its own, so neither can go first.
  The same holds with the order of handing out reversed.

The manual's page on the exact methods has the proof.
"""

from bisect import bisect_left
from collections.abc import Hashable, Iterator, Sequence
from functools import partial
from itertools import accumulate, starmap
from typing import NamedTuple, TypeAlias

from ....game import INFINITY, Share
from ....game.share import Amount, price_of
from ....mechanisms import Game
from ....mechanisms.pricing.tariffs import Tariff, Tariffs, charge_of
from ...budget import Budget

SECONDS_PER_OPTION, SECONDS_PER_OVERLOAD = 4e-5, 3e-6
NOTHING = -1
"""The rank of what a role pays where it has no users."""

Climb: TypeAlias = tuple[int, int]
"""The highest ask before it ends, and the highest pay until then, as ranks."""
Ranked: TypeAlias = tuple[tuple[int, ...], tuple[int, ...]]
"""A tariff with ranks for prices."""


class Role(NamedTuple):
    pays: Ranked
    asks: Ranked
    most_paid: int
    peak: int
    """The most that it ever asks."""
    climbs: tuple[tuple[Climb, ...], tuple[Climb, ...]]
    """From the first seat on, and from the last seat back."""


class Option(NamedTuple):
    load: int
    enforcers: int
    charge: Amount
    roles: tuple[Role, ...]


class Kind(NamedTuple):
    """Machines that have the same options."""

    machines: list[int]
    options: list[Option]


_Priced: TypeAlias = tuple[int, int, tuple[tuple[Tariff, Tariff], ...]]


def kinds_of(game: Game, most_users: int, budget: Budget) -> list[Kind]:
    """For any day with at most so many of the game's users."""
    fleet, enforcers = game.fleet, len(game.enforcers)
    regulars = len(game.users) - enforcers
    within = sum(min(machine.capacity, most_users) + 1 for machine in fleet)
    beyond = len(fleet) * (most_users + 1) - within
    budget.require((enforcers + 1) * (within * SECONDS_PER_OPTION + beyond * SECONDS_PER_OVERLOAD))
    roles = (False, True) if enforcers else (False,)

    def crowds(loads: range) -> Iterator[tuple[int, int]]:
        for load in loads:
            if not load % 16:
                budget.tick()
            for count in range(max(0, load - regulars), min(load, enforcers) + 1):
                yield load, count

    def priced(machine: int, load: int, count: int) -> _Priced:
        tariff = partial(game.tariffs.get, machine)
        return (
            load,
            count,
            tuple((tariff(load, count, r), tariff(load + 1, count + r, r)) for r in roles),
        )

    tables = [
        [
            priced(machine.index, *crowd)
            for crowd in crowds(range(min(machine.capacity, most_users) + 1))
        ]
        for machine in fleet
    ]
    ceilings = _ceilings(game, tables, most_users)
    for machine, table in zip(fleet, tables, strict=True):
        for load, count in crowds(range(machine.capacity + 1, most_users + 1)):
            if not _surely_left(game.tariffs, machine.index, load, count, ceilings):
                table.append(priced(machine.index, load, count))
    return _ranked_kinds(tables, budget)


def _ceilings(game: Game, tables: list[list[_Priced]], most_users: int) -> list[Share]:
    """For each role, the most that any machine with room asks.

    If the users fit the fleet, some machine has room whenever one is overloaded.
    """
    if most_users > game.fleet.capacity:
        return [INFINITY, INFINITY]
    regulars = len(game.users) - len(game.enforcers)
    ceilings = [price_of(INFINITY)] * 2
    for role, registered in enumerate((regulars, len(game.enforcers))):
        asks = (
            max(roles[role][1][1])
            for machine, table in zip(game.fleet, tables, strict=True)
            for load, count, roles in table
            # A machine that holds all of a role leaves none for the overloaded one.
            if load < machine.capacity and (count if role else load - count) < registered
        )
        ceilings[role] = max(asks, default=ceilings[role]) if registered else ceilings[role]
    return [share for _, share in ceilings]


def _surely_left(
    tariffs: Tariffs, machine: int, load: int, count: int, ceilings: list[Share]
) -> bool:
    """A quick test of an overloaded machine, by the first and the last seat of its regulars."""
    regulars = load - count
    return regulars > 0 and (
        tariffs.one(machine, load, count, False, 0) > ceilings[0]
        or tariffs.one(machine, load, count, False, regulars - 1) > ceilings[0]
    )


def _ranked_kinds(tables: list[list[_Priced]], budget: Budget) -> list[Kind]:
    tariffs = (
        tariff for table in tables for _, _, roles in table for role in roles for tariff in role
    )
    prices = {id(price): price for _, own in tariffs for price in own}
    rank = {id(price): place for place, price in enumerate(sorted(prices.values()))}

    def ranked(tariff: Tariff) -> Ranked:
        return tariff[0], tuple([rank[id(price)] for price in tariff[1]])

    kinds: dict[Hashable, Kind] = {}
    for machine, table in enumerate(tables):
        budget.tick()
        rows = tuple(
            (load, count, tuple((ranked(pays), ranked(asks)) for pays, asks in roles))
            for load, count, roles in table
        )
        if rows not in kinds:
            charges = (sum(charge_of(pays) for pays, _ in roles) for _, _, roles in table)
            kinds[rows] = Kind(
                [],
                [
                    Option(load, count, charge, tuple(starmap(_role, roles)))
                    for (load, count, roles), charge in zip(rows, charges, strict=True)
                ],
            )
        kinds[rows].machines.append(machine)
    return list(kinds.values())


def _role(pays: Ranked, asks: Ranked) -> Role:
    climbs = (), ()
    if len(asks[0]) > 1:
        climbs = _climbs(pays, asks), _climbs(_backwards(pays), _backwards(asks))
    return Role(pays, asks, max(pays[1], default=NOTHING), max(asks[1]), climbs)


def _backwards(tariff: Ranked) -> Ranked:
    ends, ranks = tariff
    return tuple(ends[-1] - start for start in (*ends[-2::-1], 0)), ranks[::-1]


def _climbs(pays: Ranked, asks: Ranked) -> tuple[Climb, ...]:
    """A climb that pays no more than an earlier one conflicts with less, and is left out."""
    climbs: list[Climb] = []
    paid, record = list(accumulate(pays[1], max)), asks[1][0]
    for seats, ask in zip(asks[0], asks[1][1:], strict=False):
        if ask > record:
            most = paid[bisect_left(pays[0], seats)]
            if not climbs or most > climbs[-1][1]:
                climbs.append((record, most))
            record = ask
    return tuple(climbs)


def conflict(one: Option, other: Option) -> bool:
    """Whether two machines cannot have these options in one equilibrium."""
    return any(
        mine.most_paid > theirs.peak
        or theirs.most_paid > mine.peak
        or any(
            my_pay > their_ask and their_pay > my_ask
            for my_climbs, their_climbs in zip(mine.climbs, theirs.climbs, strict=True)
            for my_ask, my_pay in my_climbs
            for their_ask, their_pay in their_climbs
        )
        for mine, theirs in zip(one.roles, other.roles, strict=True)
    )


Picks: TypeAlias = list[int]
"""An option for each machine, kind by kind, as places in the list of all kinds' options."""


class Outcome(NamedTuple):
    """Of a search for the heaviest choice with no conflict."""

    choice: Picks | None
    bound: float | None
    """None if the search ended, so that `choice` is the best, or proves that there is none."""


def value_of(weights: Sequence[int], choice: Picks) -> int:
    return sum(weights[place] for place in choice)

"""Ask a rule for the options of every machine, and find the machines that are alike."""

from collections.abc import Hashable, Iterator
from functools import partial
from itertools import starmap
from typing import TypeAlias

from ....game import INFINITY, Machine
from ....game.costs import CostFunction
from ....game.share import price_of
from ....mechanisms import Game
from ....mechanisms.pricing.tariffs import Tariff, charge_of
from ...budget import Budget
from .options import Kind, Option, Ranked, role_of

SECONDS_PER_OPTION, SECONDS_PER_OVERLOAD, SECONDS_PER_PRICE = 4e-5, 3e-6, 2e-6
_Priced: TypeAlias = tuple[int, int, tuple[tuple[Tariff, Tariff], ...]]
"""A load, a number of enforcers, and for each role what is paid and what is asked."""


class _Inquiry:
    """Every machine is asked for itself: a rule may treat two of equal cost differently."""

    def __init__(self, game: Game, most_users: int, budget: Budget) -> None:
        self._game, self._most, self._budget = game, most_users, budget
        self._enforcers = len(game.enforcers)
        self._regulars = len(game.users) - self._enforcers
        self._roles = (False, True) if self._enforcers else (False,)
        within = sum(min(machine.capacity, most_users) + 1 for machine in game.fleet)
        beyond = len(game.fleet) * (most_users + 1) - within
        budget.require(
            (self._enforcers + 1) * (within * SECONDS_PER_OPTION + beyond * SECONDS_PER_OVERLOAD)
        )
        self._prices = 0

    def tables(self) -> list[list[_Priced]]:
        fleet = self._game.fleet
        tables = []
        for machine in fleet:
            loads = range(min(machine.capacity, self._most) + 1)
            tables.append([self._priced(machine, *crowd) for crowd in self._crowds(loads)])
            # How many prices a rule has shows only now. The machines so far stand for all.
            self._budget.require(self._prices * SECONDS_PER_PRICE * len(fleet) / len(tables))
        # If the users fit the fleet, some machine has room whenever one is overloaded. One that
        # holds all regulars leaves none for the overloaded one.
        asked_with_room = (
            max(own[0][1][1])
            for machine, table in zip(fleet, tables, strict=True)
            for load, count, own in table
            if load < machine.capacity and load - count < self._regulars
        )
        ceiling = max(asked_with_room, default=price_of(INFINITY))[1]
        if self._most > fleet.capacity:
            ceiling = INFINITY
        for machine, table in zip(fleet, tables, strict=True):
            share = partial(self._game.tariffs.one, machine.index)
            for load, count in self._crowds(range(machine.capacity + 1, self._most + 1)):
                # Its first or its last regular mostly shows that an overloaded machine cannot last.
                ends = (load - count - 1, 0) if load > count else ()
                if not any(share(load, count, False, seat) > ceiling for seat in ends):
                    table.append(self._priced(machine, load, count))
        return tables

    def _crowds(self, loads: range) -> Iterator[tuple[int, int]]:
        for load in loads:
            if not load % 16:
                self._budget.tick()
            for count in range(max(0, load - self._regulars), min(load, self._enforcers) + 1):
                yield load, count

    def _priced(self, machine: Machine, load: int, count: int) -> _Priced:
        tariff = partial(self._game.tariffs.get, machine.index)
        roles = tuple((tariff(load, count, r), tariff(load + 1, count + r, r)) for r in self._roles)
        self._prices += len(roles[0][0][0])
        return load, count, roles


def kinds_of(game: Game, most_users: int, budget: Budget) -> list[Kind]:
    """For any day with at most so many of the game's users."""
    alike: dict[CostFunction, list[tuple[list[_Priced], list[int]]]] = {}
    for machine, table in zip(game.fleet, _Inquiry(game, most_users, budget).tables(), strict=True):
        budget.tick()
        known = alike.setdefault(machine.cost, [])
        # Ranking finds any that agree. This spares it the usual case, a run of equal machines.
        if not known or known[-1][0] != table:
            known.append((table, []))
        known[-1][1].append(machine.index)
    return _ranked_kinds([(cost, *own) for cost, known in alike.items() for own in known], budget)


def _ranked_kinds(
    groups: list[tuple[CostFunction, list[_Priced], list[int]]], budget: Budget
) -> list[Kind]:
    prices = {}
    for _, table, _ in groups:
        budget.tick()
        tariffs = (tariff for _, _, roles in table for role in roles for tariff in role)
        prices |= {id(price): price for _, own in tariffs for price in own}
    rank = {id(price): place for place, price in enumerate(sorted(prices.values()))}

    def ranked(tariff: Tariff) -> Ranked:
        return tariff[0], tuple([rank[id(price)] for price in tariff[1]])

    kinds: dict[Hashable, Kind] = {}
    for cost, table, machines in groups:
        rows = tuple(
            (load, count, tuple((ranked(pays), ranked(asks)) for pays, asks in roles))
            for load, count, roles in table
        )
        if (kind := kinds.get((cost, rows))) is None:
            kind = kinds[cost, rows] = Kind([], [])
            for (load, count, roles), (_, _, own) in zip(rows, table, strict=True):
                budget.tick()
                amounts = sum(charge_of(pays) for pays, _ in own), cost(load).amount
                kind.options.append(Option(load, count, *amounts, tuple(starmap(role_of, roles))))
        kind.machines.extend(machines)
    return list(kinds.values())

"""Ask a rule for the options of every machine, and find the machines that are alike."""

from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import starmap
from typing import TypeAlias

from ....game import INFINITY
from ....game.costs import CostFunction
from ....game.share import price_of
from ....mechanisms import Game
from ....mechanisms.blame import PluginError
from ....mechanisms.pricing.tariffs import Tariff, Tariffs, TellsApart, charge_of
from ...budget import Budget
from .options import Kind, Option, Ranked, role_of

SECONDS_PER_OPTION, SECONDS_PER_OVERLOAD = 4e-5, 3e-6
_Priced: TypeAlias = tuple[int, int, tuple[tuple[Tariff, Tariff], ...]]


def kinds_of(game: Game, most_users: int, budget: Budget) -> list[Kind]:
    """For any day with at most so many of the game's users."""
    fleet = game.fleet
    if len(fleet.kinds) < len(fleet):
        # Most rules see only a machine's cost, and one machine then answers for all like it.
        tariffs, stand_ins = game.tariffs.by_cost_alone()
        alike: dict[CostFunction, list[int]] = {cost: [] for cost in fleet.kinds}
        for machine in fleet:
            alike[machine.cost].append(machine.index)
        with suppress(TellsApart, PluginError, TypeError):
            tables = _tables(game, tariffs, fleet.kinds, most_users, budget)
            if not any(stand_in.looked_at for stand_in in stand_ins):
                return _ranked_kinds(tables, list(alike.values()), budget)
    tables = _tables(game, game.tariffs, fleet.costs, most_users, budget)
    return _ranked_kinds(tables, [[machine.index] for machine in fleet], budget)


def _tables(
    game: Game, tariffs: Tariffs, costs: Sequence[CostFunction], most_users: int, budget: Budget
) -> list[list[_Priced]]:
    enforcers = len(game.enforcers)
    regulars = len(game.users) - enforcers
    within = sum(min(cost.capacity, most_users) + 1 for cost in costs)
    beyond = len(costs) * (most_users + 1) - within
    budget.require((enforcers + 1) * (within * SECONDS_PER_OPTION + beyond * SECONDS_PER_OVERLOAD))
    roles = (False, True) if enforcers else (False,)

    def crowds(loads: range) -> Iterator[tuple[int, int]]:
        for load in loads:
            if not load % 16:
                budget.tick()
            for count in range(max(0, load - regulars), min(load, enforcers) + 1):
                yield load, count

    def priced(machine: int, load: int, count: int) -> _Priced:
        tariff = partial(tariffs.get, machine)
        return (
            load,
            count,
            tuple((tariff(load, count, r), tariff(load + 1, count + r, r)) for r in roles),
        )

    tables = [
        [priced(machine, *crowd) for crowd in crowds(range(min(cost.capacity, most_users) + 1))]
        for machine, cost in enumerate(costs)
    ]
    # If the users fit the fleet, some machine has room whenever one is overloaded. One that holds
    # all regulars leaves none for the overloaded one.
    asked_with_room = (
        max(own[0][1][1])
        for cost, table in zip(costs, tables, strict=True)
        for load, count, own in table
        if load < cost.capacity and load - count < regulars and most_users <= game.fleet.capacity
    )
    ceiling = max(asked_with_room, default=price_of(INFINITY))[1]
    for machine, (cost, table) in enumerate(zip(costs, tables, strict=True)):
        for load, count in crowds(range(cost.capacity + 1, most_users + 1)):
            # Its first or its last regular mostly shows that an overloaded machine cannot last.
            ends = (0, load - count - 1) if load > count else ()
            if not any(tariffs.one(machine, load, count, False, seat) > ceiling for seat in ends):
                table.append(priced(machine, load, count))
    return tables


def _ranked_kinds(
    tables: list[list[_Priced]], machines: list[list[int]], budget: Budget
) -> list[Kind]:
    tariffs = (
        tariff for table in tables for _, _, roles in table for role in roles for tariff in role
    )
    prices = {id(price): price for _, own in tariffs for price in own}
    rank = {id(price): place for place, price in enumerate(sorted(prices.values()))}

    def ranked(tariff: Tariff) -> Ranked:
        return tariff[0], tuple([rank[id(price)] for price in tariff[1]])

    kinds: dict[Hashable, Kind] = {}
    for own, table in zip(machines, tables, strict=True):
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
                    Option(load, count, charge, tuple(starmap(role_of, roles)))
                    for (load, count, roles), charge in zip(rows, charges, strict=True)
                ],
            )
        kinds[rows].machines.extend(own)
    return list(kinds.values())

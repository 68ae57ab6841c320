"""All pure equilibria, from the share rule alone.

Machines take their sets of users one after another. A partial profile is dropped as soon as
someone on one of its machines prefers another of them.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...game.integers import Integers, dtype_for
from ...mechanisms import Game
from ..budget import Budget
from .share_table import ShareTable, table_seconds

BATCH = 1 << 18


class Census(NamedTuple):
    """How many equilibria there are, and one that charges most and one that charges least."""

    equilibria: int
    worst: tuple[int, ...] | None
    best: tuple[int, ...] | None


class _Partials(NamedTuple):
    """Partial profiles, one in each column."""

    unseated: Integers  # a bit mask
    lowest: Integers  # by user: the least offer so far, which a seated user pays
    seats: Integers  # by user


def enumeration_seconds(game: Game) -> float:
    """An estimate that counts on no pruning."""
    table = table_seconds(game)
    if table == math.inf:
        return table
    machines, users = len(game.fleet), len(game.users)
    return table + machines**users * (2 + machines / max(1, users)) * 1e-7


def census(game: Game, budget: Budget) -> Census:
    """
    >>> from costshare.scenarios import load_scenario
    >>> machines = [{"cost": 1, "capacity": 4}, {"cost": 3, "capacity": 4}]
    >>> census(load_scenario({"machines": machines, "users": 4}).game("equal"), Budget())
    Census(equilibria=2, worst=(1, 1, 1, 1), best=(0, 0, 0, 0))
    """
    if not game.users:
        return Census(1, (), ())
    budget.require(enumeration_seconds(game))
    table = ShareTable(game, budget)
    scale = math.lcm(*{share.denominator or 1 for share in table.shares})
    finite = [s.numerator * (scale // s.denominator) for s in table.shares if s.denominator]
    infinite = 2 * len(game.users) * max(map(abs, finite), default=0) + 1
    amounts = finite + [infinite] * (len(table.shares) - len(finite))
    prices = np.array(amounts, dtype_for(infinite * len(game.users)))
    count, extremes = 0, []
    for found in _search(table, budget):
        count += len(found.unseated)
        charged = prices[found.lowest].sum(axis=0)
        for column in (charged.argmax(), charged.argmin()):
            extremes.append((charged[column], tuple(found.seats[:, column].tolist())))
    return Census(count, max(extremes)[1], min(extremes)[1]) if count else Census(0, None, None)


def all_equilibria(game: Game, budget: Budget) -> Iterator[tuple[int, ...]]:
    if not game.users:
        yield ()
        return
    budget.require(enumeration_seconds(game))
    for found in _search(ShareTable(game, budget), budget):
        yield from map(tuple, found.seats.T.tolist())


def _search(table: ShareTable, budget: Budget) -> Iterator[_Partials]:
    machines, users, sets = table.rank.shape
    nobody = _Partials(
        np.array([sets - 1], np.int32),
        np.full((users, 1), len(table.shares), np.int32),
        np.zeros((users, 1), np.int32),
    )
    stack = [(0, nobody)]
    while stack:
        budget.tick()
        machine, partials = stack.pop()
        count = len(partials.unseated)
        if machine == machines:
            yield partials
            continue
        if machine == machines - 1:
            parent, taken = np.arange(count), partials.unseated
        elif count > 1 and _subset_count(partials.unseated, users) > BATCH:
            for half in (slice(count // 2, None), slice(count // 2)):
                stack.append((machine, _Partials(*(part[..., half] for part in partials))))
            continue
        else:
            parent, taken = _subsets(partials.unseated, users)
        grown = _seat(table.rank[machine], machine, partials, parent, taken)
        if len(grown.unseated):
            stack.append((machine + 1, grown))


def _subset_count(masks: Integers, users: int) -> int:
    sizes = (masks >> np.arange(users)[:, None] & 1).sum(axis=0)
    return int((1 << sizes).sum())


def _subsets(masks: Integers, users: int) -> tuple[Integers, Integers]:
    """Every subset of every mask, with the index of that mask."""
    parent, subset = np.arange(len(masks)), np.zeros(len(masks), np.int32)
    for user in range(users):
        has = np.flatnonzero((masks >> user & 1).astype(bool)[parent])
        parent = np.concatenate([parent, parent[has]])
        subset = np.concatenate([subset, subset[has] | 1 << user])
    return parent, subset


def _seat(
    rank: Integers, machine: int, partials: _Partials, parent: Integers, taken: Integers
) -> _Partials:
    """Give the machine the sets `taken`, and keep the profiles in which nobody envies so far."""
    seated = ~partials.unseated[parent]
    for user in range(len(rank)) if machine else ():
        gain = partials.lowest[user].take(parent) - rank[user].take(taken)
        envy = (np.where(gain > 0, seated, taken) & 1 << user).astype(bool) & (gain != 0)
        kept = np.flatnonzero(~envy)
        parent, taken, seated = parent[kept], taken[kept], seated[kept]
    joined = taken >> np.arange(len(rank), dtype=np.int32)[:, None] & 1
    return _Partials(
        ~seated ^ taken,
        np.minimum(partials.lowest.take(parent, axis=1), rank.take(taken, axis=1)),
        partials.seats.take(parent, axis=1) + joined * machine,
    )

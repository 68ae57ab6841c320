"""All pure equilibria of a small game."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...game import Share
from ...game.integers import Integers, dtype_for
from ...mechanisms import Game
from ..budget import Budget
from .by_machines import Batch, search_by_machines
from .by_users import search_by_users
from .share_table import table_seconds


class Census(NamedTuple):
    """How many equilibria there are, and one that charges most and one that charges least."""

    equilibria: int
    worst: tuple[int, ...] | None
    best: tuple[int, ...] | None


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
    batches, shares = _search(game, budget)
    scale = math.lcm(*{share.denominator or 1 for share in shares})
    finite = [s.numerator * (scale // s.denominator) for s in shares if s.denominator]
    infinite = 2 * len(game.users) * max(map(abs, finite), default=0) + 1
    amounts = finite + [infinite] * (len(shares) - len(finite))
    prices = np.array(amounts, dtype_for(infinite * len(game.users)))
    count, extremes = 0, []
    for seats, paid in batches:
        count += seats.shape[1]
        charged = prices[paid].sum(axis=0)
        for column in (charged.argmax(), charged.argmin()):
            extremes.append((charged[column], tuple(seats[:, column].tolist())))
    return Census(count, max(extremes)[1], min(extremes)[1]) if count else Census(0, None, None)


def equilibrium_table(game: Game, budget: Budget) -> Integers:
    """One in each row."""
    if not game.users:
        return np.zeros((1, 0), np.int32)
    found = [seats.T for seats, _ in _search(game, budget)[0]]
    return np.concatenate([np.zeros((0, len(game.users)), np.int32), *found])


def all_equilibria(game: Game, budget: Budget) -> Iterator[tuple[int, ...]]:
    return map(tuple, equilibrium_table(game, budget).tolist())


def _search(game: Game, budget: Budget) -> tuple[Iterator[Batch], list[Share]]:
    budget.require(enumeration_seconds(game))
    return (search_by_machines if game.tariffs.presumed else search_by_users)(game, budget)

"""Every share of a small game, from m·2^n calls of the share rule."""

import math

import numpy as np

from ...game import Share, User
from ...game.integers import Integers
from ...game.share import ranks
from ...mechanisms import Game
from ..budget import Budget

MAX_ENTRIES = 70_000_000


def table_seconds(game: Game) -> float:
    users = len(game.users)
    if users > 30 or len(game.fleet) * users * 2**users > MAX_ENTRIES:
        return math.inf
    return len(game.fleet) * 2**users * (3 + users) * 1e-6


class ShareTable:
    """`rank[j, i, S]`: user i's share on machine j beside the set S (a bit mask), as a rank.

    S may hold i or not. `shares[rank]` is the share itself.
    """

    def __init__(self, game: Game, budget: Budget) -> None:
        count = len(game.users)
        by_priority = sorted(range(count), key=game.users.__getitem__)
        crowds: list[tuple[User, ...]] = [()]
        masks = np.zeros(1, np.int64)
        for index in by_priority:
            crowds += [(*crowd, game.users[index]) for crowd in crowds]
            masks = np.concatenate([masks, masks | 1 << index])
        members = np.array(by_priority, np.int64)
        crowd_of, place = np.nonzero(masks[:, None] >> members & 1)
        users, sets = members[place], masks[crowd_of]

        self.rank: Integers = np.zeros((len(game.fleet), count, len(crowds)), np.int32)
        distinct: list[Share] = []
        for machine, rank in zip(game.fleet, self.rank, strict=True):
            answers: list[Share] = []
            for first in range(0, len(crowds), 256):
                budget.tick()
                for crowd in crowds[first : first + 256]:
                    answers += game.shares(machine, crowd)
            local, rising = ranks(answers)
            rank[users, sets] = rank[users, sets ^ 1 << users] = np.add(local, len(distinct))
            distinct += rising
        overall, self.shares = ranks(distinct)
        self.rank = np.array(overall, np.int32)[self.rank]

    def offers(self, profiles: Integers) -> Integers:
        """`offers[p, i, j]`: the rank of user i's share if in profile p she went to machine j."""
        machines, users, _ = self.rank.shape
        bits = 1 << np.arange(users)
        return np.stack(
            [self.rank[j][:, (profiles == j) @ bits].T for j in range(machines)], axis=2
        )


def all_profiles(machines: int, users: int) -> Integers:
    """One row for each profile. The first user's machine changes fastest."""
    return np.arange(machines**users)[:, None] // machines ** np.arange(users) % machines

"""All pure equilibria by Gambit and by QuantEcon.

Both get their payoff table the fastest way that we know: from our own table of m·2^n shares, as
small integers of the same order, expanded by NumPy. For Gambit, `Game.from_arrays` is quicker than
reading either form of .nfg text.
"""

import io
from typing import Any

import numpy as np

from costshare.analysis.budget import Budget
from costshare.analysis.equilibria.share_table import ShareTable, all_profiles
from costshare.mechanisms import Game

Profiles = set[tuple[int, ...]]


def payoffs(game: Game) -> np.ndarray:
    """An axis for each user's machine, then one for whose payoff it is."""
    table, users = ShareTable(game, Budget()), len(game.users)
    profiles = all_profiles(len(game.fleet), users)
    bits = 1 << np.arange(users)
    crowds = np.stack([(profiles == j) @ bits for j in range(len(game.fleet))], axis=1)
    paid = table.rank[profiles, np.arange(users), np.take_along_axis(crowds, profiles, axis=1)]
    return -paid.astype(int).reshape((len(game.fleet),) * users + (users,), order="F")


def gambit_build(game: Game) -> Any:
    import pygambit

    return pygambit.Game.from_arrays(*np.moveaxis(payoffs(game), -1, 0))


def gambit_read(text: str) -> Any:
    import pygambit

    return pygambit.read_nfg(io.StringIO(text))


def gambit_solve(table: Any) -> Any:
    import pygambit

    return pygambit.nash.enumpure_solve(table).equilibria


def gambit_profiles(table: Any, equilibria: Any) -> Profiles:
    return {
        tuple([found[s] for s in player.strategies].index(1) for player in table.players)
        for found in equilibria
    }


def quantecon_equilibria(game: Game) -> Profiles:
    from quantecon.game_theory import NormalFormGame, pure_nash_brute

    return set(pure_nash_brute(NormalFormGame(payoffs(game).astype(float))))

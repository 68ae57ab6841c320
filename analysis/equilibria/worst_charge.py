"""The one number that searches need of a game, without the rest of a solution."""

from ...game.share import Amount
from ...mechanisms import Game
from ..budget import Budget, OutOfReach
from .enumeration import census
from .structural.structure import Structure


def worst_charge(game: Game, budget: Budget) -> Amount | None:
    """The most that an equilibrium charges, or None if there is none. Raises `OutOfReach`."""
    users = len(game.users)
    try:
        structure = Structure(game.mechanism, range(users, users + 1), budget)
        return worst_by_structure(structure, users, len(game.enforcers))
    except OutOfReach:
        return worst_by_enumeration(game, budget)


def worst_by_structure(structure: Structure, users: int, enforcers: int) -> Amount | None:
    return max((shape.charged for shape in structure.shapes(users, enforcers)), default=None)


def worst_by_enumeration(game: Game, budget: Budget) -> Amount | None:
    worst = census(game, budget).worst
    return None if worst is None else game.charged(worst)

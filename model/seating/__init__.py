"""Which seating a game gets."""

from ...game.fleet import Profile
from ...mechanisms import Game
from ...mechanisms.incremental import Incremental
from ...mechanisms.positional import is_positional
from .base import Seating
from .fast import FastSeating
from .incremental import IncrementalSeating


def seat(game: Game, profile: Profile) -> Seating:
    """The fastest seating that the game's mechanism allows."""
    mechanism = game.mechanism
    if not is_positional(mechanism):
        return Seating(game, profile)
    if isinstance(mechanism, Incremental):
        return IncrementalSeating(game, profile)
    return FastSeating(game, profile, mechanism)

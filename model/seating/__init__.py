"""Who sits where, and what each machine would charge her."""

from ...game.fleet import Profile
from ...mechanisms import Game
from .base import Seating
from .by_tariff import TariffSeating


def seat(game: Game, profile: Profile) -> Seating:
    """The fastest seating that the game's rule allows."""
    return (TariffSeating if game.by_seat else Seating)(game, profile)

"""Cost-sharing mechanisms: the two base classes, one file for each rule, and their games."""

from .base import Mechanism
from .enforcer import FourStepProtocol
from .enforcer_capacitated import CapacitatedProtocol
from .enforcer_stochastic import StochasticProtocol
from .equal import EqualShare
from .flat import FlatRate
from .game import Game
from .incremental import Incremental
from .leader import Leader
from .posted import PostedPrices
from .seat_rule import Seat, SeatRule
from .shapley import Shapley

__all__ = [
    "CapacitatedProtocol",
    "EqualShare",
    "FlatRate",
    "FourStepProtocol",
    "Game",
    "Incremental",
    "Leader",
    "Mechanism",
    "PostedPrices",
    "Seat",
    "SeatRule",
    "Shapley",
    "StochasticProtocol",
]

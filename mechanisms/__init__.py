"""Cost-sharing mechanisms: the base class, one file for each rule, and the registry."""

from .base import Mechanism
from .game import Game

__all__ = ["Game", "Mechanism"]

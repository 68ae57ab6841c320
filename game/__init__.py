"""Plain values and mathematics: costs, exact shares, machines, OPT and Delayed-OPT."""

from .errors import InputError
from .fleet import Fleet, Machine
from .share import INFINITY, ZERO, Share
from .users import User

__all__ = ["INFINITY", "ZERO", "Fleet", "InputError", "Machine", "Share", "User"]

"""Users, and the load that their jobs make."""

from collections.abc import Sequence
from typing import NamedTuple


class User(NamedTuple):
    """A user as a mechanism sees her. Priority 0 comes first in the global order (π)."""

    priority: int
    name: str
    enforcer: bool = False


def load_of(users: Sequence[User]) -> int:
    """How many slots these users' jobs take."""
    return len(users)

"""Mechanisms that know users only by role and order, and so allow fast paths."""

from typing import ClassVar, TypeGuard

from ..game import Machine, Share
from .base import Mechanism


class Positional(Mechanism):
    """A share depends on the user's role and on her position among that role on her machine.

    No share is negative. `seat_share` is a fast path: it answers as `shares` does, for one user.
    """

    always_stable: ClassVar[bool] = True
    """Whether a theorem says that every game within its conditions has an equilibrium."""

    def seat_share(
        self, machine: Machine, load: int, enforcers: int, enforcer: bool, position: int
    ) -> Share:
        """The share of the enforcer or regular at `position`, from 0, with so many there."""
        raise NotImplementedError

    @property
    def resolution(self) -> int:
        """A number K such that unequal finite amounts differ by at least 1/K."""
        return self.planning_fleet.denominator


def is_positional(mechanism: Mechanism) -> TypeGuard[Positional]:
    """Fast paths hold for the rules in this folder only: a subclass may have changed the rule."""
    home = type(mechanism).__module__.rpartition(".")[0]
    return home == __package__ and isinstance(mechanism, Positional)

from collections.abc import Sequence

from ..game import Machine, Share, User
from .baseline import Baseline


class EqualShare(Baseline):
    """Every user of a machine pays the same part of its cost (the Shapley value)."""

    name = "equal"
    guarantees = "stable; budget balanced; PoA at most n"

    def shares(self, machine: Machine, users: Sequence[User]) -> list[Share]:
        return [machine.cost(len(users)) / len(users)] * len(users)

    def seat_share(
        self, machine: Machine, load: int, enforcers: int, enforcer: bool, position: int
    ) -> Share:
        return machine.cost(load) / load

    @property
    def resolution(self) -> int:
        return self.fleet.denominator * max(cost.capacity for cost in self.fleet.kinds) ** 2

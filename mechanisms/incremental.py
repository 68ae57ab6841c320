from collections.abc import Sequence

from ..game import Machine, Share, User
from .baseline import Baseline


class Incremental(Baseline):
    """Each user pays what she adds to the cost of those before her in priority."""

    name = "incremental"
    guarantees = "stable; budget balanced; PoA at most n"

    def shares(self, machine: Machine, users: Sequence[User]) -> list[Share]:
        return [machine.cost(before + 1) - machine.cost(before) for before in range(len(users))]

    def cases(self, machine: Machine, users: Sequence[User]) -> list[str]:
        return [
            "a user past capacity"
            if not share.denominator
            else "a user who raises the cost"
            if share
            else "a user who adds no cost"
            for share in self.shares(machine, users)
        ]

    def seat_share(
        self, machine: Machine, load: int, enforcers: int, enforcer: bool, position: int
    ) -> Share:
        return machine.cost(position + 1) - machine.cost(position)

from collections.abc import Sequence

from ..game import INFINITY, ZERO, Machine, Share, User
from .baseline import Baseline


class Leader(Baseline):
    """The first user of a machine by priority pays its whole cost."""

    name = "leader"
    guarantees = "not stable; budget balanced; PoA at most n where an equilibrium exists"
    always_stable = False

    def shares(self, machine: Machine, users: Sequence[User]) -> list[Share]:
        if len(users) > machine.capacity:
            return [INFINITY] * len(users)
        return [machine.cost(len(users))] + [ZERO] * (len(users) - 1)

    def cases(self, machine: Machine, users: Sequence[User]) -> list[str]:
        if len(users) > machine.capacity:
            return ["a user of an overloaded machine"] * len(users)
        return ["the leader"] + ["a user behind the leader"] * (len(users) - 1)

    def seat_share(
        self, machine: Machine, load: int, enforcers: int, enforcer: bool, position: int
    ) -> Share:
        return machine.cost(load) if position == 0 or load > machine.capacity else ZERO

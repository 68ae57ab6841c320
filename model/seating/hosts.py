"""Machines as environment objects: each holds its users and asks the mechanism for shares."""

from bisect import bisect_left, insort
from collections.abc import Sequence

from ...game import Machine, Share, User
from ...game.share import Amount, total
from ...mechanisms import Game
from ...mechanisms.baseline import Baseline
from ...mechanisms.positional import Positional
from ...mechanisms.verify import share_if_joining


class Host:
    """A machine under any share rule. It remembers its answers until its users change."""

    def __init__(self, game: Game, machine: Machine, users: Sequence[User]) -> None:
        self.machine = machine
        self.regulars: list[int] = []
        self.enforcers: list[int] = []
        self.load = 0
        self._game = game
        self._users = users
        self._crowd: list[User] | None = None
        self._shares: dict[int, Share] = {}

    def add(self, user: int) -> None:
        insort(self.enforcers if self._users[user].enforcer else self.regulars, user)
        self.load += 1
        self._crowd = None

    def remove(self, user: int) -> None:
        role = self.enforcers if self._users[user].enforcer else self.regulars
        del role[bisect_left(role, user)]
        self.load -= 1
        self._crowd = None

    def crowd(self) -> list[User]:
        """Its users, in priority order."""
        return [self._users[user] for user in sorted(self.regulars + self.enforcers)]

    def share(self, user: int) -> Share:
        """What this user pays here, or would pay if she came."""
        crowd = self._refresh()
        if user not in self._shares:
            self._shares[user] = share_if_joining(
                self._game, self.machine, crowd, self._users[user]
            )
        return self._shares[user]

    def charged(self) -> Amount:
        return total(self._shares[user.priority] for user in self._refresh())

    def _refresh(self) -> list[User]:
        if self._crowd is None:
            self._crowd = self.crowd()
            shares = zip(self._crowd, self._game.shares(self.machine, self._crowd), strict=True)
            self._shares = {user.priority: share for user, share in shares}
        return self._crowd


class PositionalHost(Host):
    """A machine that prices one seat without listing its users."""

    def __init__(
        self, game: Game, machine: Machine, users: Sequence[User], mechanism: Positional
    ) -> None:
        super().__init__(game, machine, users)
        self._mechanism = mechanism

    def share(self, user: int) -> Share:
        enforcer = self._users[user].enforcer
        role = self.enforcers if enforcer else self.regulars
        position = bisect_left(role, user)
        joins = position == len(role) or role[position] != user
        enforcers = len(self.enforcers) + (joins and enforcer)
        return self._mechanism.seat_share(
            self.machine, self.load + joins, enforcers, enforcer, position
        )

    def charged(self) -> Amount:
        if isinstance(self._mechanism, Baseline):
            return self.machine.cost(self.load).amount
        shares = []
        for role in (self.regulars, self.enforcers):
            shares += map(self.share, role[:2])
            if len(role) > 2 and (rest := self.share(role[2])):
                shares.append(rest * (len(role) - 2))
        return total(shares)

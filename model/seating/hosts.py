"""Machines as environment objects: each holds its users."""

from bisect import bisect_left, insort
from collections.abc import Sequence

from ...game import Machine, Share, User
from ...mechanisms import Game
from ...mechanisms.verify import share_if_joining


class Host:
    """A machine's users, by priority. It remembers the plain rule's answers until they change."""

    __slots__ = (
        "_crowd",
        "_game",
        "_shares",
        "_users",
        "enforcers",
        "load",
        "machine",
        "regulars",
        "roles",
    )

    def __init__(self, game: Game, machine: Machine, users: Sequence[User]) -> None:
        self.machine = machine
        self.regulars: list[int] = []
        self.enforcers: list[int] = []
        self.roles = (self.regulars, self.enforcers)
        self.load = 0
        self._game = game
        self._users = users
        self._crowd: list[User] | None = None
        self._shares: dict[int, Share] = {}

    def add(self, user: int, enforcer: bool) -> None:
        insort(self.roles[enforcer], user)
        self.load += 1
        self._crowd = None

    def remove(self, user: int, enforcer: bool) -> None:
        role = self.roles[enforcer]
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

    def _refresh(self) -> list[User]:
        if self._crowd is None:
            self._crowd = self.crowd()
            shares = zip(self._crowd, self._game.shares(self.machine, self._crowd), strict=True)
            self._shares = {user.priority: share for user, share in shares}
        return self._crowd

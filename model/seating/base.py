"""Who sits where, and what each machine would charge her."""

import math
from fractions import Fraction

from ...game import ZERO, Share, User
from ...game.fleet import Profile
from ...game.share import Amount
from ...mechanisms import Game
from ...mechanisms.positional import is_positional
from .hosts import Host, PositionalHost

AWAY = -1


class Seating:
    """The state of a game. A user is known here by her priority, a machine by its index.

    This class works for any share rule. A move makes only its two machines think again.
    """

    def __init__(self, game: Game, profile: Profile) -> None:
        self.game = game
        size = max((user.priority for user in game.users), default=-1) + 1
        self.users = [User(priority, "") for priority in range(size)]
        for user in game.users:
            self.users[user.priority] = user
        mechanism = game.mechanism
        self._never_negative = is_positional(mechanism)
        self.hosts: list[Host] = [
            PositionalHost(game, machine, self.users, mechanism)
            if is_positional(mechanism)
            else Host(game, machine, self.users)
            for machine in game.fleet
        ]
        self.where = [AWAY] * size
        for user, machine in sorted(zip(game.users, profile, strict=True)):
            if machine is not None:
                self.where[user.priority] = machine
                self.hosts[machine].add(user.priority)
        self._present: list[int] | None = None
        self._last_asked: tuple[int, list[int]] = (AWAY, [])
        self._changed = set(range(len(self.hosts)))
        self._cost = _Sum(len(self.hosts))
        self._charged = _Sum(len(self.hosts))

    @property
    def present(self) -> list[int]:
        """The users who are here, in priority order."""
        if self._present is None:
            self._present = [user for user, machine in enumerate(self.where) if machine != AWAY]
        return self._present

    @property
    def loads(self) -> list[int]:
        return [host.load for host in self.hosts]

    def profile(self) -> tuple[int | None, ...]:
        machines = (self.where[user.priority] for user in self.game.users)
        return tuple(None if machine == AWAY else machine for machine in machines)

    def share(self, user: int) -> Share:
        """What she pays now."""
        return self.hosts[self.where[user]].share(user)

    def offer(self, user: int, machine: int) -> Share:
        """What she would pay on this machine."""
        return self.hosts[machine].share(user)

    def cheapest(self, user: int) -> list[int]:
        """The machines on which she would pay least, her own among them if it is one."""
        # A scheduler's question is often repeated by the agent whom it then wakes.
        if self._last_asked[0] != user:
            self._last_asked = (user, self._find_cheapest(user))
        return self._last_asked[1]

    def best_responses(self, user: int) -> list[int]:
        """Her strict best responses: none if she is content."""
        return list(self.cheapest(user)) if self.is_unhappy(user) else []

    def is_unhappy(self, user: int) -> bool:
        if self._never_negative and self.share(user) == ZERO:
            return False
        return self.where[user] not in self.cheapest(user)

    def unhappy(self) -> list[int]:
        """The users who could pay less, in priority order."""
        return [user for user in self.present if self.is_unhappy(user)]

    def move(self, user: int, target: int) -> None:
        """Change one user's machine. `AWAY` as source or target is an arrival or a departure."""
        source, self.where[user] = self.where[user], target
        self._last_asked = (AWAY, [])
        if source == AWAY or target == AWAY:
            self._present = None
        if source != AWAY:
            self.hosts[source].remove(user)
            self._touch(source)
        if target != AWAY:
            self.hosts[target].add(user)
            self._touch(target)

    def totals(self) -> tuple[Amount, Amount]:
        """The true cost and the total charged."""
        for machine in self._changed:
            host = self.hosts[machine]
            self._cost.replace(machine, host.machine.cost(host.load).amount)
            self._charged.replace(machine, host.charged())
        self._changed.clear()
        return self._cost.value, self._charged.value

    def _touch(self, machine: int) -> None:
        self._changed.add(machine)

    def _find_cheapest(self, user: int) -> list[int]:
        offers = [host.share(user) for host in self.hosts]
        least = min(offers)
        return [machine for machine, offer in enumerate(offers) if offer == least]


class _Sum:
    """A sum of amounts that change one at a time, and may pass through ∞."""

    def __init__(self, size: int) -> None:
        self._finite = Fraction(0)
        self._terms = [self._finite] * size
        self._infinite: set[int] = set()

    def replace(self, index: int, amount: Amount) -> None:
        if not isinstance(amount, Fraction):
            self._infinite.add(index)
            return
        self._infinite.discard(index)
        if amount != self._terms[index]:
            self._finite += amount - self._terms[index]
            self._terms[index] = amount

    @property
    def value(self) -> Amount:
        return math.inf if self._infinite else self._finite

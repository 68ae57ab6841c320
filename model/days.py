"""The days of one attempt: who comes and goes, and how each day ended."""

from collections.abc import Sequence
from fractions import Fraction
from random import Random

from ..game import User
from ..game.fleet import Profile
from ..game.packing.packer import RUN_WORK, Optimum
from ..game.share import Amount
from ..mechanisms import Game
from .run import Day
from .seating.base import Seating
from .trace.events import Status


def optimum_of_day(game: Game, present: Sequence[User], days: int) -> Optimum:
    """The days of a run share its work, so that it never waits long."""
    return game.fleet.packer.optimum(game.jobs_of(present), RUN_WORK / days)


class Days:
    def __init__(self, game: Game, seed: int, count: int, dismissed: set[int]) -> None:
        self._game, self._seed, self._count, self._dismissed = game, seed, count, dismissed
        self.today = 1
        self.ended: list[Day] = []
        self._paid: list[Amount] = [Fraction(0)] * len(game.users)
        self._paid_today: list[tuple[Amount, list[int]]] = []
        self.present = self._attendance()
        self._arrived = tuple(user for user, here in enumerate(self.present) if here)
        self._left: tuple[int, ...] = ()
        self._earlier_moves = 0

    @property
    def remain(self) -> bool:
        return self.today < self._count

    @property
    def paid(self) -> list[Amount]:
        """By each user, on the days that settled."""
        paid = list(self._paid)
        for amount, users in self._paid_today:
            for user in users:
                paid[user] = paid[user] + amount if paid[user] else amount
        return paid

    @property
    def status(self) -> Status:
        """That of the first day that did not settle, unless the last was interrupted."""
        failures: list[Status] = [day.status for day in self.ended if day.status != "equilibrium"]
        last = self.ended[-1].status
        return failures[0] if failures and last != "interrupted" else last

    def end(self, status: Status, seating: Seating, moves: int) -> None:
        """`moves` are those of all days so far."""
        if status == "equilibrium":
            index = {user.priority: place for place, user in enumerate(seating.game.users)}
            for machine in range(len(seating.hosts)):
                for share, payers in seating.bills(machine):
                    self._paid_today.append((share.amount, [index[user] for user in payers]))
        present, enforcers = len(seating.present), sum(len(h.enforcers) for h in seating.hosts)
        crowd = (present, enforcers, self._arrived, self._left, moves - self._earlier_moves)
        optimum = optimum_of_day(
            self._game, [seating.users[u] for u in seating.present], self._count
        )
        amounts = *seating.totals(), optimum.value, optimum.bounds
        self.ended.append(Day(self.today, status, *crowd, *amounts))
        self._earlier_moves = moves

    def reopen(self) -> None:
        """Take back the end of the last day."""
        self._earlier_moves -= self.ended.pop().moves
        self._paid_today = []

    def begin_next(self, profile: Profile, random: Random) -> list[int]:
        """Returns those who leave, then those who arrive, in the order in which they do."""
        self._paid, self._paid_today = self.paid, []
        self.today += 1
        self.present = self._attendance()
        seats = list(enumerate(zip(profile, self.present, strict=True)))
        self._left = tuple(user for user, (at, comes) in seats if at is not None and not comes)
        self._arrived = tuple(user for user, (at, comes) in seats if at is None and comes)
        return [*self._left, *random.sample(self._arrived, len(self._arrived))]

    def _attendance(self) -> list[bool]:
        present = self._game.present_on(self.today, self._seed)
        for user in self._dismissed:
            present[user] = False
        return present

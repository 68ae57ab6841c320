"""The jobs of a hunt: how to draw their sizes and lists, and how to change one."""

from dataclasses import dataclass
from random import Random
from typing import NamedTuple

from ...game.users import Needs


class Job(NamedTuple):
    """Unlike `Needs`, these have an order, which breaks ties between finds."""

    size: int = 1
    machines: tuple[int, ...] = ()
    """Empty for all."""

    @staticmethod
    def of(needs: Needs) -> "Job":
        return Job(needs.size, tuple(sorted(needs.machines or ())))

    @property
    def needs(self) -> Needs:
        return Needs(self.size, frozenset(self.machines) or None)


@dataclass(frozen=True)
class JobMix:
    largest: int = 1
    lists: bool = False
    given: tuple[tuple[int, Job], ...] = ()
    """The users whose jobs the search leaves as they are."""

    @property
    def alike(self) -> bool:
        return self.largest == 1 and not self.lists

    def draw(self, users: int, machines: int, dice: Random) -> tuple[Job, ...]:
        given = dict(self.given)
        return tuple(given.get(user) or self._job(machines, dice) for user in range(users))

    def mutate(self, jobs: tuple[Job, ...], machines: int, dice: Random) -> tuple[Job, ...]:
        user = dice.randrange(len(jobs))
        job = dict(self.given).get(user) or self._job(machines, dice)
        return (*jobs[:user], job, *jobs[user + 1 :])

    def varies(self, users: int) -> bool:
        return not self.alike and len(self.given) < users

    def _job(self, machines: int, dice: Random) -> Job:
        size = dice.randint(1, self.largest) if self.largest > 1 else 1
        if not self.lists or machines == 1 or dice.random() < 0.3:
            return Job(size)
        return Job(size, tuple(sorted(dice.sample(range(machines), dice.randrange(1, machines)))))

"""Other ways to wake users and break their ties, on the games that `urgent` does not settle.

python benchmarks/waking.py

Each uses only what a user sees, and what the mechanism can publish before anyone comes.
"""

from functools import cached_property, partial
from random import Random

from convergence import Family, game_of

from costshare.game import INFINITY
from costshare.model import SchedulingModel
from costshare.model.schedulers.base import Scheduler
from costshare.model.schedulers.urgent import Urgent, UrgentFinite
from costshare.model.seating.base import Seating

GAMES, MOVES = 20, 10_000
FAMILIES = [
    Family("enforcer-capacitated", 20, (1, 1), 2),
    Family("enforcer-stochastic", 20, (1, 3), 4),
    Family("enforcer-stochastic", 20, (1, 3), 12),
]


class Variant(Urgent):
    """`urgent`, with a way to slow some users' clocks, and to break ties."""

    name = "as-urgent"
    may_move = None

    def __init__(self, seating: Seating, random: Random) -> None:
        super().__init__(seating, random)
        self.plan = seating.game.mechanism.plan
        self.came_from: dict[int, int] = {}

    def pace(self, user: int) -> float:
        """A factor on her rate, up to 1."""
        return 1

    def preference(self, user: int, machine: int) -> float:
        return 0

    def mover(self) -> int | None:
        while move := super().choose():
            if self.seating.share(move[0]) == INFINITY or self.random.random() < self.pace(move[0]):
                return move[0]
        return None

    def choose(self) -> tuple[int, int] | None:
        if (user := self.mover()) is None:
            return None
        options = self.seating.best_responses(user)
        self.random.shuffle(options)
        target = max(options, key=partial(self.preference, user))
        self.came_from[user] = self.seating.where[user]
        return user, target


class SlowEnforcers(Variant):
    """Enforcers wake at a twentieth of their share."""

    name = "slow-enforcers"

    def pace(self, user: int) -> float:
        return 0.05 if self.seating.is_enforcer[user] else 1


class QuickEnforcers(Variant):
    """An unhappy enforcer moves at once."""

    name = "quick-enforcers"

    def mover(self) -> int | None:
        enforcers = (user.priority for user in self.seating.game.enforcers)
        unhappy = list(filter(self.seating.is_unhappy, enforcers))
        return self.random.choice(unhappy) if unhappy else super().mover()


class LateUsersHurry(Variant):
    """The rate is her share times her place in priority."""

    name = "late-users-hurry"

    def pace(self, user: int) -> float:
        return (user + 1) / len(self.seating.users)


class NoReturn(Variant):
    """Among ties she avoids the machine that she came from."""

    name = "no-return"

    def preference(self, user: int, machine: int) -> float:
        return machine != self.came_from.get(user)


class PlannedHome(Variant):
    """Among ties the k-th user prefers the machine of Delayed-OPT's k-th job."""

    name = "planned-home"

    @cached_property
    def homes(self) -> list[int]:
        return self.plan.machine_of_each_job(self.plan.fleet.capacity)

    def preference(self, user: int, machine: int) -> float:
        return machine == self.homes[user]


class EarliestMachine(Variant):
    """Among ties she takes the machine that the plan opens first."""

    name = "earliest-machine"

    def preference(self, user: int, machine: int) -> float:
        return -self.plan.segment_at(machine, 1).order


class LatestMachine(Variant):
    """Among ties she takes the machine that the plan opens last."""

    name = "latest-machine"

    def preference(self, user: int, machine: int) -> float:
        return self.plan.segment_at(machine, 1).order


def settles(scheduler: type[Scheduler], family: Family, seed: int) -> bool:
    game = game_of(family, seed)
    model = SchedulingModel(game, scheduler=scheduler, max_moves=2 * MOVES, restarts=0, seed=seed)
    # Stopping short of the limit spares the search for a trap.
    return model.finish(lambda moves: moves >= MOVES).status == "equilibrium"


def main() -> None:
    print("| Variant | Capacitated | 4 enforcers | 12 enforcers |\n|---|--:|--:|--:|")
    for scheduler in (Urgent, UrgentFinite, *Variant.__subclasses__()):
        counts = [
            sum(map(partial(settles, scheduler, family), range(GAMES))) for family in FAMILIES
        ]
        title = scheduler.__doc__ if issubclass(scheduler, Variant) else f"`{scheduler.name}`"
        print(f"| {title} | {' | '.join(map(str, counts))} |", flush=True)


if __name__ == "__main__":
    main()

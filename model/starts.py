"""Where the users sit when a run begins."""

from collections.abc import Sequence
from random import Random

from ..mechanisms import Game


def starting_profile(
    game: Game, start: str | Sequence[int], present: Sequence[bool], random: Random
) -> tuple[int | None, ...]:
    """`plan` and `optimum` fix only the loads: users take those seats in priority order."""
    if not isinstance(start, str):
        return tuple(j if here else None for j, here in zip(start, present, strict=True))
    jobs = sum(present)
    if start == "random":
        seats = _random_seats(game, jobs, random)
    elif start == "plan":
        seats = game.mechanism.plan.machine_of_each_job(jobs)
    else:
        loads = game.fleet.optimizer.loads(jobs)
        seats = [machine for machine, load in enumerate(loads) for _ in range(load)]
    remaining = iter(seats)
    return tuple(next(remaining) if here else None for here in present)


def _random_seats(game: Game, jobs: int, random: Random) -> list[int]:
    """Each job picks evenly among the machines that still have room."""
    room = [machine.capacity for machine in game.fleet]
    available = list(range(len(room)))
    seats = []
    for _ in range(jobs):
        pick = random.randrange(len(available))
        seats.append(available[pick])
        room[available[pick]] -= 1
        if not room[available[pick]]:
            available[pick] = available[-1]
            available.pop()
    # Late jobs find the small machines full; priority must not decide who those are.
    random.shuffle(seats)
    return seats

"""How often each scheduler reaches an equilibrium, on random games from random starts.

python benchmarks/convergence.py [--tiny]
"""

import argparse
import statistics
from functools import partial
from random import Random
from typing import NamedTuple

from fleets import random_fleet
from timing import require

from costshare.experiments.workers.local import run_tasks
from costshare.mechanisms.inducing import induce
from costshare.model.dynamics import Dynamics
from costshare.model.runner import run_once


class Family(NamedTuple):
    mechanism: str
    machines: int
    segments: tuple[int, int]
    enforcers: int
    scheduler: str = "guided"
    restarts: int | None = None
    games: int = 100


FAMILIES = [
    Family("enforcer", 200, (2, 4), 2, restarts=0),
    Family("enforcer-stochastic", 50, (1, 3), 12),
    Family("enforcer-capacitated", 50, (1, 1), 2),
    *(Family("enforcer-stochastic", 50, (1, 3), enforcers) for enforcers in (0, 1, 2, 3, 40)),
    *(
        Family("enforcer", machines, (1, 3), 2, scheduler, restarts=0, games=20)
        for machines in (3, 20)
        for scheduler in ("random", "round-robin", "priority", "max-gain")
    ),
]


def play(family: Family, seed: int) -> tuple[str, int, int, int]:
    dice = Random(seed)
    fleet = random_fleet(dice, family.machines, family.segments)
    users = int(fleet.capacity * dice.uniform(0.45, 0.9))
    game = induce(
        family.mechanism, fleet, users, enforcers=dice.sample(range(users), family.enforcers)
    )
    run = run_once(game, Dynamics(family.scheduler, restarts=family.restarts), seed)
    return run.status, users, run.moves, run.restarts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tiny", action="store_true", help="two games each, guided only")
    tiny = parser.parse_args().tiny
    print(
        "| Mechanism | Machines | Enforcers | Mean users | Scheduler | Equilibria | Cycles ", end=""
    )
    print("| Median moves / n | Restarts (most in a game) |\n|---|--:|--:|--:|---|--:|--:|--:|--:|")
    for family in FAMILIES[:3] if tiny else FAMILIES:
        runs = list(
            run_tasks(
                partial(play, family), range(2 if tiny else family.games), 1 if tiny else None
            )
        )
        statuses, users, _, restarts = zip(*runs, strict=True)
        pace = [moves / size for status, size, moves, _ in runs if status == "equilibrium"]
        cells = [
            f"`{family.mechanism}`",
            family.machines,
            family.enforcers,
            f"{statistics.mean(users):,.0f}",
            f"`{family.scheduler}`",
            f"{len(pace)} of {len(runs)}",
            statuses.count("cycle"),
            f"{statistics.median(pace):.2f}" if pace else "–",
            "not allowed" if family.restarts == 0 else f"{sum(restarts)} ({max(restarts)})",
        ]
        print(f"| {' | '.join(map(str, cells))} |", flush=True)
        require(family.scheduler != "guided" or len(pace) == len(runs), "a guided run did not end")


if __name__ == "__main__":
    main()

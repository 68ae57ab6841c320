"""Random fleets for the benchmarks."""

from itertools import accumulate
from pathlib import Path
from random import Random
from typing import Any

from costshare.game import Fleet
from costshare.game.costs import CostFunction
from costshare.scenarios import load_scenario

Steps = list[tuple[int, int]]


def random_steps(dice: Random, segments: int, lengths: tuple[int, int] = (4, 6)) -> Steps:
    costs = accumulate(dice.randint(1, 30) for _ in range(segments))
    return [(dice.randint(*lengths), cost) for cost in costs]


def random_fleet(dice: Random, machines: int, segments: tuple[int, int]) -> Fleet:
    """Each machine has between so many segments, of 4 to 6 jobs each."""
    steps = (random_steps(dice, dice.randint(*segments)) for _ in range(machines))
    return Fleet(map(CostFunction.from_steps, steps))


def half_full(machines: int, users_each: int = 100) -> dict[str, Any]:
    """A scenario with four segments a machine, and room for about twice its users."""
    dice, lengths = Random(1), (2 * users_each // 5, 3 * users_each // 5)
    fleet = [{"steps": random_steps(dice, 4, lengths)} for _ in range(machines)]
    return {"machines": fleet, "users": machines * users_each, "seed": 1}


def awkward_shapes(machines: int) -> dict[str, dict[str, Any]]:
    """Scenarios with 100 users a machine."""
    table = Path(__file__).parents[1] / "scenarios/datacenter.csv"
    servers = load_scenario({"machines": str(table), "users": 0}).document["machines"]
    curves = [
        {"curve": server["curve"], "capacity": 8 * server["capacity"], "count": count}
        for kind, server in enumerate(servers)
        if (count := len(range(kind, machines, len(servers))))
    ]

    def alike(length: int) -> list[dict[str, Any]]:
        return [{"count": machines, "steps": [[length, cost] for cost in (3, 7, 8, 20)]}]

    shapes = {
        "no capacity, cost 10 + load**2": {
            "machines": [{"count": machines, "cost": "10 + load**2"}]
        },
        "no capacity, cost 5*sqrt(load)": {
            "machines": [{"count": machines, "cost": "5*sqrt(load)"}]
        },
        "real power curves": {"machines": curves},
        "identical machines": {"machines": alike(50)},
        "a full fleet": {"machines": alike(25)},
        "`equal`, where everyone pays": {"mechanism": "equal"},
    }
    return {name: half_full(machines) | changes for name, changes in shapes.items()}


def mixed_jobs(jobs: int, sized: bool) -> dict[str, Any]:
    """Sizes 1 to 16 in turn, a third of them kept to one of four quarters of the fleet; or as many
    unit jobs. Either way there is a machine for each 100 jobs, and the fleet is half full."""
    dice, machines = Random(1), max(4, jobs // 100)
    length = 425 if sized else 50
    fleet = [
        {"name": f"m{j}", "steps": random_steps(dice, 4, (4 * length // 5, 6 * length // 5))}
        for j in range(machines)
    ]
    if not sized:
        return {"machines": fleet, "users": jobs, "seed": 1}
    quarters = [[machine["name"] for machine in fleet[first::4]] for first in range(4)]
    groups = [(size, quarter) for size in range(1, 17) for quarter in [*quarters, *[None] * 8]]
    dice.shuffle(groups)
    users = [
        {"name": f"g{k}", "count": len(range(k, jobs, len(groups))), "size": size}
        | ({"machines": quarter} if quarter else {})
        for k, (size, quarter) in enumerate(groups)
    ]
    return {"machines": fleet, "users": users, "seed": 1}


def solver_reach() -> dict[str, dict[str, Any]]:
    """The largest games that the documentation promises to solve."""
    fleet, dice = half_full(50, users_each=20), Random(1)
    constant = [{"steps": random_steps(dice, 1, (150, 250))} for _ in range(1000)]
    stochastic = fleet | {"mechanism": "enforcer-stochastic"}
    small = "1,000 users on 50 machines"
    return {
        "16 users on 3 machines by enumeration": half_full(3, 10) | {"users": 16},
        **{
            f"{small}, `{name}`": fleet | {"mechanism": name}
            for name in ("equal", "incremental", "leader")
        },
        **{
            f"{small}, {count} enforcers": stochastic | {"enforcers": count} for count in (0, 2, 12)
        },
        f"{small}, each with probability 0.3": stochastic
        | {"users": {"count": 1000, "probability": 0.3}},
        "100,000 users on 1,000 machines, `enforcer-capacitated`": {
            "machines": constant,
            "users": 100_000,
            "mechanism": "enforcer-capacitated",
        },
        "100,000 users on 1,000 machines, 12 enforcers": half_full(1000)
        | {"mechanism": "enforcer-stochastic", "enforcers": 12},
    }


def unlike(machines: int, users: int, seed: int = 1) -> dict[str, Any]:
    """Each machine has two to four segments. They hold about 1.8 times the users."""
    dice, each = Random(seed), users / machines
    lengths = (round(0.4 * each), round(0.8 * each))
    fleet = [{"steps": random_steps(dice, dice.randint(2, 4), lengths)} for _ in range(machines)]
    return {"machines": fleet, "users": users}

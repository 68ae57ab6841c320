"""The Markov chains, against the simulator and against answers worked out on paper."""

import math
import statistics

import pytest
from command import EXAMPLES

import costshare
from costshare.analysis.dynamics import outlook
from costshare.model import SchedulingModel

RUNS = 300
TRAP = costshare.load_scenario(EXAMPLES / "trap.yaml").changed(start="random")
GAMES = {
    "a trap": TRAP,
    "no equilibrium": costshare.load_scenario(EXAMPLES / "leader-unstable.yaml"),
    "cycles": costshare.load_scenario(EXAMPLES / "cycle.yaml").changed(start="random"),
    "equal": costshare.load_scenario(
        {
            "machines": [{"cost": [2, 9]}, {"cost": 5, "capacity": 4}, {"cost": [1, 8, 9]}],
            "users": 5,
            "mechanism": "equal",
        }
    ),
}


@pytest.mark.parametrize("scheduler", ["random", "urgent"])
@pytest.mark.parametrize("name", GAMES)
def test_simulated_runs_fare_as_the_chain_says(name, scheduler):
    scenario = GAMES[name]
    settles, moves = getattr(costshare.solve(scenario).outlook, scheduler)
    game, settled = scenario.game(), []
    for seed in range(RUNS if settles else 10):
        model = SchedulingModel(game, scheduler=scheduler, restarts=0, seed=seed)
        # A run that is sure to settle gets its time; one in a trap is left there.
        run = model.finish(lambda done: settles < 1 and done > 60)
        settled += [run.moves] * (run.status == "equilibrium")
    assert (0 < settles < 1) == (name == "a trap")
    assert abs(len(settled) / RUNS - settles) <= 3.5 * math.sqrt(settles * (1 - settles) / RUNS)
    assert (moves is not None) == (settles == 1)
    if moves:
        assert abs(statistics.mean(settled) - moves) < 3.5 * statistics.stdev(settled) / RUNS**0.5


def test_two_users_who_chase_each_other():
    # Both sit on the cheap machine a quarter of the time, on the dear one a quarter, else apart.
    machines = [{"cost": [2, 5]}, {"cost": [3, 4]}]
    found = costshare.solve({"machines": machines, "users": 2}, "leader").to_dict()["results"][0][
        "outlook"
    ]
    assert found["random"] == found["urgent"] == {"settles": 0, "moves": None}
    assert (found["price_of_sinking"], found["arithmetic"]) == (
        (5 + 4 + 5 + 5) / 4 / 4,
        "floating point",
    )


def test_urgent_draws_the_mover_by_her_share():
    machines = [
        {"name": "a", "cost": 6, "capacity": 2},
        {"name": "b", "cost": 4, "capacity": 2},
        {"name": "c", "cost": 5, "capacity": 1},
    ]
    scenario = {
        "machines": machines,
        "users": 2,
        "mechanism": "equal",
        "dynamics": {"start": ["a", "c"]},
    }
    # If u1 (6) moves first she opens b and u2 follows: 2 moves. If u2 (5) does, she joins u1: 1.
    found = costshare.solve(scenario).outlook
    assert (found.random.moves, found.urgent.moves) == (1.5, pytest.approx(17 / 11))


def test_iteration_gives_what_elimination_does(monkeypatch):
    direct = [costshare.solve(GAMES[name]).outlook for name in ("a trap", "equal")]
    monkeypatch.setattr(outlook, "DIRECT_UP_TO", 0)
    assert [costshare.solve(GAMES[name]).outlook for name in ("a trap", "equal")] == direct

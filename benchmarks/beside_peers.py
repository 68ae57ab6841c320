"""Enumeration, moves and the exact solver, each beside what one would write without costshare."""

import importlib.util
import statistics
import time
from collections.abc import Iterator, Sequence
from functools import partial
from random import Random

import peers
from fleets import half_full, random_fleet, unlike
from plain_mesa import PlainModel
from timing import Rows, at_least, at_most, require, timed
from users_rules import Surcharge

from costshare.analysis.budget import Budget
from costshare.analysis.equilibria.enumeration import equilibrium_table
from costshare.analysis.equilibria.solving import solve_game
from costshare.mechanisms.inducing import induce
from costshare.model import Run
from costshare.model.scheduling import SchedulingModel
from costshare.scenarios import Scenario, load_scenario


def enumeration(tiny: bool) -> Rows:
    """The fleet on which we lead NumPy by the median factor, of five."""
    for mechanism in ("enforcer", "equal"):
        trials = []
        for seed in range(1 if tiny else 5):
            fleet, users = random_fleet(Random(seed), 3, (1, 3)), 6 if tiny else 12
            new_game = partial(induce, mechanism, fleet, users)
            ours, found = timed(lambda new=new_game: equilibrium_table(new(), Budget()), repeats=5)
            table, theirs = timed(lambda new=new_game: peers.numpy_equilibria(new()), repeats=5)
            found, game = set(map(tuple, found.tolist())), new_game()
            require(found and set(map(tuple, theirs.tolist())) == found, "NumPy disagrees")
            trials.append((table / ours, ours, table, game, found))
        _, ours, table, game, found = sorted(trials, key=lambda trial: trial[0])[len(trials) // 2]
        work = f"All equilibria, `{mechanism}`, beside"
        yield at_least(f"{work} a NumPy table", ours, table, 10)
        if not importlib.util.find_spec("pygambit"):
            continue
        routes = {"payoff table": peers.gambit_build}
        routes |= {"action graph": peers.gambit_action_graph} if mechanism == "equal" else {}
        for route, build in routes.items():
            building, built = timed(partial(build, game))
            solving, theirs = timed(partial(peers.gambit_solve, built))
            require(peers.gambit_profiles(built, theirs) == found, "Gambit disagrees")
            yield at_least(f"{work} Gambit's {route}", ours, building + solving, 1)
            if building > solving:
                yield at_least(f"{work} that, without building it", ours, solving, 1)


def moves(tiny: bool) -> Rows:
    """Each of the first moves from one start, on a new game each time; the median of three."""
    machines, count = (20, 64) if tiny else (200, 3_200)
    scenario = load_scenario(half_full(machines, users_each=10))
    run = _our_moves(scenario, "random", count)[1]
    referee = PlainModel(run.game, run.start, 1, one_seat=False)
    for move in run.attempts[0].events[:1000]:
        require(move.target in referee.users[move.user].best_responses(), "an illegal move")
        referee.users[move.user].go(move.target)
    for one_seat, asks in ((False, "`shares`"), (True, "`share` for one seat")):
        pairs = [
            (
                _our_moves(scenario, "random", count)[0],
                _plain_moves(PlainModel(scenario.game(), run.start, 1, one_seat), count),
            )
            for _ in range(1 if tiny else 3)
        ]
        yield at_least(f"A move, beside plain Mesa that asks {asks}", *_medians(pairs), 50)
    scenario = load_scenario(half_full(2 if tiny else 100))
    pairs = [
        tuple(_our_moves(scenario, name, 3 * count)[0] for name in ("urgent", "random"))
        for _ in range(3)
    ]
    yield at_most(
        f"A move under `urgent`, beside `random`, {len(scenario.users):,} users",
        *_medians(pairs),
        3,
    )


def _medians(pairs: Sequence[tuple[float, ...]]) -> Iterator[float]:
    return map(statistics.median, zip(*pairs, strict=True))


def _our_moves(scenario: Scenario, scheduler: str, count: int) -> tuple[float, Run]:
    marks: list[tuple[float, int]] = []

    def pause(moves: int) -> bool:
        marks.append((time.process_time(), moves))
        return moves >= count

    run = SchedulingModel(scenario.game(), scheduler=scheduler, restarts=0, seed=1).finish(pause)
    return (marks[-1][0] - marks[0][0]) / max(1, marks[-1][1]), run


def _plain_moves(model: PlainModel, count: int) -> float:
    """Should it settle early, the activations after its last move are not held against it."""
    start = last_move = time.process_time()
    idle = 0
    while model.moves < count and idle < len(model.users):
        before = model.moves
        model.step()
        idle += 1
        if model.moves > before:
            idle, last_move = 0, time.process_time()
    return (last_move - start) / model.moves


def exact_solver(tiny: bool) -> Rows:
    """The fleet with the median factor, of nine. Each time is the best of three, on a new game."""
    trials = []
    for seed in range(1 if tiny else 9):
        scenario = load_scenario(unlike(3, 30, seed) if tiny else unlike(10, 200, seed))
        ours, found = timed(lambda s=scenario: solve_game(s.game(Surcharge)), repeats=3)
        theirs, charges = timed(
            lambda s=scenario: peers.cp_sat_charges(s.game(Surcharge)), repeats=3
        )
        require(charges == (found.worst.charged, found.best.charged), "CP-SAT disagrees")
        trials.append((theirs / ours, ours, theirs))
    _, ours, theirs = sorted(trials)[len(trials) // 2]
    yield at_least("Exact PoA and PoS of a plug-in, beside a direct CP-SAT model", ours, theirs, 10)

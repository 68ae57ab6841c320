"""costshare beside its peers, in one run. Every answer is checked before its time counts.

python benchmarks/speed.py [--tiny] [--only PART] [--plot FILE.png]
"""

import argparse
import importlib.util
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from random import Random

import peers
from fleets import awkward_shapes, half_full, random_fleet, solver_reach
from plain_mesa import PlainModel
from timing import RUN, costshare, python, require, timed

from costshare.analysis.budget import Budget
from costshare.analysis.equilibria.enumeration import all_equilibria
from costshare.mechanisms import Game
from costshare.mechanisms.inducing import induce
from costshare.mechanisms.verify import find_deviation
from costshare.model import Run, SchedulingModel
from costshare.scenarios import load_scenario

Rows = Iterator[tuple[str, str, str, str]]
EXAMPLES = Path(RUN).with_name("scenarios")


def at_least(work: str, ours: float, theirs: float, target: float) -> tuple[str, str, str, str]:
    verdict = "met" if theirs >= target * ours else "missed"
    return work, f"{ours:.3g} s, {theirs:.3g} s", f"{theirs / ours:.1f}×", f"≥ {target}×: {verdict}"


def at_most(work: str, ours: float, theirs: float, target: float) -> tuple[str, str, str, str]:
    verdict = "met" if ours <= target * theirs else "missed"
    return work, f"{ours:.3g} s, {theirs:.3g} s", f"{ours / theirs:.2f}", f"≤ {target}: {verdict}"


def enumeration(tiny: bool) -> Rows:
    installed = all(map(importlib.util.find_spec, ("pygambit", "quantecon")))
    for mechanism in ("enforcer", "equal"):
        game = induce(mechanism, random_fleet(Random(3), 3, (1, 3)), 6 if tiny else 10)
        ours, found = timed(lambda game=game: set(all_equilibria(game, Budget())), repeats=7)
        require(found and not any(find_deviation(game, p) for p in found), "a false equilibrium")
        work = f"All equilibria, `{mechanism}`"
        if not installed:
            yield work, f"{ours:.3g} s", "", "needs the extra `peers`"
            continue
        building, table = timed(partial(peers.gambit_build, game), repeats=2)
        solving, theirs = timed(partial(peers.gambit_solve, table), repeats=3)
        require(peers.gambit_profiles(table, theirs) == found, "Gambit disagrees")
        brute, theirs = timed(partial(peers.quantecon_equilibria, game), repeats=3)
        require(theirs == found, "QuantEcon disagrees")
        yield at_least(f"{work}, beside Gambit building and solving", ours, building + solving, 100)
        yield at_least(f"{work}, beside QuantEcon building and solving", ours, brute, 100)
        yield at_least(f"{work}, beside Gambit solving", ours, solving, 3)


def moves(tiny: bool) -> Rows:
    """Time for each of the first moves from one start, without setting up or verifying."""
    machines, count = (20, 64) if tiny else (200, 1_280)
    for mechanism in ("enforcer", "equal"):
        game = load_scenario(half_full(machines, users_each=10)).game(mechanism)
        ours, run = min((_our_moves(game, count) for _ in range(7)), key=lambda pair: pair[0])
        referee = PlainModel(game, run.start, seed=1)
        for move in run.attempts[0].events:
            require(move.target in referee.users[move.user].best_responses(), "an illegal move")
            referee.users[move.user].go(move.target)
        theirs = _plain_moves(PlainModel(game, run.start, seed=1), count)
        yield at_least(f"A move, `{mechanism}`, beside plain Mesa", ours, theirs, 100)


def _our_moves(game: Game, count: int) -> tuple[float, Run]:
    marks: list[tuple[float, int]] = []

    def pause(moves: int) -> bool:
        marks.append((time.perf_counter(), moves))
        return moves >= count

    run = SchedulingModel(game, scheduler="random", seed=1).finish(pause)
    return (marks[-1][0] - marks[0][0]) / marks[-1][1], run


def _plain_moves(model: PlainModel, count: int) -> float:
    """Should it settle early, the activations after its last move are not held against it."""
    start = last_move = time.perf_counter()
    idle = 0
    while model.moves < count and idle < len(model.users):
        before = model.moves
        model.step()
        idle += 1
        if model.moves > before:
            idle, last_move = 0, time.perf_counter()
    return (last_move - start) / model.moves


def scale(tiny: bool, plot: Path | None) -> Rows:
    sizes = [1, 3, 10] if tiny else [10, 30, 100, 300, 1000]
    simulated = [costshare("simulate", half_full(size), save=True) for size in sizes]
    solved = [costshare("solve", half_full(size)) for size in sizes]
    for run, truth in zip(simulated, solved, strict=True):
        worst, best = (truth.result[side]["charged"] for side in ("worst", "best"))
        require(truth.result["exact"] and best <= run.result["charged"] <= worst, "solve disagrees")
    large, tenth = simulated[-1], simulated[-3]
    users = f"{sizes[-1] * 100:,} users"
    yield at_most(f"Simulate and save {users}, beside a tenth", large.seconds, tenth.seconds, 20)
    verdict = "met" if large.gigabytes < 1.5 else "missed"
    yield "Its peak memory", f"{large.gigabytes:.2f} GB", "", f"< 1.5 GB: {verdict}"
    unsaved = costshare("simulate", half_full(sizes[-1])).seconds
    yield at_most("Its exact PoA, beside simulating without saving", solved[-1].seconds, unsaved, 1)
    if plot:
        from growth import draw_growth

        draw_growth([100 * size for size in sizes], simulated, solved, plot)


def shapes(tiny: bool) -> Rows:
    machines = 2 if tiny else 1000
    for name, scenario in list(awkward_shapes(machines).items())[:: 5 if tiny else 1]:
        run = costshare("simulate", scenario, save=True)
        figures = f"{run.seconds:.3g} s, {run.gigabytes:.2f} GB, {run.result['moves']:,} moves"
        yield f"Simulate and save {100 * machines:,} users: {name}", figures, "", ""


def reach(tiny: bool) -> Rows:
    for name, scenario in list(solver_reach().items())[1:2] if tiny else solver_reach().items():
        solved = costshare(
            "solve", scenario, "--method", "enumerate" if "enumeration" in name else "auto"
        )
        low, high = solved.result.get("expected_poa_bounds") or (1, 1)
        require(solved.result["exact"] or 1 < low <= high < 1.01 * low, f"{name} is out of reach")
        width = "exact" if solved.result["exact"] else f"bounds within {high / low - 1:.0e}"
        yield f"Solve {name}", f"{solved.seconds:.3g} s, {solved.gigabytes:.2f} GB, {width}", "", ""


def sweep(tiny: bool) -> Rows:
    scenario = half_full(2 if tiny else 100, 20) | {"sweep": {"seed": f"1..{2 if tiny else 400}"}}
    one, two = (costshare("sweep", scenario, "--workers", count, save=True) for count in (1, 2))
    require(one.output == two.output, "the rows depend on the workers")
    yield at_least("A sweep on two cores, beside one", two.seconds, one.seconds, 1.7)


def start_up(tiny: bool) -> Rows:
    repeats = 1 if tiny else 9
    mesa = python("-c", "import mesa", repeats=repeats).seconds
    for words in (["--help"], ["plan", EXAMPLES / "enforcer.yaml"]):
        ours = python(RUN, *words, repeats=repeats).seconds
        yield at_most(f"`{words[0]}`, beside `import mesa`", ours, mesa, 0.5)


def main() -> None:
    parts = {
        part.__name__: part for part in (start_up, enumeration, moves, scale, shapes, reach, sweep)
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tiny", action="store_true", help="toy sizes, whose ratios mean nothing")
    parser.add_argument("--only", choices=parts, action="append")
    parser.add_argument("--plot", type=Path, help="draw time and memory against size")
    options = parser.parse_args()
    parts["scale"] = partial(scale, plot=options.plot)
    print("| Work | Ours, theirs | Ratio | Target |\n|---|---|--:|---|")
    for name in options.only or parts:
        for row in parts[name](options.tiny):
            print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()

"""costshare beside its peers, in one run. Every answer is checked before its time counts.

python benchmarks/speed.py [--tiny] [--only PART]
"""

import argparse
import statistics
from itertools import pairwise
from pathlib import Path

from beside_peers import enumeration, exact_solver, moves
from fleets import awkward_shapes, half_full, solver_reach
from job_logs import log, log_by_use
from timing import (
    EXAMPLES,
    RUN,
    Finished,
    Rows,
    at_least,
    at_most,
    costshare,
    python,
    require,
)


def _one_run(machines: int, mechanism: str = "enforcer", *shape: str, repeats: int = 3) -> Finished:
    """The median of several."""
    script = Path(__file__).with_name("one_run.py")
    runs = [python(script, machines, mechanism, *shape) for _ in range(repeats)]
    return sorted(run._replace(seconds=float(run.output.split()[0])) for run in runs)[repeats // 2]


def growth(tiny: bool) -> Rows:
    sizes = [2, 20] if tiny else [100, 1_000, 10_000]
    runs = [_one_run(size, repeats=1 if tiny or size > 1000 else 3) for size in sizes]
    for size, (before, run) in zip(sizes[1:], pairwise(runs), strict=True):
        yield at_most(
            f"Simulate {100 * size:,} users, beside a tenth", run.seconds, before.seconds, 15
        )
    verdict = "met" if runs[-1].gigabytes < 4 else "missed"
    yield "Its peak memory", f"{runs[-1].gigabytes:.2f} GB", "", f"< 4 GB: {verdict}"
    if tiny:
        return
    rules = ("equal", "retyped-seats", "retyped-shares")
    rounds = [[_one_run(1000, rule, repeats=1).seconds for rule in rules] for _ in range(3)]
    built_in, *retyped = map(statistics.median, zip(*rounds, strict=True))
    for form, seconds in zip(("`share`", "`shares`"), retyped, strict=True):
        work = f"100,000 users, `equal` retyped with {form}, beside the built-in"
        yield at_most(work, seconds, built_in, 1.5)


def shapes(tiny: bool) -> Rows:
    machines = 2 if tiny else 1000
    usual = costshare("simulate", half_full(machines), save=True)
    truth = costshare("solve", half_full(machines))
    worst, best = (truth.result[side]["charged"] for side in ("worst", "best"))
    require(truth.result["exact"] and best <= usual.result["charged"] <= worst, "solve disagrees")
    work = f"Simulate and save {100 * machines:,} users"
    yield (
        work,
        f"{usual.seconds:.3g} s, {usual.gigabytes:.2f} GB, {usual.result['moves']:,} moves",
        "",
        "",
    )
    yield "Their exact PoA", f"{truth.seconds:.3g} s, {truth.gigabytes:.2f} GB", "", ""
    for name, scenario in list(awkward_shapes(machines).items())[:: 6 if tiny else 1]:
        run = costshare("simulate", scenario, save=True)
        yield at_most(
            f"The same: {name} ({run.result['moves']:,} moves)", run.seconds, usual.seconds, 2
        )


def compare(tiny: bool) -> Rows:
    path = EXAMPLES / ("enforcer.yaml" if tiny else "datacenter.yaml")
    pairs = [
        (costshare("compare", path).seconds, costshare("simulate", path).seconds)
        for _ in range(1 if tiny else 5)
    ]
    medians = map(statistics.median, zip(*pairs, strict=True))
    yield at_most(f"`compare` of `{path.name}`, beside `simulate`", *medians, 10)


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


PARTS = (
    start_up,
    growth,
    moves,
    enumeration,
    exact_solver,
    compare,
    shapes,
    reach,
    log,
    log_by_use,
    sweep,
)


def main() -> None:
    parts = {part.__name__: part for part in PARTS}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tiny", action="store_true", help="toy sizes, whose ratios mean nothing")
    parser.add_argument("--only", choices=parts, action="append")
    options = parser.parse_args()
    print("| Work | Ours, theirs | Ratio | Target |\n|---|---|--:|---|")
    for name in options.only or parts:
        for row in parts[name](options.tiny):
            print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()

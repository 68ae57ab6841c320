"""All mechanisms on the same machines, users, seeds and starts."""

import operator
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any

from ..analysis import ExpectedSolution, Solution
from ..analysis.budget import DEFAULT_SECONDS
from ..game.errors import InputError
from ..game.share import Amount, ratio
from ..mechanisms import Game
from ..mechanisms.base import Unsuitable
from ..mechanisms.registry import MECHANISMS, passing
from ..model import Run
from ..model.dynamics import Dynamics
from ..model.runner import run_once
from ..model.schedulers import SCHEDULERS
from ..scenarios import Scenario
from .estimates import Estimate, mean_of, proportion_of
from .solving import solve_any
from .workers.local import run_tasks

DEFAULT_RUNS = 10
# Users × runs below which starting worker processes takes longer than the work.
SMALL_COMPARISON = 200


@dataclass(frozen=True)
class Standing:
    """One mechanism's results. The means are over the runs that reached an equilibrium."""

    mechanism: str
    solution: Solution | ExpectedSolution
    cost_ratio: Estimate | None
    """True cost over the optimum."""
    charged: Estimate | None
    overcharge: Estimate | None
    """Total charged over the true cost."""
    largest_share: Estimate | None
    moves: Estimate | None
    converged: Estimate
    """The part of the runs that reached an equilibrium, with no restart."""
    converged_random: Estimate
    """The same under the scheduler `random`."""


@dataclass(frozen=True)
class Comparison:
    standings: list[Standing]
    left_out: dict[str, str]
    """The mechanisms whose conditions the scenario breaks, each with the reason."""
    runs: int
    scheduler: str


def compare(
    scenario: Scenario, *, runs: int = DEFAULT_RUNS, time_limit: float = DEFAULT_SECONDS
) -> Comparison:
    """Solve and simulate the scenario's mechanisms, or all that apply if it names none."""
    return compare_games(scenario, *contestants(scenario), runs, time_limit, 1, lambda _: None)


def contestants(scenario: Scenario) -> tuple[list[Game], dict[str, str]]:
    games, refusals = [], {}
    with passing(scenario.classes):
        names = scenario.mechanisms or MECHANISMS.names()
    for name in names:
        try:
            games.append(scenario.game(name))
        except Unsuitable as refusal:
            refusals[name] = refusal
    if not games:
        raise next(iter(refusals.values()))
    return games, {name: refusal.cause for name, refusal in refusals.items()}


def steps_of(games: Sequence[Game], runs: int) -> int:
    """How high `compare_games` counts."""
    return len(games) * (1 + 2 * runs)


def compare_games(
    scenario: Scenario,
    games: Sequence[Game],
    left_out: dict[str, str],
    runs: int,
    time_limit: float,
    workers: int | None,
    report: Callable[[int], None],
) -> Comparison:
    if runs < 1:
        raise InputError(f"a comparison cannot have {runs} runs", "Ask for at least one.")
    # A restart would give one mechanism starts that the others never saw.
    dynamics = replace(scenario.dynamics, restarts=0)
    tasks: list[Callable[[], Any]] = []
    for game in games:
        tasks.append(partial(solve_any, game, "auto", time_limit, scenario.seed))
        tasks += [
            partial(_outcome, game, replace(dynamics, scheduler=scheduler), scenario.seed + run)
            for scheduler in (dynamics.scheduler, "random")
            for run in range(runs)
        ]
    if workers is None and len(scenario.users) * runs < SMALL_COMPARISON:
        workers = 1
    answers: deque[Any] = deque()
    for answer in run_tasks(operator.call, tasks, workers):
        answers.append(answer)
        report(len(answers))

    standings = []
    for game in games:
        solution = answers.popleft()
        outcomes, by_chance = (
            [outcome for _ in range(runs) if (outcome := answers.popleft())] for _ in range(2)
        )
        converged = proportion_of(len(outcomes), runs)
        if _leaves_nothing_to_chance(game, dynamics):
            outcomes, converged = outcomes[:1], Estimate(converged.mean, None, None)
        standings.append(
            Standing(
                game.mechanism.name,
                solution,
                converged=converged,
                converged_random=proportion_of(len(by_chance), runs),
                **{key: mean_of([outcome[key] for outcome in outcomes]) for key in MEASURES},
            )
        )
    return Comparison(standings, left_out, runs, dynamics.scheduler)


def _leaves_nothing_to_chance(game: Game, dynamics: Dynamics) -> bool:
    """Every seed then gives the same run, which is no sample and has no interval."""
    fixed = dynamics.start != "random" and game.probabilities is None
    return fixed and SCHEDULERS[dynamics.scheduler].deterministic


def _outcome(game: Game, dynamics: Dynamics, seed: int) -> dict[str, Amount | int] | None:
    run = run_once(game, dynamics, seed)
    return measure(run) if run.status == "equilibrium" else None


MEASURES = ("cost_ratio", "charged", "overcharge", "largest_share", "moves")


def measure(run: Run) -> dict[str, Amount | int]:
    """What is compared of one run."""
    game = run.game
    crowds = zip(game.fleet, game.crowds(run.profile), strict=True)
    shares = (share for machine, crowd in crowds for share in game.shares(machine, crowd))
    largest = max(shares, default=None)
    return {
        "cost_ratio": ratio(run.cost, run.optimum),
        "charged": run.charged,
        "overcharge": ratio(run.charged, run.cost),
        "largest_share": Fraction(0) if largest is None else largest.amount,
        "moves": run.moves,
    }

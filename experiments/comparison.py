"""All mechanisms on the same machines, users, seeds and starts."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from ..analysis import ExpectedSolution, Solution
from ..analysis.budget import DEFAULT_SECONDS
from ..game.errors import InputError
from ..game.share import Amount, ratio
from ..mechanisms import Game
from ..mechanisms.base import Unsuitable
from ..mechanisms.registry import MECHANISMS
from ..model import Run
from ..model.once import run_once
from ..scenarios import Scenario
from .estimates import Estimate, mean_of, proportion_of
from .solving import solve_any

DEFAULT_RUNS = 10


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
    return compare_games(scenario, *contestants(scenario), runs, time_limit, lambda _: None)


def contestants(scenario: Scenario) -> tuple[list[Game], dict[str, str]]:
    games, refusals = [], {}
    for name in scenario.mechanisms or MECHANISMS.names():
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
    report: Callable[[int], None],
) -> Comparison:
    if runs < 1:
        raise InputError(f"a comparison cannot have {runs} runs", "Ask for at least one.")
    # A restart would give one mechanism starts that the others never saw.
    dynamics = replace(scenario.dynamics, restarts=0)
    steps = iter(range(1, steps_of(games, runs) + 1))

    def settled(game: Game, scheduler: str) -> Iterator[Run]:
        for seed in range(scenario.seed, scenario.seed + runs):
            run = run_once(game, replace(dynamics, scheduler=scheduler), seed)
            report(next(steps))
            if run.status == "equilibrium":
                yield run

    standings = []
    for game in games:
        solution = solve_any(game, "auto", time_limit, scenario.seed)
        report(next(steps))
        outcomes = [measure(run) for run in settled(game, dynamics.scheduler)]
        by_chance = sum(1 for _ in settled(game, "random"))
        means = {key: mean_of([outcome[key] for outcome in outcomes]) for key in MEASURES}
        standings.append(
            Standing(
                game.mechanism.name,
                solution,
                converged=proportion_of(len(outcomes), runs),
                converged_random=proportion_of(by_chance, runs),
                **means,
            )
        )
    return Comparison(standings, left_out, runs, dynamics.scheduler)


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

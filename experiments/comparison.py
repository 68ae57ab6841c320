"""All mechanisms on the same machines, users, seeds and starts."""

import operator
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from ..analysis.budget import DEFAULT_SECONDS
from ..game.errors import InputError
from ..mechanisms import Game
from ..mechanisms.base import Unsuitable
from ..mechanisms.registry import MECHANISMS, passing
from ..scenarios import Scenario
from .solving import solve_any
from .standing import Contest, Standing
from .workers.local import run_tasks

DEFAULT_RUNS = 10
# Users × runs below which starting worker processes takes longer than the work.
SMALL_COMPARISON = 200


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
    return len(games) * (2 + 3 * runs)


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
    if workers is None and len(scenario.users) * runs < SMALL_COMPARISON:
        workers = 1
    solve = partial(
        solve_any,
        method="auto",
        time_limit=time_limit,
        seed=scenario.seed,
        start=scenario.dynamics.start,
    )
    solutions = []
    for solution in run_tasks(solve, games, workers):
        solutions.append(solution)
        report(len(solutions))
    contests = [Contest(scenario, *pair, runs) for pair in zip(games, solutions, strict=True)]
    tasks = [task for contest in contests for task in contest.tasks()]
    answers: deque[Any] = deque()
    for answer in run_tasks(operator.call, tasks, workers):
        answers.append(answer)
        report(len(games) + len(answers) * (steps_of(games, runs) - len(games)) // len(tasks))
    standings = [contest.standing(answers.popleft) for contest in contests]
    return Comparison(standings, left_out, runs, scenario.dynamics.scheduler)

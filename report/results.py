"""What `--json` prints and `result.json` holds: the envelope, and `simulate` and `plan` in it."""

from __future__ import annotations

import json
import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from importlib import metadata
from itertools import islice
from typing import TYPE_CHECKING, Any

from ..game.attendance import chance_of_two_or_fewer
from ..game.share import Amount
from ..mechanisms import Game

if TYPE_CHECKING:
    from ..experiments.fairness import Fairness, Inequality
    from ..model import Run
    from ..scenarios import Scenario

FORMAT = 1
# Machines without a capacity have millions of segments; a plan lists at most so many.
MAX_LISTED_SEGMENTS = 200_000


@cache
def version() -> str:
    return metadata.version("costshare")


def number(amount: Amount | int) -> int | float | str:
    """An amount for JSON: whole numbers exactly, others as the nearest float, ∞ as "inf"."""
    if amount == math.inf:
        return "inf"
    exact = Fraction(amount)
    return round(exact) if exact.denominator == 1 or abs(exact) > 1e300 else float(exact)


def optional_number(amount: Amount | None) -> int | float | str | None:
    return None if amount is None else number(amount)


def json_text(result: Any) -> str:
    return json.dumps(result, allow_nan=False) + "\n"


def envelope(
    command: str, scenario: Scenario, results: list[dict[str, Any]], **more: Any
) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "command": command,
        "version": version(),
        "seed": scenario.seed,
        "users": list(scenario.users),
        "machines": list(scenario.fleet.names),
        "results": results,
        **more,
    }


def game_keys(game: Game, optimum: Amount | None = None) -> dict[str, Any]:
    """The keys that every result has. By default the optimum is that of all registered users."""
    keys = {
        "mechanism": game.mechanism.name,
        "enforcers": [user.name for user in game.enforcers],
        "optimum": number(game.fleet.optimum(len(game.users)) if optimum is None else optimum),
        "rounding_factor": number(game.mechanism.rounding_factor),
    }
    if game.probabilities is not None and game.mechanism.enforcers_needed is None:
        chances = [game.probabilities[user.priority] for user in game.enforcers]
        keys["enforcer_reason"] = game.enforcer_reason
        keys["chance_of_two_or_fewer_enforcers"] = chance_of_two_or_fewer(chances)
    return keys


def simulation_result(
    scenario: Scenario, runs: Sequence[Run], fairness: Sequence[Fairness | None] = ()
) -> dict[str, Any]:
    results = [_run_keys(run, by_day=scenario.days is not None) for run in runs]
    for result, found in zip(results, fairness, strict=False):
        if found:
            result["fairness"] = {
                order: {role: _inequality_keys(measure) for role, measure in roles.items()}
                for order, roles in found.items()
            }
    return envelope("simulate", scenario, results)


def _run_keys(run: Run, by_day: bool) -> dict[str, Any]:
    users, machines = [user.name for user in run.game.users], run.game.fleet.names
    keys = game_keys(run.game, run.optimum) | {
        "scheduler": run.dynamics.scheduler,
        "status": run.status,
        "restarts": run.restarts,
        "start": list(run.start),
        "moves": run.moves,
        "profile": list(run.profile),
        "loads": run.loads,
        "cost": number(run.cost),
        "charged": number(run.charged),
    }
    if run.cycle:
        keys["cycle"] = [
            {"user": users[move.user], "from": machines[move.source], "to": machines[move.target]}
            for move in run.cycle
            if move.source is not None and move.target is not None
        ]
    if by_day:
        keys["days"] = [
            {
                "day": day.day,
                "status": day.status,
                "users": day.users,
                "enforcers": day.enforcers,
                "arrived": [users[user] for user in day.arrived],
                "left": [users[user] for user in day.left],
                "moves": day.moves,
                "cost": number(day.cost),
                "charged": number(day.charged),
                "optimum": number(day.optimum),
            }
            for day in run.days
        ]
    return keys


def _inequality_keys(measure: Inequality) -> dict[str, Any]:
    return {
        "paid": {name: number(amount) for name, amount in measure.paid.items()},
        "least": number(measure.least),
        "most": number(measure.most),
        "spread": number(measure.spread),
        "gini": optional_number(measure.gini),
    }


def plan_result(scenario: Scenario, games: Sequence[Game]) -> dict[str, Any]:
    return envelope("plan", scenario, [_plan_keys(game) for game in games])


def _plan_keys(game: Game) -> dict[str, Any]:
    plan, jobs = game.mechanism.plan, len(game.users)
    return game_keys(game) | {
        "unit": number(plan.unit),
        "thresholds": plan.thresholds,
        "segment_count": plan.segment_count,
        "segments": [
            {
                "order": segment.order,
                "machine": segment.machine,
                "segment": segment.number,
                "length": segment.length,
                "cost": number(segment.cost.amount),
                "cumulative_cost": number(segment.cumulative_cost.amount),
                "epsilon": str(segment.epsilon),
            }
            for segment in islice(plan.segments(), MAX_LISTED_SEGMENTS)
        ],
        "machine_of_each_job": plan.machine_of_each_job(jobs),
        "loads": plan.loads(jobs),
        "cost": number(game.fleet.cost(plan.loads(jobs))),
        "planning_cost": number(plan.cost(jobs)),
    }

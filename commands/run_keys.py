"""A run in the JSON of `simulate`."""

from typing import Any

from ..experiments.fairness import Inequality
from ..experiments.starts import origin_of, placed_in
from ..model import Run
from ..storage.json_format import number, numbers, optional_number
from .keys import game_keys, long_run_keys, optimum_keys


def run_keys(run: Run, by_day: bool) -> dict[str, Any]:
    users, machines = [user.name for user in run.game.users], run.game.fleet.names
    keys = game_keys(run.game, run.optimum_bounds) | {
        "scheduler": run.dynamics.scheduler,
        "status": run.status,
        "restarts": run.restarts,
        "start": list(run.start),
        "moves": run.moves,
        "profile": list(run.profile),
        "loads": run.loads,
        "cost": number(run.cost),
        "charged": number(run.charged),
        "shares": numbers(run.shares),
    }
    if placed := placed_in(run):
        keys["placed"] = placed
    if origin := origin_of(run):
        keys["origin"] = origin
    if run.long_run:
        keys["long_run"] = long_run_keys(run.long_run)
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
                **optimum_keys(run.game, day.optimum_bounds),
            }
            for day in run.days
        ]
    return keys


def inequality_keys(measure: Inequality) -> dict[str, Any]:
    return {
        "paid": {name: number(amount) for name, amount in measure.paid.items()},
        "least": number(measure.least),
        "most": number(measure.most),
        "spread": number(measure.spread),
        "gini": optional_number(measure.gini),
        "unsettled_days": measure.unsettled_days,
    }
